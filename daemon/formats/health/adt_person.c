/* A person's names, birth date and sex in an ADT message. */
#include "formats/health/adt_reading.h"

#include "base/memory.h"
#include "base/text.h"

#include <string.h>

/* By HL7's table 0200, the best first. A birth name, a nickname or a pseudonym is one of the others. */
enum name_use {
    LEGAL,
    UNTYPED,
    CUSTOMARY,
    OTHER,
};
static const char *const USES[] = {"legal", "untyped", "customary", "other"};

static enum name_use use_of(const char *type)
{
    static const char *const legal[] = {"L", "LEGAL", NULL};
    static const char *const customary[] = {"D", "R", "C", "I", "T", "U", "CURRENT", NULL};
    if (!*type)
        return UNTYPED;
    return text_index(legal, type) >= 0 ? LEGAL : text_index(customary, type) >= 0 ? CUSTOMARY : OTHER;
}

static void set_key(json_t *object, const char *name, const char *text)
{
    auto_free char *key = text_search_key(text);
    json_set_text(object, name, key);
}

/* {text, key, family, given}, as "Family, Given Middle"; or NULL if it is no name. */
static json_t *name_in(struct adt_reading *reading, struct hl7_part name)
{
    auto_free char *family = hl7_value(reading->message, name, 1),
                   *given = hl7_value(reading->message, name, 2),
                   *middle = hl7_value(reading->message, name, 3);
    auto_buffer struct buffer text = {0};
    buffer_add_text(&text, family);
    if (*given)
        buffer_join(&text, ", ", given);
    if (*middle)
        buffer_join(&text, " ", middle);
    bool is_name = text.length && strcasecmp(family, "unknown") != 0;
    json_t *read = is_name ? adt_searchable(reading, text.data) : NULL;
    if (read) {
        /* Older systems write FAMILY,GIVEN in the first component. */
        char *comma = *given ? NULL : strchr(family, ',');
        if (comma)
            *comma = '\0';
        set_key(read, "family", family);
        set_key(read, "given", comma ? comma + 1 : given);
    }
    return read;
}

/* PID-31 says that nobody knows who this is, and PID-32 that the name is an alias. */
static bool is_unidentified(const struct adt_reading *reading)
{
    const struct hl7 *message = reading->message;
    auto_free char *unknown = adt_value(reading, reading->pid, 31, 1);
    bool found = !strcasecmp(unknown, "Y");
    for (struct hl7_part rest = hl7_field_of(message, reading->pid, 32); rest.start && !found;) {
        auto_free char *code = hl7_value(message, hl7_take_piece(&rest, message->repetition), 1);
        found = !strcasecmp(code, "AL");
    }
    return found;
}

/* All go into `names`. The best becomes `name`, if it is of a better use than `best`. */
static void read_names(struct adt_reading *reading, json_t *said, int field, enum name_use best)
{
    static const char *const unusable[] = {"BAD", "MSK", "NAV", NULL};
    const struct hl7 *message = reading->message;
    for (struct hl7_part rest = hl7_field_of(message, reading->pid, field); rest.start && !reading->why;) {
        struct hl7_part each = hl7_take_piece(&rest, message->repetition);
        auto_free char *type = hl7_value(message, each, 7);
        json_t *name = text_index(unusable, type) < 0 ? name_in(reading, each) : NULL;
        if (!name)
            continue;
        json_array_append_new(json_list(said, "names"), name);
        enum name_use use = use_of(type);
        /* The first repetition is the primary name, unless a later one is marked as legal. */
        if (use < best && (use == LEGAL || best == OTHER)) {
            best = use;
            json_set_text(name, "use", USES[use]);
            json_object_set(said, "name", name);
        }
    }
}

static void read_birth_date(const struct adt_reading *reading, json_t *said)
{
    auto_free char *born = adt_value(reading, reading->pid, 7, 1);
    if (strspn(born, "0123456789") < 8)
        return;
    auto_free char *date = xformat("%.4s-%.2s-%.2s", born, born + 4, born + 6);
    if (strcmp(date, "1901-01-01") > 0) /* earlier ones stand for "not known" */
        json_set_text(said, "birth_date", date);
}

void adt_read_person(struct adt_reading *reading, json_t *said)
{
    bool unidentified = is_unidentified(reading);
    read_names(reading, said, 5, unidentified ? LEGAL : OTHER);
    read_names(reading, said, 9, LEGAL);
    if (hl7_is_null(reading->message, hl7_field_of(reading->message, reading->pid, 5)))
        json_object_set_new(said, "deletes_name", json_true());
    if (!unidentified)
        read_birth_date(reading, said);
    auto_free char *sex = adt_value(reading, reading->pid, 8, 1);
    if (!strcasecmp(sex, "F") || !strcasecmp(sex, "M"))
        json_set_text(said, "sex", strcasecmp(sex, "F") ? "m" : "f");
}
