/* The region: its places, polls, advice, transports, and finding people. */
#include "base/memory.h"
#include "base/text.h"
#include "client.h"
#include "lookup.h"
#include "show.h"

#include <string.h>

static char *cell_left(const json_t *hospital, const char *colour)
{
    const json_t *ledger = json_object_get(json_object_get(hospital, "capacity"), colour);
    int over = (int)json_int(ledger, "over");
    return over ? xformat("0 (%d over)", over) : xformat("%d", (int)json_int(ledger, "available"));
}

static char *cell_standing(const json_t *hospital, const char *member)
{
    (void)member;
    const json_t *capacity = json_object_get(hospital, "capacity");
    auto_free char *heard_at = cell_text(hospital, "heard_at");
    struct buffer words = {0};
    if (json_flag(hospital, "precommitted"))
        buffer_add_text(&words, "no answer: the plan's pre-commitment");
    else if (json_text_is(hospital, "known_from", "plan"))
        buffer_add_text(&words, "the plan's numbers");
    else if (!json_flag(hospital, "reachable"))
        buffer_format(&words, "%s %s",
                      json_text_is(hospital, "known_from", "radio") ? "by radio at" : "NOT LIVE: as of",
                      heard_at);
    else
        buffer_add_text(&words, json_flag(capacity, "degraded") ? "NOT LIVE: its database is away"
                                : json_text_is(capacity, "source", "preset") ? "preset"
                                : json_flag(capacity, "stale")               ? "STALE"
                                                                             : "live");
    if (!json_text_is(capacity, "status", "open"))
        buffer_join(&words, "; ", json_text(capacity, "status"));
    auto_free char *until = cell_text(capacity, "until");
    auto_free char *reason = cell_text(capacity, "reason");
    if (*until)
        buffer_join(&words, " until ", until);
    if (*reason)
        buffer_format(&words, " (%s)", reason);
    if (json_text(hospital, "trouble")) {
        auto_free char *trouble = cell_text(hospital, "trouble");
        buffer_format(&words, "; UNREACHABLE. %s", trouble);
    }
    return buffer_take(&words);
}

static char *cell_board(const json_t *hospital, const char *member)
{
    return xstrdup(
        json_is_false(json_object_get(json_object_get(hospital, "capacity"), member)) ? "NOT WATCHED" : "");
}

static char *cell_services(const json_t *hospital, const char *member)
{
    struct buffer words = {0};
    const char *service;
    json_t *state;
    json_object_foreach (json_object_get(json_object_get(hospital, "capacity"), member), service, state) {
        auto_free char *ailing = xformat("%s %s", service, json_string_value(state));
        if (strcmp(json_string_value(state), "up") != 0)
            buffer_join(&words, ", ", ailing);
    }
    return buffer_take(&words);
}

static void show_region(const json_t *answer)
{
    table_print_items(answer, "hospitals",
                      COLUMNS({"ID", "id"}, {"HOSPITAL", "name"},
                              {"TRAUMA", "capacity.hospital.trauma_center"}, {"RED", "red", cell_left},
                              {"YELLOW", "yellow", cell_left}, {"GREEN", "green", cell_left},
                              {"SERVICES", "services", cell_services}, {"BOARD", "attended", cell_board},
                              {"NUMBERS", "", cell_standing}));
    if (json_object_get(answer, "total"))
        print_line(answer, "In all: {total.red} red, {total.yellow} yellow, {total.green} green");
}

static void show_worksheet(const json_t *poll)
{
    print_line(poll, "{incident_name}: polled {opened_at}, deadline {deadline}");
    table_print(json_object_get(poll, "hospitals"),
                COLUMNS({"HOSPITAL", "name"}, {"STATE", "state"}, {"ANSWER", "answer", cell_places},
                        {"SOURCE", "source"}, {"SENT", "sent", cell_places},
                        {"SERVICES", "services", cell_services}, {"BOARD", "attended", cell_board},
                        {"NUMBERS", "", cell_standing}),
                NULL);
    print_line(poll, "In all: {total.red} red, {total.yellow} yellow, {total.green} green");
}

static json_t *latest_poll(const struct command *command, json_t *members)
{
    json_auto_t *file = json_pack("{so* so*}", "output", command_take(members, "output"), "format",
                                  command_take(members, "format"));
    json_auto_t *list = command_send(command, members);
    const char *id = json_text(json_array_get(json_object_get(list, "polls"), 0), "id");
    if (!id)
        fail(EXIT_NOT_FOUND, "the region has not been polled; intakectl region poll does that");
    auto_free char *path = xformat("/v1/region/polls/%s", id);
    return command_list_or_export(&(struct command){.method = "GET", .path = path}, file);
}

static void show_advice(const json_t *answer)
{
    table_print(
        json_object_get(answer, "assignments"),
        COLUMNS({"COLOUR", "triage", cell_colour}, {"TAG", "tag"}, {"TO", "hospital"}, {"WHY", "reason"}),
        NULL);
    table_print_sheet(answer, COLUMNS({"Level", "plan_level"}, {"Ambulances needed", "ambulances_needed"}));
}

static json_t *advise(const struct command *command, json_t *members)
{
    json_auto_t *details = command_take(members, "patient");
    json_t *patients = json_list(members, "patients");
    for (size_t i = 0; i < json_array_size(patients); i++)
        json_object_update_missing(json_array_get(patients, i), details);
    json_t *answer = command_send(command, members);
    for (size_t i = 0; !output_json && i < json_array_size(patients); i++)
        json_object_update(json_array_get(json_object_get(answer, "assignments"), i),
                           json_array_get(patients, i));
    return answer;
}

static char *cell_delivery(const json_t *row, const char *member)
{
    const json_t *delivery = json_object_get(row, member);
    auto_free char *trouble = cell_text(delivery, "trouble");
    return xformat("%s%s%s%s",
                   json_flag(delivery, "use_radio")               ? "USE THE RADIO"
                   : json_flag(delivery, "queued")                ? "waiting"
                   : json_text_is(delivery, "state", "delivered") ? "delivered"
                                                                  : "",
                   json_flag(delivery, "radioed") ? " told by radio" : "", *trouble ? ": " : "", trouble);
}

static char *cell_progress(const json_t *row, const char *member)
{
    const json_t *news = json_object_get(row, "news");
    auto_free char *progress = cell_text(row, json_text(row, "turned_away") ? "turned_away" : member);
    auto_free char *location = cell_text(row, "location");
    auto_free char *trouble = cell_text(news, "trouble");
    if (!news || json_is_null(news) || !json_text_is(row, "status", "sent"))
        return xstrdup("");
    return xformat("%s%s%s%s%s", progress, *location ? ", " : "", location,
                   json_flag(news, "behind") ? "; NOT LIVE. " : "", trouble);
}

void show_transports(const json_t *answer)
{
    table_print(json_object_get(answer, json_object_get(answer, "patients") ? "patients" : "transports"),
                COLUMNS({"ID", "id", cell_id}, {"SENT", "sent_at"}, {"TAG", "tag"},
                        {"COLOUR", "triage", cell_colour}, {"UNIT", "unit"}, {"TO", "hospital_name"},
                        {"STATUS", "status"}, {"NOTIFICATION", "delivery", cell_delivery},
                        {"THERE", "progress", cell_progress}),
                "Nobody has been sent.");
    if (json_flag(answer, "queued"))
        puts("That hospital doesn't have it yet. The daemon keeps trying; intakectl region log shows when it "
             "has.");
}

/* One of the log, or else one who is on the way to this hospital. */
static json_t *lookup_transport(const char *word, bool drill)
{
    json_auto_t *log =
        client_request("GET", drill ? "/v1/region/transports?drill=true" : "/v1/region/transports", NULL);
    json_t *found = NULL, *transport;
    size_t i;
    json_array_foreach (json_object_get(log, "transports"), i, transport) {
        if (!json_text_is(transport, "status", "sent") || !lookup_names_row(word, transport))
            continue;
        if (found)
            fail(EXIT_USAGE, "more than one transport fits \"%s\"; give an id from intakectl region log",
                 word);
        found = transport;
    }
    return found ? json_copy(found) : json_pack("{so}", "id", lookup_patient(word, drill));
}

static json_t *about_transport(const struct command *command, json_t *members)
{
    json_auto_t *drill = command_take(members, "drill");
    json_auto_t *transport = lookup_transport(json_text(members, "id"), drill);
    const json_t *delivery = json_object_get(transport, "delivery");
    json_set_text(members, "id",
                  json_text(delivery && strstr(command->path, "notifications") ? delivery : transport, "id"));
    return command_send(command, members);
}

static void show_matches(const json_t *answer)
{
    const struct column *columns =
        COLUMNS({"HOSPITAL", "hospital"}, {"TAG", "tag"}, {"COLOUR", "triage", cell_colour},
                {"STATUS", "status"}, {"ONLY IN THE LOG", "from_log"});
    json_auto_t *all = json_copy(json_object_get(answer, "matches"));
    json_array_extend(all, json_object_get(answer, "sent"));
    table_print(all, columns, "Nobody was found.");
    table_print_sheet(answer, COLUMNS({"Unreachable", "unreachable"}, {"May have more", "incomplete"}));
}

// clang-format off
#define INCIDENT_OPTION {"--incident", "incident", ANY_INCIDENT, "its name or id"}
#define HOSPITAL(member) {"HOSPITAL", member, TEXT, "its id"}
#define TRANSPORT {"PATIENT", "id", TEXT, "a tag, its last four, or an id from the log"}
// clang-format on

const struct command region_commands[] = {
    {"region", "Show every hospital's places.", "GET", "/v1/region", ARGUMENTS(DRILL_OPTION), show_region},
    {"region poll", "Ask every hospital how many patients it can take.", "POST", "/v1/region/polls",
     poll_arguments, show_worksheet},
    {"region answers", "Show or export the latest poll's answers.", "GET", "/v1/region/polls",
     ARGUMENTS(INCIDENT_OPTION, FILE_OPTIONS("csv, xlsx or html"), DRILL_OPTION), show_worksheet,
     .run = latest_poll},
    {"region radio", "Enter the places that a hospital gave by radio.", "PATCH", "/v1/region/hospitals/{id}",
     ARGUMENTS(HOSPITAL("id"), {"RED", "red", NUMBER, ""}, {"YELLOW", "yellow", NUMBER, ""},
               {"GREEN", "green", NUMBER, ""},
               {"--status", "status", TEXT, "open, advisory, divert or closed"}, DRILL_OPTION),
     show_region},
    {"region advise", "Say who should go where. It stores nothing.", "POST", "/v1/region/advice",
     ARGUMENTS({"COLOUR:TAG", "patients", ENTRIES,
                "one for each patient; a colour alone will do. Details hold for all"},
               INCIDENT_OPTION, DRILL_OPTION, THEN(patient_details)),
     show_advice, .run = advise},
    {"region send", "Announce patients to any hospital.", "POST", "/v1/region/notifications",
     ARGUMENTS(HOSPITAL("hospital"), THEN(notification_arguments)), show_transports,
     .run = send_notification},
    {"region divert", "Send a patient elsewhere, and tell both hospitals.", "POST",
     "/v1/region/transports/{id}/divert",
     ARGUMENTS(TRANSPORT, {"[HOSPITAL]", "hospital", TEXT, "its id"}, DESTINATION_OPTION,
               {"--ordered-by", "ordered_by", TEXT, "who ordered it; staff must say"},
               {"--eta", "eta", ETA, ""}, AT_OPTION, DRILL_OPTION),
     show_transports, .run = about_transport},
    {"region cancel", "Tell a patient's hospital that they are not coming.", "POST",
     "/v1/region/transports/{id}/cancel",
     ARGUMENTS(TRANSPORT, {"[REASON]", "reason", WORDS, ""}, AT_OPTION, DRILL_OPTION), show_transports,
     .run = about_transport},
    {"region radioed", "Record that a notification was passed on by radio.", "PATCH",
     "/v1/region/notifications/{id}", ARGUMENTS(TRANSPORT, DRILL_OPTION), show_transports,
     "{\"radioed\": true}", about_transport},
    {"region log", "Show or export who was sent where.", "GET", "/v1/region/transports",
     ARGUMENTS(INCIDENT_OPTION, {"--transfers", "transfers", SWITCH, "only those transferred from here"},
               FILE_OPTIONS("csv, xlsx or html"), DRILL_OPTION),
     show_transports, .run = command_list_or_export},
    {"region find", "Find a tag, or an incident's patients, at every hospital.", "GET", "/v1/region/patients",
     ARGUMENTS({"[TAG]", "tag", TEXT, "whole, or its last four"}, INCIDENT_OPTION, DRILL_OPTION),
     show_matches},
    {0},
};
