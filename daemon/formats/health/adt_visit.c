/* The visit that an ADT message is about: its class, its location, and how it ended. */
#include "formats/health/adt_reading.h"

#include "base/memory.h"
#include "base/text.h"

#include <string.h>

/* Each row is a meaning, and then its codes and search keys, each with a space on both sides. */
typedef const char *const meanings[][2];

/* HL7's table 0004, and what systems write in its place. */
static meanings CLASSES = {
    {"emergency", " e er ed emer emergency "},
    {"inpatient", " i b in ip inp inpatient "},
    {"outpatient", " o p r c op out outpatient preadmit recurring "},
    {"", " n u "},
    {0},
};

static meanings EMERGENCY_SERVICES = {{"emergency", " ed er emr emer emerg emergency "}, {0}};

/* HL7's table 0112, which the UB-04's patient discharge status extends. Where they differ, in 21, the UB-04
 * is followed: there it is a court or the police, and no death. */
static meanings DISPOSITIONS = {
    {"discharged", " 01 06 08 10 11 12 13 14 15 16 17 18 19 50 81 86 home discharged homeorselfcare "},
    {"transferred", " 02 03 04 05 21 43 51 61 62 63 64 65 66 69 70 82 83 84 85 87 88 89 90 91 92 93 94 95 snf"
                    " transfer transferred "},
    {"left", " 07 ama lwbs eloped leftama leftagainstmedicaladvice leftwithoutbeingseen "},
    {"admitted", " 09 adm admit admitted "},
    {"died", " 20 40 41 42 exp expired died dead deceased doa "},
    {"perhaps died", " 22 23 24 25 26 27 28 29 "},
    {"stays", " 30 31 32 33 34 35 36 37 38 39 stillapatient "},
    {0},
};

static const char *meaning_of(meanings table, const char *text)
{
    auto_free char *key = text_search_key(text);
    auto_free char *word = xformat(" %s%s ", strlen(key) == 1 && strspn(key, "123456789") ? "0" : "", key);
    for (size_t i = 0; table[i][0]; i++)
        if (strstr(table[i][1], word))
            return table[i][0];
    return NULL;
}

static bool is(const char *meaning, const char *expected)
{
    return meaning && !strcmp(meaning, expected);
}

/* Some systems register the emergency department's patients as outpatients, and say the rest in the point of
 * care, the hospital service or the patient type. */
static bool is_emergency_service(const struct adt_reading *reading)
{
    static const int fields[] = {3, 10, 18};
    for (size_t i = 0; i < COUNT(fields); i++) {
        auto_free char *code = adt_value(reading, reading->pv1, fields[i], 1);
        if (meaning_of(EMERGENCY_SERVICES, code))
            return true;
    }
    return false;
}

static void read_class(struct adt_reading *reading, json_t *said)
{
    auto_free char *code = adt_value(reading, reading->pv1, 2, 1),
                   *text = adt_value(reading, reading->pv1, 2, 2);
    const char *class = meaning_of(CLASSES, code);
    if (!class)
        class = meaning_of(CLASSES, text);
    if (!class && *code)
        class = "unknown";
    if ((!strcasecmp(code, "O") || is(class, "unknown")) && is_emergency_service(reading))
        class = "emergency";
    adt_set(reading, said, "class", class);
}

static void read_location(struct adt_reading *reading, json_t *said)
{
    static const char *const parts[] = {"unit", "room", "bed"};
    json_auto_t *location = json_object();
    for (size_t i = 0; i < COUNT(parts); i++) {
        auto_free char *text = adt_value(reading, reading->pv1, 3, (int)i + 1);
        adt_set(reading, location, parts[i], text);
    }
    if (json_object_size(location) ||
        hl7_is_null(reading->message, hl7_field_of(reading->message, reading->pv1, 3)))
        json_object_set(said, "location", location);
}

/* PID-30, or without it a time of death in PID-29. NULL if neither says. */
static const char *vital_status(const struct adt_reading *reading)
{
    auto_free char *time = adt_value(reading, reading->pid, 29, 1),
                   *flag = adt_value(reading, reading->pid, 30, 1);
    if (!strcasecmp(flag, "N"))
        return "alive";
    return !strcasecmp(flag, "Y") || strspn(time, "0") < strspn(time, "0123456789") ? "died" : NULL;
}

/* Any word of a death makes the outcome one, and any word against it makes that unsure. */
static void read_outcome(struct adt_reading *reading, json_t *said)
{
    auto_free char *code = adt_value(reading, reading->pv1, 36, 1),
                   *text = adt_value(reading, reading->pv1, 36, 2),
                   *to = adt_value(reading, reading->pv1, 37, 1);
    const char *coded = meaning_of(DISPOSITIONS, code), *worded = meaning_of(DISPOSITIONS, text),
               *status = vital_status(reading);
    if (is(coded, "perhaps died") && (is(status, "died") || is(worded, "died")))
        coded = "died";
    else if (is(coded, "perhaps died") && worded)
        coded = worded;
    const char *outcome = coded ? coded : worded;
    if (is(coded, "perhaps died") || is(coded, "died") || is(worded, "died") || is(status, "died")) {
        outcome = "died";
        if ((coded && !is(coded, "died")) || (worded && !is(worded, "died")) || is(status, "alive"))
            json_object_set_new(said, "unsure_death", json_true());
    }
    if (is(outcome, "stays"))
        json_object_set_new(said, "stays", json_true());
    else if (!is(outcome, "perhaps died"))
        adt_set(reading, said, "outcome", outcome);
    adt_set(reading, said, "disposition", *code ? code : text);
    adt_set(reading, said, "to", to);
}

void adt_read_visit(struct adt_reading *reading, json_t *said)
{
    read_class(reading, said);
    read_location(reading, said);
    read_outcome(reading, said);
}
