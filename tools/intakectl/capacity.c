/* Capacity and polls. */
#include "base/memory.h"
#include "client.h"
#include "domain/colour.h"
#include "lookup.h"
#include "show.h"

static void show_age(const json_t *capacity)
{
    if (json_flag(capacity, "degraded"))
        puts("NOT LIVE: the database is away, and these are the last known numbers.");
    if (json_text_is(capacity, "source", "preset"))
        puts("PRESET: staff have not reported every colour in the last 12 hours.");
    else
        print_line(capacity, json_flag(capacity, "stale") ? "STALE: last reported {reported_at}."
                                                          : "Reported {reported_at}.");
}

void show_capacity(const json_t *capacity)
{
    print_line(capacity, json_flag(capacity, "drill") ? "DRILL  {hospital.name}: {status}"
                                                      : "{hospital.name}: {status}");
    json_auto_t *rows = json_array();
    for (enum colour colour = RED; colour <= GREEN; colour++) {
        json_t *row = json_copy(json_object_get(capacity, colour_name(colour)));
        json_set_text(row, "colour", colour_name(colour));
        json_array_append_new(rows, row);
    }
    table_print(rows,
                COLUMNS({"COLOUR", "colour", cell_colour}, {"LEFT", "available"}, {"OFFERED", "offered"},
                        {"TAKEN", "committed"}, {"OVER", "over"}, {"ON THE WAY", "inbound"}),
                NULL);
    table_print_sheet(capacity, COLUMNS({"Reason", "reason"}, {"Until", "until"}, {"Services", "services"},
                                        {"Beds", "beds"}, {"Note", "note"}));
    if (json_is_false(json_object_get(capacity, "attended")))
        puts("NO BOARD IS WATCHED: nobody may see a notification.");
    show_age(capacity);
}

void show_places_left(const json_t *capacity)
{
    printf("%sLeft:", json_flag(capacity, "drill") ? "DRILL  " : "");
    for (enum colour colour = RED; colour <= GREEN; colour++) {
        const json_t *places = json_object_get(capacity, colour_name(colour));
        printf("%s %d %s", colour == RED ? "" : ",", (int)json_int(places, "available"), colour_name(colour));
        if (json_int(places, "over"))
            printf(" (%d over)", (int)json_int(places, "over"));
    }
    puts(json_text_is(capacity, "status", "closed")   ? " (CLOSED)"
         : json_text_is(capacity, "source", "preset") ? " (of the preset)"
         : json_flag(capacity, "stale")               ? " (STALE)"
                                                      : "");
}

static json_t *set_capacity(const struct command *command, json_t *members)
{
    json_auto_t *words = command_take(members, "places");
    auto_free char *text = cell_text(words, "");
    struct places places;
    if (words && !places_parse(text, &places))
        fail(EXIT_USAGE,
             "give three whole numbers from 0 to 9999, for red, yellow and green; or use --red and the like");
    for (enum colour colour = RED; words && colour <= GREEN; colour++)
        json_object_set_new(members, colour_name(colour), json_integer(places.of[colour]));
    if (json_object_size(members) == json_flag(members, "drill"))
        fail(EXIT_USAGE, "say what to set, as in: intakectl capacity set 4 3 10");
    return command_send(command, members);
}

char *cell_places(const json_t *poll, const char *member)
{
    const json_t *answer = json_object_get(poll, member);
    return xformat("%d red, %d yellow, %d green", (int)json_int(answer, "red"),
                   (int)json_int(answer, "yellow"), (int)json_int(answer, "green"));
}

static const struct column poll_columns[] = {
    {"POLL", "id", cell_id},
    {"DRILL", "drill"},
    {"INCIDENT", "incident_name"},
    {"STATE", "state"},
    {"ANSWER", "answer", cell_places},
    {"SOURCE", "source"},
    {"OPENED", "opened_at"},
    {"DEADLINE", "deadline"},
    {"ANSWERED", "answered_at"},
    {"LATE", "late"},
    {0},
};

static void show_poll(const json_t *poll)
{
    json_auto_t *rows = json_pack("[O]", poll);
    table_print(rows, poll_columns, NULL);
    if (json_text_is(poll, "source", "standing")) {
        if (json_text_is(poll, "state", "waiting"))
            puts("Staff have not answered yet: these are the standing numbers.");
        show_age(json_object_get(poll, "capacity"));
    }
}

void show_polls(const json_t *answer)
{
    table_print(json_object_get(answer, "polls"), poll_columns, "No polls.");
}

static json_t *run_poll(const struct command *command, json_t *members)
{
    json_auto_t *wait = command_take(members, "wait");
    if (json_text(members, "id")) {
        json_auto_t *drill = command_take(members, "drill");
        json_object_set_new(
            members, "id",
            lookup_short_id(drill ? "/v1/polls?drill=true" : "/v1/polls", "polls", json_text(members, "id")));
    }
    json_t *poll = command_send(command, members);
    if (wait && json_text_is(poll, "state", "waiting"))
        fputs("Waiting for staff to answer...\n", stderr);
    while (wait && json_text_is(poll, "state", "waiting")) {
        auto_free char *path = xformat("/v1/polls/%s?wait=30", json_text(poll, "id"));
        json_decref(poll);
        poll = client_request("GET", path, NULL);
    }
    return poll;
}

const struct argument poll_arguments[] = {
    {"[INCIDENT]", "incident", ANY_INCIDENT, "its name, in any number of words; a new one declares it"},
    {"--incident", "incident", ANY_INCIDENT, "the same"},
    {"--kind", "kind", TEXT, "what happened"},
    {"--location", "location", TEXT, "where"},
    {"--estimate", "estimate", PLACES, "patients at the scene"},
    {"--deadline", "deadline_seconds", NUMBER, "seconds to answer, if not the plan's"},
    DRILL_OPTION,
    {0},
};

// clang-format off
#define WAIT_OPTION {"--wait", "wait", SWITCH, "wait until staff answer, or the deadline passes"}
// clang-format on

const struct command capacity_commands[] = {
    {"capacity", "Show the places left.", "GET", "/v1/capacity", ARGUMENTS(DRILL_OPTION), show_capacity},
    {"capacity set", "Report how many more patients the hospital can take.", "PATCH", "/v1/capacity",
     ARGUMENTS(
         {"[RED YELLOW GREEN]", "places", WORDS, "beyond those you already know of"},
         {"--red", "red", NUMBER, "one colour alone"}, {"--yellow", "yellow", NUMBER, ""},
         {"--green", "green", NUMBER, ""}, {"--status", "status", TEXT, "open, advisory, divert or closed"},
         {"--reason", "reason", TEXT, "for that status"},
         {"--until", "until", END, "when an advisory or a diversion ends by itself; '' removes it"},
         {"--service", "services", NAMED_TEXT, "as in ct=down; up, limited, down, or nothing to remove it"},
         {"--beds", "beds", NAMED_NUMBER, "as in adult_icu=3; nothing removes it"},
         {"--note", "note", TEXT, "'' removes it"},
         {"--as-of", "as_of_seq", NUMBER, "the seq that you were looking at"}, DRILL_OPTION),
     show_capacity, .run = set_capacity},
    {"poll", "Ask the hospital how many patients it can take.", "POST", "/v1/polls",
     ARGUMENTS(WAIT_OPTION, THEN(poll_arguments)), show_poll, .run = run_poll},
    {"poll show", "Show a poll's answer.", "GET", "/v1/polls/{id}",
     ARGUMENTS({"POLL", "id", TEXT, "its id"}, WAIT_OPTION, DRILL_OPTION), show_poll, .run = run_poll},
    {"polls", "List polls, newest first.", "GET", "/v1/polls",
     ARGUMENTS({"--incident", "incident", INCIDENTS, ""},
               {"--state", "state", TEXT, "waiting, confirmed or timed_out"}, PAGE_OPTIONS, DRILL_OPTION),
     show_polls},
    {0},
};
