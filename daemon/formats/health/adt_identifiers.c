/* Whose identifier it is: which are triage tags, this hospital's MRNs, and the numbers of a visit. */
#include "formats/health/adt_reading.h"

#include "base/memory.h"
#include "base/text.h"
#include "domain/tag.h"

#include <string.h>

enum issuer {
    ISSUER_UNNAMED,
    ISSUER_WANTED,
    ISSUER_OTHER,
};

/* How sure it is that a number is this hospital's MRN. */
enum grade {
    SURE,
    LIKELY,
    GUESSED,
    NO_MRN,
};
static const char *const GRADES[] = {"sure", "likely", "guessed"};

/* An issuer is named by a word, a universal id, or both: HOSP&2.16.840.1.113883.19&ISO. */
struct authority {
    char *word, *universal_id;
};

#define auto_authority __attribute__((cleanup(free_authority))) struct authority
static void free_authority(struct authority *authority)
{
    free(authority->word);
    free(authority->universal_id);
}

static struct authority authority_in(const struct hl7 *message, struct hl7_part part, char delimiter)
{
    return (struct authority){hl7_value(message, hl7_piece(part, delimiter, 1), 1),
                              hl7_value(message, hl7_piece(part, delimiter, 2), 1)};
}

static struct authority authority_at(const struct hl7 *message, struct hl7_part identifier, int component)
{
    return authority_in(message, hl7_piece(identifier, message->component, component), message->subcomponent);
}

/* A setting of one piece may be the word or the universal id. */
static struct authority authority_of_setting(const char *setting)
{
    size_t length = strcspn(setting, "&");
    const char *rest = setting[length] ? setting + length + 1 : "";
    return (struct authority){xstrndup(setting, length), xstrndup(rest, strcspn(rest, "&"))};
}

static bool is_named(struct authority authority)
{
    return *authority.word || *authority.universal_id;
}

static enum issuer compare(struct authority given, struct authority wanted)
{
    if (!is_named(given))
        return ISSUER_UNNAMED;
    if (*given.universal_id && *wanted.universal_id)
        return strcasecmp(given.universal_id, wanted.universal_id) ? ISSUER_OTHER : ISSUER_WANTED;
    const char *const names[] = {wanted.word, wanted.universal_id, NULL};
    return (*given.word && text_index(names, given.word) >= 0) ||
                   (*given.universal_id && text_index(names, given.universal_id) >= 0)
               ? ISSUER_WANTED
               : ISSUER_OTHER;
}

/* What one person's identifiers are to us. */
struct sorting {
    struct adt_reading *reading;
    struct authority sender, ours, of_tags; /* with no mrn_authority, `ours` is the sender */
    json_t *tags;
    json_t *typed;   /* of the type MR, and of our authority */
    json_t *untyped; /* of our authority, with no type */
    json_t *others;  /* they may be our MRN, and count only if there is none of those */
};

static const char *const MRN_TYPES[] = {"MR", "MRN", NULL};
static const char *const PATIENT_NUMBER_TYPES[] = {"PI", "PT", NULL};

/* What a field is for. */
enum field_use {
    MAIN_LIST,  /* PID-3 and MRG-1 */
    OTHER_LIST, /* the fields from before 2.3.1 */
    NUMBER,     /* of an account or a visit: only an explicit type makes it an MRN */
};

/* A number with no authority is its assigning facility's, or else the sender's. */
static bool is_from_here(const struct sorting *sorting, struct hl7_part identifier)
{
    auto_authority facility = authority_at(sorting->reading->message, identifier, 6);
    return compare(is_named(facility) ? facility : sorting->sender, sorting->ours) != ISSUER_OTHER;
}

static enum grade grade_of(const struct sorting *sorting, struct hl7_part identifier, enum issuer issuer,
                           const char *type, enum field_use use)
{
    bool typed = text_index(MRN_TYPES, type) >= 0;
    bool ours = issuer == ISSUER_WANTED || (issuer == ISSUER_UNNAMED && is_from_here(sorting, identifier));
    if (typed && !sorting->reading->mrn_authority)
        return ours ? SURE : LIKELY;
    if (typed)
        return issuer == ISSUER_WANTED ? SURE : ours ? LIKELY : NO_MRN;
    if (!ours || use == NUMBER || (*type && text_index(PATIENT_NUMBER_TYPES, type) < 0))
        return NO_MRN;
    if (!*type && issuer == ISSUER_WANTED && sorting->reading->mrn_authority)
        return use == MAIN_LIST ? SURE : LIKELY;
    return use == MAIN_LIST ? GUESSED : NO_MRN;
}

static void add_mrn(struct sorting *sorting, json_t *list, const char *id, enum grade grade,
                    struct authority issuer)
{
    json_t *mrn = adt_searchable(sorting->reading, id);
    if (!mrn || !*json_text(mrn, "key")) {
        json_decref(mrn);
        return;
    }
    json_set_text(mrn, "grade", GRADES[grade]);
    auto_free char *name = text_key(*issuer.word ? issuer.word : issuer.universal_id);
    json_set_text(mrn, "issuer", sorting->reading->mrn_authority ? "" : name);
    json_array_append_new(list, mrn);
}

static void add_tag(struct sorting *sorting, const char *id)
{
    auto_free char *tag = tag_normalize(id);
    json_auto_t *counted = adt_searchable(sorting->reading, id);
    if (tag && counted)
        json_array_append_new(sorting->tags, json_string(tag));
}

static void sort_identifier(struct sorting *sorting, struct hl7_part identifier, enum field_use use)
{
    const struct hl7 *message = sorting->reading->message;
    auto_free char *id = hl7_value(message, identifier, 1), *type = hl7_value(message, identifier, 5);
    if (!*id)
        return;
    auto_authority authority = authority_at(message, identifier, 4);
    bool is_tag = compare(authority, sorting->of_tags) == ISSUER_WANTED;
    enum issuer issuer = compare(authority, sorting->ours);
    enum grade grade = grade_of(sorting, identifier, issuer, type, use);
    if ((!is_tag && grade == NO_MRN) || tag_is_filler(id))
        return;
    bool counts = grade != GUESSED && (issuer == ISSUER_WANTED || !sorting->reading->mrn_authority);
    if (is_tag)
        add_tag(sorting, id);
    else
        add_mrn(sorting,
                !counts ? sorting->others
                : *type ? sorting->typed
                        : sorting->untyped,
                id, grade, is_named(authority) ? authority : sorting->sender);
}

static void sort_field(struct sorting *sorting, struct hl7_part segment, int number, enum field_use use)
{
    const struct hl7 *message = sorting->reading->message;
    for (struct hl7_part rest = hl7_field_of(message, segment, number); rest.start && !sorting->reading->why;)
        sort_identifier(sorting, hl7_take_piece(&rest, message->repetition), use);
}

/* The surest first. A guess counts only if there is nothing better. */
static json_t *ranked_mrns(const struct sorting *sorting)
{
    json_auto_t *all = json_copy(sorting->typed);
    json_t *ranked = json_array(), *mrn;
    size_t i;
    json_array_foreach (sorting->untyped, i, mrn) {
        if (json_array_size(sorting->typed))
            json_set_text(mrn, "grade", GRADES[LIKELY]);
        json_array_append(all, mrn);
    }
    if (!json_array_size(all))
        json_array_extend(all, sorting->others);
    for (enum grade grade = SURE; grade < (json_array_size(ranked) ? GUESSED : NO_MRN); grade++)
        json_array_foreach (all, i, mrn)
            if (json_text_is(mrn, "grade", GRADES[grade]))
                json_array_append(ranked, mrn);
    return ranked;
}

/* Moves what has been sorted into `said`. */
static void hand_in(struct sorting *sorting, json_t *said, const char *tags_name, const char *mrns_name)
{
    json_auto_t *mrns = ranked_mrns(sorting);
    if (json_array_size(sorting->tags))
        json_object_set_new(said, tags_name, json_copy(sorting->tags));
    if (json_array_size(mrns))
        json_object_set(said, mrns_name, mrns);
    json_t *lists[] = {sorting->tags, sorting->typed, sorting->untyped, sorting->others};
    for (size_t i = 0; i < COUNT(lists); i++)
        json_array_clear(lists[i]);
}

/* The first in this field that has this type, or with NULL any type. One that is already set stays. */
static void read_number(struct sorting *sorting, json_t *said, const char *name, struct hl7_part field,
                        const char *wanted_type)
{
    const struct hl7 *message = sorting->reading->message;
    while (field.start && !json_object_get(said, name)) {
        struct hl7_part identifier = hl7_take_piece(&field, message->repetition);
        auto_free char *id = hl7_value(message, identifier, 1), *type = hl7_value(message, identifier, 5);
        if (!*id || (wanted_type ? strcasecmp(type, wanted_type) != 0 : text_index(MRN_TYPES, type) >= 0))
            continue;
        auto_authority authority = authority_at(message, identifier, 4);
        auto_free char *key = text_search_key(id);
        if (compare(authority, sorting->of_tags) != ISSUER_WANTED && !tag_is_filler(id))
            adt_set(sorting->reading, said, name, key + strspn(key, "0"));
    }
}

static void read_numbers(struct sorting *sorting, json_t *said)
{
    const struct adt_reading *reading = sorting->reading;
    const struct {
        const char *name;
        struct hl7_part segment;
        int field;
        const char *type;
    } places[] = {
        {"visit", reading->pv1, 19},   {"visit", reading->pid, 3, "VN"},   {"prior_visit", reading->mrg, 5},
        {"account", reading->pid, 18}, {"account", reading->pid, 3, "AN"}, {"prior_account", reading->mrg, 3},
    };
    for (size_t i = 0; i < COUNT(places); i++)
        read_number(sorting, said, places[i].name,
                    hl7_field_of(reading->message, places[i].segment, places[i].field), places[i].type);
}

void adt_read_identifiers(struct adt_reading *reading, json_t *said)
{
    const struct hl7 *message = reading->message;
    auto_authority sender = authority_in(message, hl7_field(message, "MSH", 4), message->component);
    auto_authority ours = authority_of_setting(reading->mrn_authority ? reading->mrn_authority : "");
    auto_authority of_tags = authority_of_setting(reading->tag_authority);
    json_auto_t *tags = json_array(), *typed = json_array(), *untyped = json_array(), *others = json_array();
    struct sorting sorting = {reading, sender, reading->mrn_authority ? ours : sender, of_tags, tags, typed,
                              untyped, others};
    sort_field(&sorting, reading->pid, 3, MAIN_LIST);
    sort_field(&sorting, reading->pid, 2, OTHER_LIST);
    sort_field(&sorting, reading->pid, 4, OTHER_LIST);
    sort_field(&sorting, reading->pid, 18, NUMBER);
    sort_field(&sorting, reading->pv1, 19, NUMBER);
    sort_field(&sorting, reading->pv1, 50, NUMBER);
    hand_in(&sorting, said, "tags", "mrns");
    sort_field(&sorting, reading->mrg, 1, MAIN_LIST);
    sort_field(&sorting, reading->mrg, 4, OTHER_LIST);
    sort_field(&sorting, reading->mrg, 2, OTHER_LIST);
    hand_in(&sorting, said, "prior_tags", "prior_mrns");
    read_numbers(&sorting, said);
}
