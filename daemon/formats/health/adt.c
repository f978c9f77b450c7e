/* Writing ADT messages. */
#include "formats/health/adt.h"

#include "base/memory.h"
#include "base/text.h"

#include <string.h>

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
    for (const char *rest = authority; rest;) { /* HOSP&1.2.3&ISO has three subcomponents */
        const char *end = strchr(rest, '&');
        auto_free char *piece = xstrndup(rest, end ? (size_t)(end - rest) : strlen(rest));
        hl7_add_text(out, piece);
        buffer_add_text(out, end ? "&" : "");
        rest = end ? end + 1 : NULL;
    }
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
