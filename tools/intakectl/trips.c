/* Trips: each one unit's one journey to this hospital. */
#include "base/memory.h"
#include "client.h"
#include "show.h"

static void add_by_id(json_t *known, const json_t *patients)
{
    size_t i;
    json_t *patient;
    json_array_foreach (patients, i, patient)
        json_object_set(known, json_text(patient, "id"), patient);
}

/* A trip has its patients' ids; people want their colors. Those not among the `known` are asked for. */
static void add_records(json_t *trip, const json_t *known)
{
    size_t i;
    json_t *id;
    json_array_foreach (json_object_get(trip, "patients"), i, id) {
        auto_free char *path = xformat("/v1/patients/%s", json_string_value(id));
        json_t *patient = json_object_get(known, json_string_value(id));
        json_array_append_new(json_list(trip, "records"),
                              patient ? json_incref(patient) : client_try(path, NULL));
    }
}

static json_t *list_trips(const struct command *command, json_t *members)
{
    json_t *answer = command_send(command, members), *trip;
    if (output_json || !json_array_size(json_object_get(answer, "trips")))
        return answer;
    json_auto_t *query = json_pack("{si ss* sO*}", "limit", 1000, "incident", json_text(members, "incident"),
                                   "drill", json_object_get(members, "drill"));
    json_auto_t *newest = client_request("GET", "/v1/patients", query), *known = json_object();
    add_by_id(known, json_object_get(newest, "patients"));
    size_t i;
    json_array_foreach (json_object_get(answer, "trips"), i, trip)
        add_records(trip, known);
    return answer;
}

static json_t *send_for_trip(const struct command *command, json_t *members)
{
    json_t *trip = command_send(command, members);
    if (!output_json)
        add_records(trip, NULL);
    return trip;
}

static json_t *update_trip(const struct command *command, json_t *members)
{
    if (json_object_size(members) == (json_object_get(members, "at") ? 2 : 1))
        fail(EXIT_USAGE, "say what to change: --eta or --unit");
    return send_for_trip(command, members);
}

/* The trip that is joined leaves the list, and only its whole id names it afterwards. */
static json_t *join_trip(const struct command *command, json_t *members)
{
    json_auto_t *joined = json_incref(json_object_get(members, "id"));
    json_t *trip = send_for_trip(command, members);
    if (!output_json)
        json_object_set(trip, "joined", joined);
    return trip;
}

static void show_trip(const json_t *trip)
{
    table_print_sheet(trip, COLUMNS({"Unit", "unit"}, {"Agency", "agency"}, {"State", "state"},
                                    {"Notes", "", cell_trip_notes}, {"Notified", "notified_at"},
                                    {"ETA", "eta"}, {"Arrived", "arrived_at"}, {"Empty", "emptied_at"},
                                    {"Id", "id"}, {"Incident", "incident"}));
    putchar('\n');
    show_patient_rows(json_object_get(trip, "records"));
    if (json_array_size(json_object_get(trip, "not_aboard")))
        puts("\nSay what became of each patient who was not aboard:\n"
             "  here, but not scanned     intakectl arrive --patient ID\n"
             "  here, as another record   intakectl merge ID OTHER\n"
             "  not coming                intakectl dismiss ID");
    if (json_text(trip, "joined"))
        print_line(trip, "\nTo take this back: intakectl trip undo {joined}");
}

#define ONE "/v1/trips/{id}"
// clang-format off
#define WHICH {"TRIP", "id", TRIP, "its unit, such as 'Medic 31' or M31, or the start of its id"}
// clang-format on

const struct command trip_commands[] = {
    {"trips", "List the ambulances' trips, newest first.", "GET", "/v1/trips",
     ARGUMENTS(
         {"--incident", "incident", INCIDENTS, "a name or an id; without it, the open and recent trips"},
         {"--state", "state", TEXT, "inbound, unloading, empty or cancelled; or several, with commas"},
         DRILL_OPTION, PAGE_OPTIONS),
     show_trips, .run = list_trips},
    {"trip show", "Show one trip and its patients.", "GET", ONE, ARGUMENTS(WHICH), show_trip,
     .run = send_for_trip},
    {"trip update", "Change a trip's ETA or unit, for all on it.", "PATCH", ONE,
     ARGUMENTS(WHICH, {"--eta", "eta", ETA, ""}, {"--unit", "unit", TEXT, ""}, AT_OPTION), show_trip,
     .run = update_trip},
    {"trip ack", "Tell the field that the ED has seen all on a trip.", "PATCH", ONE,
     ARGUMENTS(WHICH, AT_OPTION), show_trip, "{\"acknowledged\": true}", send_for_trip},
    {"trip empty", "Record that nobody else is aboard.", "POST", ONE "/empty", ARGUMENTS(WHICH, AT_OPTION),
     show_trip, .run = send_for_trip},
    {"trip cancel", "Record that an inbound trip is not coming.", "POST", ONE "/cancel",
     ARGUMENTS(WHICH, AT_OPTION), show_trip, .run = send_for_trip},
    {"trip join", "Say that two trips are one ambulance.", "POST", ONE "/join",
     ARGUMENTS(WHICH, {"INTO", "into", TRIP, "the trip that stays"}, AT_OPTION), show_trip, .run = join_trip},
    {"trip apart", "Say that a trip's patients are not those they are flagged with.", "POST",
     ONE "/keep-apart",
     ARGUMENTS(WHICH, {"[OTHER]", "from", TRIP, "a trip that is another ambulance"},
               {"--undo", "apart", SWITCH_OFF, "flag them again"}, AT_OPTION),
     show_trip, .run = send_for_trip},
    {"trip undo", "Take back a trip's emptying, cancellation or join.", "POST", ONE "/undo",
     ARGUMENTS({"TRIP", "id", ANY_TRIP, "its unit or id; for a join, the id that the join printed"},
               AT_OPTION),
     show_trip, .run = send_for_trip},
    {0},
};
