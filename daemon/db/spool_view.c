#include "db/spool_view.h"

#include "base/memory.h"
#include "base/secret.h"
#include "base/text.h"
#include "db/spool_commands.h"
#include "domain/colour.h"

#include <string.h>

static const char *const SHOWN_TO_ALL[] = {
    "triage", "field_triage", "tag", "acknowledged", "handed_over", "outcome", "alerts", "onset_at", NULL};
static const char *const SHOWN_TO_STAFF[] = {"complaint", "age",    "contaminated", "location",
                                             "to",        "reason", "text",         NULL};
static const char *const OF_AN_ALERT[] = {"alerts", "onset_at", NULL};
static const char *const OF_THE_REQUEST[] = {"id", "at", "unit", "eta", NULL};

enum {
    VERSION_DIGIT = 14,
    VARIANT_DIGIT = 19,
};

/* A UUID of version 8, where a record's is of version 4. Its variant digit tells a drill's. */
static json_t *stand_in(const json_t *record, bool drill, const char *what, json_int_t number)
{
    const json_t *caller = json_object_get(record, "caller");
    auto_free char *seed = xformat("%s %s %s %s %lld", json_text(caller, "id"), json_text(caller, "key"),
                                   json_text(caller, "request_digest"), what, number);
    struct hex256 digest = secret_digest_text(seed);
    const char *hex = digest.text;
    return json_sprintf("%.8s-%.4s-8%.3s-%c%.3s-%.12s", hex, hex + 8, hex + 12, drill ? '9' : '8', hex + 15,
                        hex + 18);
}

static bool stands_in_for_drill(const char *id)
{
    return id && strlen(id) == sizeof(struct uuid) - 1 && id[VERSION_DIGIT] == '8' &&
           id[VARIANT_DIGIT] == '9';
}

/* Whether a record's own id means a drill, only the database knows. */
static bool is_drill(const json_t *args)
{
    if (json_object_get(args, "drill"))
        return json_flag(args, "drill");
    const json_t *entries = json_object_get(args, "patients");
    return stands_in_for_drill(json_text(args, "id")) || stands_in_for_drill(json_text(args, "incident")) ||
           stands_in_for_drill(json_text(args, "trip")) ||
           (json_array_size(entries) == 1 &&
            stands_in_for_drill(json_text(json_array_get(entries, 0), "patient")));
}

static void copy_members(json_t *to, const json_t *from, const char *const *names)
{
    for (; *names; names++)
        if (json_object_get(from, *names))
            json_object_set_new(to, *names, json_deep_copy(json_object_get(from, *names)));
}

static const char *colour_of(const json_t *entry)
{
    const char *colour =
        json_text(entry, json_text(entry, "hospital_triage") ? "hospital_triage" : "field_triage");
    return colour ? colour : "unknown";
}

static void add_to(json_t *counts, const char *colour, json_int_t more)
{
    json_object_set_new(counts, colour, json_integer(json_int(counts, colour) + more));
}

/* The counts include those listed, who are shared out as share_counts does it: the mildest count goes first.
 */
static json_t *counts_beyond_listed(const json_t *args)
{
    static const char *const spares[] = {"unknown", "green", "yellow", "red", "gray", "black"};
    json_t *left = json_object(), *entry;
    json_object_update(left, json_object_get(args, "counts"));
    json_auto_t *uncovered = json_array();
    size_t i;
    json_array_foreach (json_object_get(args, "patients"), i, entry) {
        if (json_text(entry, "field_triage") && json_int(left, colour_of(entry)) > 0)
            add_to(left, colour_of(entry), -1);
        else
            json_array_append(uncovered, entry);
    }
    json_array_foreach (uncovered, i, entry) {
        size_t choices = json_text(entry, "field_triage") ? 1 : COUNT(spares), spare = 0;
        while (spare < choices && json_int(left, spares[spare]) <= 0)
            spare++;
        if (spare < choices)
            add_to(left, spares[spare], -1);
    }
    return left;
}

static void add_patients(json_t *summary, const json_t *record, bool for_staff)
{
    json_t *args = json_object_get(record, "args"), *counts = json_child(summary, "counts"), *entry;
    bool drill = json_flag(summary, "drill");
    size_t i;
    json_array_foreach (json_object_get(args, "patients"), i, entry) {
        json_t *patient = json_pack(
            "{so ss? ss ss*}", "id", stand_in(record, drill, "patient", (json_int_t)i), "tag",
            json_text(entry, "tag"), "triage", colour_of(entry), "patient", json_text(entry, "patient"));
        copy_members(patient, entry, OF_AN_ALERT);
        if (for_staff)
            copy_members(patient, entry, SHOWN_TO_STAFF);
        json_array_append_new(json_list(summary, "patients"), patient);
        add_to(counts, colour_of(entry), 1);
    }
    json_auto_t *beyond = counts_beyond_listed(args);
    for (enum colour colour = RED; colour < COLOURS; colour++) {
        const char *name = colour_name(colour);
        json_int_t said = json_int(json_object_get(args, "counts"), name);
        if (said > json_int(counts, name))
            json_object_set_new(counts, name, json_integer(said));
        for (json_int_t n = 0; n < json_int(beyond, name); n++)
            json_array_append_new(
                json_list(summary, "counted"),
                json_pack("{so ss}", "id", stand_in(record, drill, name, n), "triage", name));
    }
    json_object_set_new(summary, "trip_id", stand_in(record, drill, "trip", 0));
    json_object_set_new(summary, "incident_id", stand_in(record, drill, "incident", 0));
}

static bool is_derived(const char *name)
{
    static const char *const of_age[] = {"age_years", "age_group", NULL};
    return strstr(name, "_key") || strstr(name, "_as_typed") || text_index(of_age, name) >= 0;
}

static void add_step(json_t *summary, json_t *args, bool for_staff)
{
    json_set_text(summary, "about", json_text(args, "id"));
    copy_members(json_child(summary, "said"), args, SHOWN_TO_ALL);
    if (for_staff)
        copy_members(json_child(summary, "said"), args, SHOWN_TO_STAFF);
    json_t *members = json_list(summary, "members"), *value;
    const char *name;
    json_object_foreach (args, name, value)
        if (strcmp(name, "id") != 0 && strcmp(name, "at") != 0 && !is_derived(name))
            json_array_append_new(members, json_string(name));
}

json_t *spool_view_summary(const char *id, const json_t *record, bool for_staff)
{
    const struct spool_command *command = spool_command_named(json_text(record, "command"));
    json_t *args = json_object_get(record, "args");
    const json_t *caller = json_object_get(record, "caller"), *ride = json_object_get(args, "shared");
    if (json_text_is(record, "command", "arrive"))
        ride = json_array_get(json_object_get(args, "patients"), 0);
    else if (!ride)
        ride = args;
    json_t *summary = json_pack(
        "{ss ss ss? ss* sb ss? ss? s[] s{}}", "id", id, "kind", command ? command->kind : "unknown",
        "received_at", json_text(caller, "received_at"), "by", json_text(caller, "name"), "drill",
        is_drill(args), "unit", json_text(ride, "unit"), "eta", json_text(ride, "eta"), "patients", "counts");
    json_object_update_new(summary,
                           json_pack("{ss* ss* ss* so*}", "at", json_text(args, "at"), "trip",
                                     json_text(args, "trip"), "mode", json_text(ride, "mode"), "pediatric",
                                     json_deep_copy(json_object_get(args, "pediatric"))));
    if (!command || command->subject == OF_PATIENTS)
        add_patients(summary, record, for_staff);
    else if (command->subject == OF_CAPACITY)
        json_object_set_new(summary, "capacity", json_deep_copy(args));
    else if (command->subject != OF_SESSION)
        add_step(summary, args, for_staff);
    if (json_text_is(caller, "role", "field") || json_text_is(caller, "role", "peer"))
        json_object_set_new(summary, "from_field", json_true());
    return summary;
}

void spool_view_strip(json_t *record)
{
    const char *name;
    json_t *args = json_object_get(record, "args"), *value;
    json_object_foreach (args, name, value)
        if (text_index(SHOWN_TO_ALL, name) < 0 && text_index(SHOWN_TO_STAFF, name) < 0 &&
            text_index(OF_THE_REQUEST, name) < 0)
            json_object_set_new(args, name, json_null());
    json_object_del(json_object_get(record, "caller"), "warnings");
}
