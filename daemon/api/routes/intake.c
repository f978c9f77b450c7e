/* Notifications and arrivals. Both reach SQL in one shape: {incident, drill, at, counts, patients, shared},
 * where `shared` is what holds for every patient. */
#include "api/routes/intake.h"

#include "api/details.h"
#include "api/problem.h"
#include "api/routes/handlers.h"
#include "api/values.h"
#include "base/clock.h"
#include "base/memory.h"
#include "db/live.h"
#include "domain/vocabulary.h"

#include <string.h>

enum {
    MAX_SHARED_UNREAD = 1024 * 1024, /* bytes, over all patients */
};

static const struct member naming_members[] = {
    {"patient", read_text},       {"tag", read_tag},    {"previous_tag", read_tag},
    {"additional", read_boolean}, MORE(detail_members),
};

static const struct member entry_members[] = {{"triage", read_colour, .as = "field_triage"},
                                              MORE(naming_members)};

/* Whatever stands in the list is a patient, even if nothing of it can be read. */
static json_t *read_entry(const struct member *members, json_t *value, const struct reading *list,
                          const char *index)
{
    json_auto_t *unread = json_object();
    json_t *entry = members_read_at(members, value, list, index, unread);
    if (!json_is_object(value)) {
        reading_fault(list, index, "must be an object");
        json_object_set(unread, "entry", value);
    }
    if (json_object_size(unread))
        json_object_set(entry, "unread", unread);
    details_flatten(entry, false);
    return entry;
}

char *intake_read_entries(const struct member *member, json_t *value, json_t *out, struct reading *reading)
{
    json_auto_t *list = json_is_object(value) ? json_pack("[O]", value) : json_incref(value);
    if (!json_is_array(list))
        return xstrdup("must be a list of patients");
    struct reading inner = *reading;
    inner.pointer = "/patients";
    json_t *entries = json_array();
    for (size_t i = 0; i < json_array_size(list) && i <= MAX_PATIENTS; i++) {
        auto_free char *index = xformat("%zu", i);
        json_array_append_new(entries, read_entry(member->members, json_array_get(list, i), &inner, index));
    }
    return member_set(member, out, entries);
}

/* Keyed by any word for a colour. What a `total` has beyond the colours is of unknown colour; with no total,
 * so is a number under any other word. */
static char *read_counts(const struct member *member, json_t *value, json_t *out, struct reading *reading)
{
    auto_free struct member *rows = xalloc((json_object_size(value) + 1) * sizeof *rows);
    size_t count = 0;
    enum colour colour;
    const char *name;
    json_t *number;
    json_object_foreach (value, name, number)
        if (colour_parse(name, &colour) || !strcmp(name, "total"))
            rows[count++] = (struct member){name, read_integer, .max = INT32_MAX};
    char *fault = read_object(&(struct member){member->name, .members = rows}, value, out, reading);
    if (fault)
        return fault;

    const json_t *read = json_object_get(out, member->name);
    int64_t sums[COLOURS] = {0}, rest = json_int(read, "total");
    json_object_foreach (value, name, number) {
        if (colour_parse(name, &colour)) {
            sums[colour] += json_int(read, name);
            rest -= json_int(read, name);
        } else if (!json_object_get(read, "total") && json_integer_value(number) > 0 &&
                   json_integer_value(number) <= MAX_PATIENTS) {
            sums[UNKNOWN] += json_integer_value(number);
        }
    }
    sums[UNKNOWN] += rest > 0 ? rest : 0;
    json_object_del(out, member->name);
    for (colour = RED; colour < COLOURS; colour++)
        if (sums[colour])
            json_object_set_new(json_child(out, member->name), colour_name(colour),
                                json_integer(sums[colour]));
    return NULL;
}

const struct member notification_members[] = {
    INCIDENT_MEMBER,
    DRILL_MEMBER,
    AT_MEMBER,
    {"patients", intake_read_entries, .members = entry_members},
    {"counts", read_counts},
    {"pediatric", read_counts},
    {"trip", read_text},
    {"unit", read_label},
    {"agency", read_text},
    {"mode", read_word, .words = MODES},
    {"code", read_integer, .min = 1, .max = 3},
    {"eta", read_eta},
    ETA_MINUTES_MEMBER,
    {"additional", read_boolean},
    {0},
};

static const struct member arrival_members[] = {
    INCIDENT_MEMBER,
    DRILL_MEMBER,
    AT_MEMBER,
    {"triage", read_colour, .as = "hospital_triage"},
    {"field_triage", read_colour},
    {"unit", read_label},
    {"agency", read_text},
    {"mode", read_word, .words = MODES},
    {"code", read_integer, .min = 1, .max = 3},
    {"location", read_text},
    {"do_not_disclose", read_boolean},
    {"trip", read_text},
    MORE(naming_members),
};

/* Moves the members that are about the request, and not about a patient, into a new object. */
static json_t *take_request_members(struct call *call, json_t *said)
{
    static const char *const names[] = {"incident", "incident_key", "drill", "at",      "patients",
                                        "counts",   "pediatric",    "trip",  "hospital"};
    json_t *args = json_pack("{s[]}", "patients");
    for (size_t i = 0; i < COUNT(names); i++) {
        if (json_object_get(said, names[i]))
            json_object_set(args, names[i], json_object_get(said, names[i]));
        json_object_del(said, names[i]);
    }
    /* So that the spool, which can't look it up, takes from the right ledger. */
    if (!json_object_get(args, "drill") && json_text(args, "incident") &&
        live_is_drill(json_text(args, "incident")))
        json_object_set_new(args, "drill", json_true());
    if (json_text(args, "at") && json_time(args, "at") < call->received_at - 12 * HOUR)
        call_warn(call, WARNING_TOO_OLD, "/at",
                  "is over 12 hours ago, so it takes no place now; check the device's clock");
    return args;
}

/* The children are among the counts, and none is lost if the counts leave them out. Those of no stated color
 * can't be placed among counts that all have one. */
static void count_the_children(struct call *call, json_t *args, json_t *shared)
{
    json_t *counts = json_object_get(args, "counts"), *children;
    if (counts && !json_object_get(counts, "unknown") &&
        !json_object_del(json_object_get(args, "pediatric"), "unknown")) {
        call_warn(call, WARNING_UNREAD, "/pediatric",
                  "must give each child's color, as the counts do; kept as unread");
        json_object_set(json_child(shared, "unread"), "pediatric", json_object_get(call->body, "pediatric"));
    }
    const char *colour;
    json_object_foreach (json_object_get(args, "pediatric"), colour, children)
        if (json_integer_value(children) > json_int(json_object_get(args, "counts"), colour))
            json_object_set(json_child(args, "counts"), colour, children);
}

static int64_t patients_in(const json_t *args)
{
    const json_t *entries = json_object_get(args, "patients"), *counts = json_object_get(args, "counts");
    int64_t total = 0, listed = (int64_t)json_array_size(entries);
    for (enum colour colour = RED; colour < COLOURS; colour++) {
        int64_t counted = json_int(counts, colour_name(colour)), of_colour = 0;
        for (size_t i = 0; i < json_array_size(entries); i++)
            of_colour += json_text_is(json_array_get(entries, i), "field_triage", colour_name(colour));
        total += counted > of_colour ? counted : of_colour;
    }
    return total > listed ? total : listed;
}

/* What can't be read of the request is kept with every patient, unless that would multiply something large.
 */
static void limit_shared_unread(json_t *shared, json_t *args, int64_t patients)
{
    json_t *unread = json_object_get(shared, "unread");
    if (!unread || (int64_t)json_dumpb(unread, NULL, 0, JSON_COMPACT) * patients <= MAX_SHARED_UNREAD)
        return;
    json_object_set(args, "unread_once", unread);
    json_object_del(shared, "unread");
}

json_t *intake_read_notification(struct call *call, const struct member *members)
{
    json_auto_t *shared = call_read_leniently(call, drill_only, members);
    if (!shared)
        return NULL;
    details_settle_eta(shared, call->received_at);
    json_auto_t *args = take_request_members(call, shared);
    count_the_children(call, args, shared);
    int64_t patients = patients_in(args);
    if (!patients) {
        json_auto_t *errors = warnings_as_errors(call->warnings);
        problem_respond(
            call->http, "no_patients",
            "This notification has no patient. List them in \"patients\", or give \"counts\" by colour.",
            errors);
    } else if (patients > MAX_PATIENTS) {
        call_refuse(call, "too_many_patients",
                    "A notification takes at most %d patients, counts included. Send several.", MAX_PATIENTS);
    } else {
        limit_shared_unread(shared, args, patients);
        json_object_set(args, "shared", shared);
        return json_incref(args);
    }
    return NULL;
}

void intake_notify(struct call *call)
{
    json_auto_t *args = intake_read_notification(call, notification_members);
    if (args)
        call_command(call, "notify", args);
}

void intake_arrive(struct call *call)
{
    json_auto_t *entry = call_read_leniently(call, drill_only, arrival_members);
    if (!entry)
        return;
    json_auto_t *args = take_request_members(call, entry);
    details_flatten(entry, false);
    json_array_append(json_object_get(args, "patients"), entry);
    json_object_set_new(args, "shared", json_object());
    call_command(call, "arrive", args);
}

bool intake_check_authority(struct call *call, const json_t *diversion)
{
    if (!(call->who.role & MAY_STAFF) || json_text(diversion, "ordered_by"))
        return true;
    call_refuse_member(call, "divert_needs_authority", "/ordered_by",
                       "is required: a hospital may not turn a patient away, so say who ordered this");
    return false;
}
