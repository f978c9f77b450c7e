/* Incidents, and the work on them. */
#include "base/buffer.h"
#include "base/clock.h"
#include "base/memory.h"
#include "client.h"
#include "lookup.h"
#include "show.h"

static char *cell_done(const json_t *item, const char *member)
{
    (void)member;
    if (!json_flag(item, "done"))
        return xstrdup(json_text(item, "due_at") && json_time(item, "due_at") < clock_now() ? "OVERDUE"
                                                                                            : "no");
    auto_free char *at = cell_text(item, "done_at");
    auto_free char *by = cell_text(item, "done_by");
    return xformat("%s, %s", at, by);
}

static void show_duties(const json_t *incident)
{
    table_print(json_object_get(incident, "duties"),
                COLUMNS({"DUTY", "id"}, {"DUE", "due_at"}, {"DONE", "", cell_done}, {"WHAT", "text"}),
                "No duties are due.");
}

static void show_positions(const json_t *incident)
{
    size_t i;
    json_t *position;
    json_array_foreach (json_object_get(incident, "positions"), i, position) {
        print_line(position, json_text(position, "holder") ? "\n{title} ({id}): {holder}, since {since}"
                                                           : "\n{title} ({id}): nobody");
        table_print(json_object_get(position, "checklist"),
                    COLUMNS({"ITEM", "id"}, {"DONE", "", cell_done}, {"WHAT", "text"}), NULL);
    }
    if (!i)
        puts("\nNobody holds a position.");
}

static void show_summary(const json_t *incident)
{
    table_print_sheet(incident,
                      COLUMNS({"Incident", "name"}, {"DRILL", "drill"}, {"Status", "status"},
                              {"Kind", "kind"}, {"Location", "location"}, {"Hazards", "hazards"},
                              {"Estimate", "estimate"}, {"Declared level", "level"},
                              {"Level by the plan", "plan_level"}, {"Ambulances needed", "ambulances_needed"},
                              {"Patients", "by_triage", cell_incident_counts},
                              {"", "by_status", cell_incident_counts}, {"Declared", "declared_at"},
                              {"All clear", "all_clear_at"}, {"Ended", "ended_at"}, {"Id", "id"}));
}

static void show_incident(const json_t *incident)
{
    show_summary(incident);
    putchar('\n');
    show_duties(incident);
    show_positions(incident);
}

static void show_plan(const json_t *plan)
{
    if (!json_text(plan, "title")) {
        puts("This hospital has no county plan.");
        return;
    }
    table_print_sheet(plan, COLUMNS({"Plan", "title"}, {"Declared levels", "declared_levels"},
                                    {"Poll deadline, s", "poll_deadline_seconds"},
                                    {"Pre-commitment", "precommitment"}));
    const struct {
        const char *list;
        const struct column *columns;
    } tables[] = {
        {"levels", COLUMNS({"LEVEL", "name"}, {"AMBULANCES", "ambulances"}, {"FROM", "from"})},
        {"roster", COLUMNS({"HOSPITAL", "id"}, {"NAME", "name"}, {"TRAUMA CENTER", "trauma_center"},
                           {"PRESET", "preset"})},
        {"duties",
         COLUMNS({"DUTY", "id"}, {"FROM LEVEL", "from_level"}, {"OR FROM", "from"}, {"WHAT", "text"})},
        {"positions", COLUMNS({"POSITION", "id"}, {"TITLE", "title"})},
    };
    for (size_t i = 0; i < COUNT(tables); i++) {
        if (json_array_size(json_object_get(plan, tables[i].list)))
            putchar('\n');
        table_print(json_object_get(plan, tables[i].list), tables[i].columns, NULL);
    }
}

static void show_notes(const json_t *answer)
{
    table_print_items(answer, "notes",
                      COLUMNS({"AT", "at"}, {"DRILL", "drill"}, {"BY", "actor"}, {"NOTE", "text"}));
}

static char *cell_route(const json_t *message, const char *member)
{
    auto_free char *unit = cell_text(message, member);
    if (json_text_is(message, "from", "hospital"))
        return xformat("to %s", *unit ? unit : "all units");
    return xformat("from %s", *unit ? unit : "the field");
}

static char *cell_deliveries(const json_t *message, const char *member)
{
    struct buffer words = {0};
    const json_t *delivery;
    size_t i;
    json_array_foreach (json_object_get(message, member), i, delivery) {
        auto_free char *name = cell_text(delivery, "hospital_name");
        buffer_join(&words, "; ", name);
        buffer_add_text(&words, json_flag(delivery, "use_radio")            ? ": USE THE RADIO"
                                : json_text_is(delivery, "state", "queued") ? ": waiting"
                                                                            : ": delivered");
    }
    return buffer_take(&words);
}

static void show_messages(const json_t *answer)
{
    table_print_items(answer, "messages",
                      COLUMNS({"AT", "at"}, {"DRILL", "drill"}, {"BY", "actor"}, {"UNIT", "unit", cell_route},
                              {"WRITTEN AT", "hospital_name"}, {"MESSAGE", "text"},
                              {"OTHER HOSPITALS", "deliveries", cell_deliveries}));
}

static void show_requests(const json_t *answer)
{
    table_print_items(answer, "requests",
                      COLUMNS({"REQUEST", "id", cell_id}, {"DRILL", "drill"}, {"TYPE", "type"},
                              {"ITEM", "item"}, {"ASKED", "quantity"}, {"FILLED", "filled"},
                              {"STATUS", "status"}, {"AT", "asked_at"}, {"ETA", "eta"},
                              {"STAGING", "staging"}, {"CHANNEL", "channel"}, {"PATIENTS", "patients"},
                              {"HAZARDS", "hazards"}));
}

static json_t *change_request(const struct command *command, json_t *members)
{
    auto_free char *path = xformat("/v1/incidents/%s/requests", json_text(members, "id"));
    json_object_set_new(members, "request", lookup_short_id(path, "requests", json_text(members, "request")));
    return command_send(command, members);
}

static const struct argument facts[] = {
    {"--kind", "kind", TEXT, "what happened"},
    {"--location", "location", TEXT, "where"},
    {"--estimate", "estimate", PLACES, "patients at the scene, or one total"},
    {"--level", "level", TEXT, "the level that command has declared"},
    {"--hazards", "hazards", TEXT, ""},
    AT_OPTION,
    {0},
};

static const struct argument request_parts[] = {
    {"--staging", "staging", TEXT, "where to report"},
    {"--channel", "channel", TEXT, "the radio channel"},
    {"--patients", "patients", PLACES, "whom they are for"},
    {"--hazards", "hazards", TEXT, ""},
    AT_OPTION,
    {0},
};

#define ONE "/v1/incidents/{id}"
#define STATUS_COMMAND(name, summary, status) \
    { \
        "incident " name, summary, "PATCH", ONE, ARGUMENTS(WHICH_INCIDENT, AT_OPTION), show_summary, \
            "{\"status\": \"" status "\"}" \
    }

const struct command incident_commands[] = {
    {"incidents", "List incidents, newest first.", "GET", "/v1/incidents",
     ARGUMENTS({"--status", "status", TEXT, "active, all_clear, closed or cancelled"},
               {"--current", "current", SWITCH, "only those with an event in the last 24 hours"},
               PAGE_OPTIONS, DRILL_OPTION),
     show_incidents},
    {"incident declare", "Declare an incident.", "POST", "/v1/incidents",
     ARGUMENTS({"NAME", "name", WORDS, ""}, DRILL_OPTION, THEN(facts)), show_summary},
    {"incident show", "Show an incident, its duties and its positions.", "GET", ONE,
     ARGUMENTS(WHICH_INCIDENT), show_incident},
    {"incident update", "Change an incident's name, estimate or level.", "PATCH", ONE,
     ARGUMENTS(WHICH_INCIDENT, {"--name", "name", TEXT, "the old one still finds it"}, THEN(facts)),
     show_summary},
    STATUS_COMMAND("all-clear", "The scene is empty. Patients may still be on the road.", "all_clear"),
    STATUS_COMMAND("close", "The incident is over.", "closed"),
    STATUS_COMMAND("cancel", "It was no incident after all.", "cancelled"),
    STATUS_COMMAND("reopen", "Make it active again.", "active"),
    {"incident merge", "Make one incident of two. This can't be undone.", "POST", ONE "/merge",
     ARGUMENTS(WHICH_INCIDENT, {"INTO", "into", INCIDENT, "the one that stays"}, AT_OPTION), show_summary},
    {"plan", "Show the county plan.", "GET", "/v1/plan", NULL, show_plan},
    {"duty", "Tick a duty.", "PATCH", ONE "/duties/{duty}",
     ARGUMENTS(WHICH_INCIDENT, {"DUTY", "duty", TEXT, "as \"incident show\" lists it"},
               {"--undo", "done", SWITCH_OFF, "take the tick back"}, AT_OPTION),
     show_duties, "{\"done\": true}"},
    {"position", "Say who holds a position, or tick its checklist.", "PATCH", ONE "/positions/{position}",
     ARGUMENTS(WHICH_INCIDENT, {"POSITION", "position", TEXT, "as \"plan\" lists it"},
               {"[HOLDER]", "holder", WORDS, "'' leaves it empty"},
               {"--check", "checklist", NAMED_YES_NO, "an item of its checklist"}, AT_OPTION),
     show_positions},
    {"note", "Add a note to an incident.", "POST", ONE "/notes",
     ARGUMENTS(WHICH_INCIDENT, {"TEXT", "text", WORDS, ""}, AT_OPTION), show_notes},
    {"notes", "List an incident's notes.", "GET", ONE "/notes", ARGUMENTS(WHICH_INCIDENT), show_notes},
    {"message", "Send a short message between the hospital and its units.", "POST", ONE "/messages",
     ARGUMENTS(WHICH_INCIDENT, {"TEXT", "text", WORDS, ""},
               {"--unit", "unit", TEXT, "the hospital: to this unit only; a unit: your own name"}, AT_OPTION),
     show_messages},
    {"messages", "List an incident's messages.", "GET", ONE "/messages",
     ARGUMENTS(WHICH_INCIDENT, {"--unit", "unit", TEXT, "only those that concern this unit"}), show_messages},
    {"request", "Ask for transport, staff, equipment or supplies.", "POST", ONE "/requests",
     ARGUMENTS(WHICH_INCIDENT, {"NUMBER", "quantity", NUMBER, ""},
               {"TYPE", "type", TEXT, "als, bls, air, bus, staff, equipment, supplies or other"},
               {"[ITEM]", "item", WORDS, "what is wanted, such as ventilators"}, THEN(request_parts)),
     show_requests},
    {"request update", "Record what became of a request.", "PATCH", ONE "/requests/{request}",
     ARGUMENTS(WHICH_INCIDENT, {"REQUEST", "request", TEXT, "its id"},
               {"[STATUS]", "status", TEXT, "asked, ordered, filled or cancelled"},
               {"--filled", "filled", NUMBER, "how many have come"}, {"--quantity", "quantity", NUMBER, ""},
               {"--eta", "eta", ETA, ""}, THEN(request_parts)),
     show_requests, .run = change_request},
    {"requests", "List an incident's requests.", "GET", ONE "/requests", ARGUMENTS(WHICH_INCIDENT),
     show_requests},
    {0},
};
