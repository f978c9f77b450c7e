#include "formats/health/adt.h"

#include "base/clock.h"
#include "base/memory.h"
#include "base/text.h"
#include "domain/tag.h"

#include <stdlib.h>
#include <string.h>

enum {
    MOST_OF_A_KIND = 100, /* of tags, or of our MRNs: each is looked up */
    LONGEST_VALUE = 4000,
};

/* Each table pairs our word with HL7's, and ends with an empty row. */
typedef const char *const codes[][2];
static codes OUTCOME_CODES = {{"discharged", "01"}, {"transferred", "02"}, {"left", "07"},
                              {"admitted", "09"},   {"died", "20"},        {0}};
static codes MODE_CODES = {{"ground", "A"}, {"air", "H"}, {"private", "C"}, {"police", "C"}, {"foot", "F"},
                           {"bus", "P"},    {0}};
static codes SEX_CODES = {{"f", "F"}, {"m", "M"}, {"x", "O"}, {0}};
static codes STRUCTURES = {{"A03", "ADT_A03"}, {"A11", "ADT_A09"}, {"A40", "ADT_A39"}, {0}};

static const char *code_for(codes table, const char *word, const char *otherwise)
{
    const char *code = text_lookup(table, word);
    return code ? code : otherwise;
}

static const char *outcome_for(const char *code)
{
    for (size_t i = 0; OUTCOME_CODES[i][0]; i++)
        if (!strcmp(OUTCOME_CODES[i][1], code))
            return OUTCOME_CODES[i][0];
    return NULL;
}

struct writing {
    struct buffer *out;
    int field;
};

static struct writing segment(struct buffer *out, const char *name)
{
    buffer_format(out, "\r%s", name);
    return (struct writing){out, 0};
}

/* Moves on to a field, and writes a text there. */
static struct buffer *put(struct writing *segment, int field, const char *text)
{
    for (; segment->field < field; segment->field++)
        buffer_add_text(segment->out, "|");
    hl7_add_text(segment->out, text);
    return segment->out;
}

static void add_identifier(struct buffer *out, const char *id, const char *authority, const char *type)
{
    if (!id)
        return;
    if (out->data[out->length - 1] != '|')
        buffer_add_text(out, "~");
    hl7_add_text(out, id);
    buffer_add_text(out, "^^^");
    hl7_add_text(out, authority);
    buffer_format(out, "^%s", type);
}

/* A tag can change, and a generated one comes round again. The record's number does neither. */
static void add_identifiers(struct buffer *out, const struct adt_names *names, const json_t *patient)
{
    add_identifier(out, json_text(patient, "tag"), names->tag_authority, "PT");
    add_identifier(out, json_text(patient, "mrn"), names->mrn_authority, "MR");
    add_identifier(out, json_text(patient, "number"), names->application, "PI");
}

/* Only a comma says which part is the family name. Without one, all of it stands there. */
static void add_name(struct buffer *out, const json_t *patient)
{
    const char *name = json_text(patient, "name");
    const char *comma = name ? strchr(name, ',') : NULL;
    auto_free char *family =
        comma ? xstrndup(name, (size_t)(comma - name)) : xstrdup(name ? name : "UNKNOWN");
    auto_free char *given = comma ? text_trim(comma + 1) : NULL;
    hl7_add_text(out, family);
    if (comma || !name)
        buffer_add_text(out, "^");
    hl7_add_text(out, name ? given : json_text(patient, "tag"));
}

static void add_person(struct buffer *out, const struct adt_names *names, const json_t *patient)
{
    struct writing pid = segment(out, "PID");
    const char *born = json_text(patient, "birth_date");
    put(&pid, 1, "1");
    add_identifiers(put(&pid, 3, NULL), names, patient);
    add_name(put(&pid, 5, NULL), patient);
    if (born && strlen(born) == 10)
        buffer_format(put(&pid, 7, NULL), "%.4s%.2s%.2s", born, born + 5, born + 8);
    put(&pid, 8, code_for(SEX_CODES, json_text(patient, "sex"), "U"));
    put(&pid, 11, json_text(patient, "address"));
    put(&pid, 13, json_text(patient, "phone"));
    put(&pid, 30, json_text_is(patient, "outcome", "died") ? "Y" : NULL);
    put(&pid, 31, json_text(patient, "name") ? "N" : "Y");
}

static void add_visit(struct buffer *out, const struct adt_names *names, const json_t *patient)
{
    struct writing pv1 = segment(out, "PV1");
    put(&pv1, 1, "1");
    put(&pv1, 2, "E");
    put(&pv1, 3, json_text(patient, "location"));
    add_identifier(put(&pv1, 19, NULL), json_text(patient, "number"), names->application, "VN");
    put(&pv1, 36, code_for(OUTCOME_CODES, json_text(patient, "outcome"), NULL));
    hl7_add_time(put(&pv1, 44, NULL), json_time(patient, "arrived_at"));
    hl7_add_time(put(&pv1, 45, NULL), json_time(patient, "departed_at"));

    struct writing pv2 = segment(out, "PV2");
    if (json_text(patient, "complaint")) {
        buffer_add_text(put(&pv2, 3, NULL), "^");
        hl7_add_text(out, json_text(patient, "complaint"));
    }
    put(&pv2, 38, code_for(MODE_CODES, json_text(patient, "mode"), json_text(patient, "unit") ? "A" : "U"));

    const char *colour = json_text(patient, "triage");
    if (colour && strcmp(colour, "unknown") != 0)
        buffer_format(out,
                      "\rOBX|1|CWE|11283-9^Acuity assessment at First encounter^LN||%s^%s^99INTAKED||||||F",
                      colour, colour);
}

void adt_write(struct buffer *out, const struct adt_names *names, const json_t *news, const char *control_id,
               int64_t written_at)
{
    const char *event = json_text(news, "event");
    const json_t *patient = json_object_get(news, "patient"), *merged = json_object_get(news, "merged");
    buffer_add_text(out, "MSH|^~\\&");
    struct writing msh = {out, 2};
    put(&msh, 3, names->application);
    put(&msh, 4, names->facility);
    put(&msh, 5, names->receiving_application);
    put(&msh, 6, names->receiving_facility);
    hl7_add_time(put(&msh, 7, NULL), written_at);
    buffer_format(put(&msh, 9, NULL), "ADT^%s^%s", event, code_for(STRUCTURES, event, "ADT_A01"));
    put(&msh, 10, control_id);
    put(&msh, 11, json_flag(news, "drill") ? "T" : "P");
    put(&msh, 12, "2.5.1");
    put(&msh, 18, "UNICODE UTF-8");

    struct writing evn = segment(out, "EVN");
    put(&evn, 1, event);
    hl7_add_time(put(&evn, 2, NULL), written_at);
    hl7_add_time(put(&evn, 6, NULL), json_time(news, "at"));
    add_person(out, names, patient);
    if (merged) {
        struct writing mrg = segment(out, "MRG");
        add_identifiers(put(&mrg, 1, NULL), names, merged);
    } else {
        add_visit(out, names, patient);
    }
    buffer_add_text(out, "\r");
}

static void set_value(json_t *object, const char *name, char *value)
{
    auto_free char *owned = value;
    if (*owned && text_length(owned) <= LONGEST_VALUE)
        json_set_text(object, name, owned);
}

static json_t *searchable(const char *text)
{
    auto_free char *key = text_search_key(text);
    return json_pack("{ss ss}", "text", text, "key", key);
}

/* An issuer is named by a word, a universal id, or both: HOSP&2.16.840.1.113883.19&ISO. */
enum issuer {
    ISSUER_UNNAMED,
    ISSUER_WANTED,
    ISSUER_OTHER,
};

static enum issuer issuer_in(const struct hl7 *message, struct hl7_part part, char delimiter,
                             const char *wanted)
{
    auto_free char *word = hl7_value(message, hl7_piece(part, delimiter, 1), 1);
    auto_free char *universal_id = hl7_value(message, hl7_piece(part, delimiter, 2), 1);
    if (!*word && !*universal_id)
        return ISSUER_UNNAMED;
    return !strcasecmp(word, wanted) || !strcasecmp(universal_id, wanted) ? ISSUER_WANTED : ISSUER_OTHER;
}

/* What one person's identifiers are to us. */
struct identifiers {
    const struct hl7 *message;
    const char *tag_authority, *mrn_authority;
    enum issuer sender; /* against mrn_authority */
    json_t *tags;
    json_t *typed_mrns;   /* of our authority, with the type MR */
    json_t *untyped_mrns; /* of our authority, with no type */
    json_t *implied_mrns; /* with the type MR and no authority, from our own facility */
};

/* The list in which this belongs as an MRN, or NULL. An account or visit number has our authority too. */
static json_t *mrn_list_for(const struct identifiers *found, struct hl7_part identifier)
{
    const struct hl7 *message = found->message;
    auto_free char *type = hl7_value(message, identifier, 5);
    bool typed = !strcasecmp(type, "MR") || !strcasecmp(type, "MRN");
    if (!found->mrn_authority)
        return strcasecmp(type, "MR") ? NULL : found->typed_mrns;
    enum issuer authority = issuer_in(message, hl7_piece(identifier, message->component, 4),
                                      message->subcomponent, found->mrn_authority);
    if (authority == ISSUER_WANTED)
        return typed ? found->typed_mrns : *type ? NULL : found->untyped_mrns;
    if (authority == ISSUER_OTHER || !typed)
        return NULL;
    enum issuer facility = issuer_in(message, hl7_piece(identifier, message->component, 6),
                                     message->subcomponent, found->mrn_authority);
    return (facility == ISSUER_UNNAMED ? found->sender : facility) == ISSUER_OTHER ? NULL
                                                                                   : found->implied_mrns;
}

static void sort_identifier(struct identifiers *found, struct hl7_part identifier)
{
    auto_free char *id = hl7_value(found->message, identifier, 1);
    auto_free char *authority = hl7_value(found->message, identifier, 4);
    bool is_tag = found->tag_authority && !strcasecmp(authority, found->tag_authority);
    json_t *list = is_tag ? found->tags : mrn_list_for(found, identifier);
    if (!list || json_array_size(list) >= MOST_OF_A_KIND || tag_is_filler(id))
        return;
    auto_free char *tag = tag_normalize(id);
    if (tag)
        json_array_append_new(list, is_tag ? json_string(tag) : searchable(id));
}

/* `fields` ends with 0. The MRNs go under `mrns_name`, the surest first. */
static void read_identifiers(json_t *said, const char *mrns_name, struct identifiers found,
                             const char *segment, const int *fields)
{
    const struct hl7 *message = found.message;
    json_auto_t *tags = found.tags = json_array(), *mrns = found.typed_mrns = json_array();
    json_auto_t *untyped = found.untyped_mrns = json_array(), *implied = found.implied_mrns = json_array();
    if (found.mrn_authority)
        found.sender =
            issuer_in(message, hl7_field(message, "MSH", 4), message->component, found.mrn_authority);
    for (; *fields; fields++)
        for (struct hl7_part rest = hl7_field(message, segment, *fields); rest.start;)
            sort_identifier(&found, hl7_take_piece(&rest, message->repetition));
    json_array_extend(mrns, untyped);
    if (!json_array_size(mrns))
        json_array_extend(mrns, implied);
    if (json_array_size(tags))
        json_object_set(said, "tags", tags);
    if (json_array_size(mrns))
        json_object_set(said, mrns_name, mrns);
}

/* "Family, Given Middle". A stand-in for someone unidentified is no name. */
static void read_name(json_t *said, const struct hl7 *message)
{
    auto_free char *unknown = hl7_value(message, hl7_field(message, "PID", 31), 1);
    auto_buffer struct buffer name = {0};
    for (int component = 1, parts = 0; component <= 3; component++) {
        auto_free char *part = hl7_value(message, hl7_field(message, "PID", 5), component);
        if (component == 1 && !strcasecmp(part, "unknown"))
            return;
        if (*part)
            buffer_join(&name, parts++ == 1 && component == 2 ? ", " : " ", part);
    }
    if (name.length && name.length <= LONGEST_VALUE && strcasecmp(unknown, "Y") != 0)
        json_object_set_new(said, "name", searchable(name.data));
}

static void read_departure(json_t *said, const struct hl7 *message, int64_t now)
{
    auto_free char *code = hl7_value(message, hl7_field(message, "PV1", 36), 1);
    auto_free char *padded = xformat("%s%s", strlen(code) == 1 ? "0" : "", code);
    json_set_text(said, "outcome", outcome_for(padded));
    const struct hl7_part times[] = {hl7_field(message, "PV1", 45), hl7_field(message, "EVN", 6),
                                     hl7_field(message, "EVN", 2)};
    for (size_t i = 0; i < COUNT(times) && !json_text(said, "departed_at"); i++) {
        auto_free char *text = hl7_value(message, times[i], 1);
        int64_t time;
        if (hl7_parse_time(text, now, &time))
            json_set_text(said, "departed_at", clock_format(time < now ? time : now).text);
    }
}

json_t *adt_read(const struct hl7 *message, const char *tag_authority, const char *mrn_authority, int64_t now)
{
    auto_free char *type = hl7_value(message, hl7_field(message, "MSH", 9), 1);
    auto_free char *processing = hl7_value(message, hl7_field(message, "MSH", 11), 1);
    if (strcasecmp(type, "ADT") != 0)
        return NULL;
    json_t *said = json_pack("{sb}", "drill", *processing && strcasecmp(processing, "P") != 0);
    set_value(said, "event", hl7_value(message, hl7_field(message, "EVN", 1), 1));
    set_value(said, "event", hl7_value(message, hl7_field(message, "MSH", 9), 2));
    /* PID-2 and PID-4 are from before 2.3.1. */
    read_identifiers(said, "mrns", (struct identifiers){message, tag_authority, mrn_authority}, "PID",
                     (int[]){3, 2, 4, 0});
    read_identifiers(said, "prior_mrns", (struct identifiers){message, NULL, mrn_authority}, "MRG",
                     (int[]){1, 0});
    read_name(said, message);
    if (json_text_is(said, "event", "A03"))
        read_departure(said, message, now);
    return said;
}
