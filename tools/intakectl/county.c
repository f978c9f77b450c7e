/* The county's report, the checklist, its findings, and the transport log's header. */
#include "base/memory.h"
#include "client.h"
#include "lookup.h"
#include "show.h"

// clang-format off
#define BY_COLOUR \
    {"RED", "by_triage.red"}, {"YELLOW", "by_triage.yellow"}, {"GREEN", "by_triage.green"}, \
    {"GRAY", "by_triage.gray"}, {"BLACK", "by_triage.black"}, {"NO COLOR", "by_triage.unknown"}, {"ALL", "patients"}
// clang-format on

static void show_notes(const json_t *answer)
{
    for (size_t i = 0; i < json_array_size(json_object_get(answer, "notes")); i++)
        print_line(json_array_get(json_object_get(answer, "notes"), i), "NOTE: {detail}");
}

static char *cell_destination(const json_t *destination, const char *member)
{
    auto_free char *name = cell_text(destination, member);
    return xformat("%s%s", name, json_text_is(destination, "known_from", "log") ? " (LOG ONLY)" : "");
}

static char *cell_outcomes(const json_t *destination, const char *member)
{
    struct buffer words = {0};
    size_t i;
    json_t *line;
    json_array_foreach (json_object_get(destination, member), i, line)
        buffer_format(&words, "%s%s: %d", i ? "; " : "", json_text(line, "text"),
                      (int)json_int(line, "patients"));
    return buffer_take(&words);
}

static char *cell_any_places(const json_t *hospital, const char *member)
{
    return json_is_object(json_object_get(hospital, member)) ? cell_places(hospital, member) : xstrdup("");
}

static void show_destinations(const json_t *report)
{
    json_t *all = json_copy(json_object_get(report, "hospitals")),
           *scene = json_copy(json_object_get(report, "scene"));
    json_auto_t *part = json_pack("{so}", "all", all);
    json_array_extend(all, json_object_get(report, "other_destinations"));
    json_set_text(scene, "name", "Not transported");
    json_array_append_new(all, scene);
    table_print_part(part, "all", "By destination",
                     COLUMNS({"DESTINATION", "name", cell_destination}, BY_COLOUR,
                             {"OUTCOMES", "outcomes", cell_outcomes}));
}

static void show_county(const json_t *report)
{
    table_print_sheet(report, COLUMNS({"Incident", "incident.name"}, {"DRILL", "incident.drill"},
                                      {"Status", "incident.status"}, {"Level", "incident.plan_level"},
                                      {"As of", "as_of", cell_dated}, {"Patients", "patients"},
                                      {"  by color", "by_triage"}, {"  how they came", "by_origin"}));
    show_notes(report);
    show_destinations(report);
    table_print_part(report, "outcomes", "By outcome", COLUMNS({"OUTCOME", "text"}, BY_COLOUR));
    table_print_part(report, "hospitals", "Load against what was offered",
                     COLUMNS({"HOSPITAL", "name", cell_destination}, {"SENT", "sent"}, {"ARRIVED", "arrived"},
                             {"LOAD", "load", cell_places}, {"OFFERED", "offered", cell_any_places},
                             {"OVER", "over", cell_any_places}, {"OFFER FROM", "offered_source"}));
}

static char *cell_finding_status(const json_t *finding, const char *member)
{
    return json_flag(finding, "overdue") ? xstrdup("OVERDUE") : cell_text(finding, member);
}

static const struct column finding_columns[] = {{"ID", "id", cell_id},
                                                {"INCIDENT", "incident_name"},
                                                {"DUE", "due"},
                                                {"STATUS", "status", cell_finding_status},
                                                {"OWNER", "owner"},
                                                {"FINDING", "text"},
                                                {0}};

static void show_findings(const json_t *answer)
{
    if (json_object_get(answer, "findings"))
        table_print(json_object_get(answer, "findings"), finding_columns, "No findings.");
    else
        table_print_items(answer, "findings", finding_columns);
}

static json_t *change_finding(const struct command *command, json_t *members)
{
    json_auto_t *drill = command_take(members, "drill");
    const char *id = json_text(members, "id");
    if (!lookup_is_id(id, WHOLE_ID))
        json_object_set_new(members, "id",
                            lookup_short_id(drill ? "/v1/region/findings?drill=true" : "/v1/region/findings",
                                            "findings", id));
    return command_send(command, members);
}

static char *cell_answer(const json_t *question, const char *member)
{
    if (!json_text(question, "source"))
        return xstrdup(json_flag(question, "applies") ? "?" : "n/a");
    return xformat("%s%s", json_flag(question, member) ? "yes" : "no",
                   json_text_is(question, "source", "log") ? ", by the log" : "");
}

void show_checklist(const json_t *review)
{
    table_print_sheet(review, COLUMNS({"Date", "date", cell_dated}, {"Commander", "commander"},
                                      {"Location", "location"}, {"Level", "level"}, {"Patients", "patients"},
                                      {"Due", "due_at"}, {"Deviations", "deviations"}));
    show_notes(review);
    table_print_part(review, "questions", "Checklist",
                     COLUMNS({"POINT", "id"}, {"ANSWER", "answer", cell_answer}, {"WHAT", "text"}));
    table_print_part(review, "findings", "Findings", finding_columns);
}

static char *cell_or_blank(const json_t *header, const char *member)
{
    return json_text(header, member) ? cell_text(header, member) : xstrdup("(blank)");
}

static void show_log_header(const json_t *header)
{
    table_print_sheet(header, COLUMNS({"Base", "base", cell_or_blank},
                                      {"Field form number", "field_form_number", cell_or_blank},
                                      {"MD/MICN", "md_micn", cell_or_blank},
                                      {"Paramedic/EMT", "paramedic_emt", cell_or_blank}));
}

const struct argument checklist_arguments[] = {
    WHICH_INCIDENT,
    {"--answer", "answers", NAMED_YES_NO, "to a point"},
    {"--commander", "commander", TEXT, ""},
    {"--deviations", "deviations", TEXT, "how and why the response departed from the plan"},
    {0},
};

// clang-format off
#define NAMED_INCIDENT(word) {word, "incident", INCIDENT, "its name or id"}
#define OWNER_AND_DUE {"--owner", "owner", TEXT, "who will see to it"}, {"--due", "due", TEXT, "YYYY-MM-DD"}
// clang-format on

const struct command county_commands[] = {
    {"region report", "Show the county's report, or export it as a situation report.", "GET",
     "/v1/region/report", ARGUMENTS(NAMED_INCIDENT("INCIDENT"), FILE_OPTIONS("csv, xlsx or html")),
     show_county, .run = command_list_or_export},
    {"region checklist", "Show or fill in the after-action checklist.", "GET",
     "/v1/region/review?incident={id}", checklist_arguments, show_checklist, .run = command_read_or_change},
    {"region findings", "List what reviews have found.", "GET", "/v1/region/findings",
     ARGUMENTS(NAMED_INCIDENT("[INCIDENT]"), {"--status", "status", TEXT, "open, done or dropped"},
               DRILL_OPTION),
     show_findings},
    {"region finding add", "Record a finding, with its owner and due date.", "POST", "/v1/region/findings",
     ARGUMENTS(NAMED_INCIDENT("INCIDENT"), {"TEXT", "text", WORDS, ""}, OWNER_AND_DUE), show_findings},
    {"region finding change", "Change a finding, or close it.", "PATCH", "/v1/region/findings/{id}",
     ARGUMENTS({"ID", "id", TEXT, "from intakectl region findings"},
               {"--status", "status", TEXT, "open, done or dropped"}, {"--text", "text", TEXT, ""},
               OWNER_AND_DUE, DRILL_OPTION),
     show_findings, .run = change_finding},
    {"region header", "Show or fill in the lines above the transport log.", "GET",
     "/v1/region/log-header?incident={id}",
     ARGUMENTS(WHICH_INCIDENT, {"--base", "base", TEXT, "if not this hospital"},
               {"--form-number", "field_form_number", TEXT, "the field form's"},
               {"--md-micn", "md_micn", TEXT, "who took the calls"},
               {"--paramedic-emt", "paramedic_emt", TEXT, "who made them"}),
     show_log_header, .run = command_read_or_change},
    {0},
};
