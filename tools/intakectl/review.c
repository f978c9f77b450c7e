/* After the incident: history, the report, forms and paper logs. */
#include "base/memory.h"
#include "client.h"
#include "show.h"

#include <errno.h>
#include <string.h>

static char *cell_spread(const json_t *row, const char *member)
{
    const json_t *spread = json_object_get(row, member);
    if (!json_is_object(spread))
        return xstrdup("no data");
    return xformat("median %.1f, p90 %.1f, of %d", json_number_value(json_object_get(spread, "median")),
                   json_number_value(json_object_get(spread, "p90")), (int)json_int(spread, "of"));
}

static char *cell_share(const json_t *row, const char *member)
{
    const json_t *share = json_object_get(row, member);
    return json_is_object(share)
               ? xformat("%d of %d", (int)json_int(share, "count"), (int)json_int(share, "of"))
               : xstrdup("no data");
}

static char *cell_never_came(const json_t *report, const char *member)
{
    return xformat("%d", (int)(json_int(report, member) - json_int(report, "on_the_way")));
}

static void show_expected(const json_t *report, bool on_the_way, const char *title)
{
    json_auto_t *part = json_object();
    size_t i;
    json_t *patient;
    json_array_foreach (json_object_get(report, "still_expected"), i, patient)
        if (json_flag(patient, "on_the_way") == on_the_way)
            json_array_append(json_list(part, "patients"), patient);
    table_print_part(part, "patients", title,
                     COLUMNS({"ID", "id", cell_id}, {"TAG", "tag"}, {"COLOUR", "triage", cell_colour},
                             {"UNIT", "unit"}, {"CALLED", "notified_at"}));
}

static void show_report(const json_t *report)
{
    table_print_sheet(
        report,
        COLUMNS({"Incident", "incident.name"}, {"DRILL", "incident.drill"}, {"Level", "incident.plan_level"},
                {"From", "from", cell_dated}, {"To", "to", cell_dated}, {"Arrived", "arrived"},
                {"  by colour", "by_triage"}, {"  unannounced", "unannounced"}, {"Diverted", "diverted"},
                {"On the way", "on_the_way"}, {"Never arrived", "never_arrived", cell_never_came},
                {"First arrival", "first_arrival_at"}, {"Last arrival", "last_arrival_at"},
                {"Peak in 15 min", "peak_15_min"}, {"Peak in 60 min", "peak_60_min"},
                {"Notice, min", "notice_minutes", cell_spread},
                {"Past the ETA, min", "eta_error_minutes", cell_spread},
                {"Offload, min", "offload_minutes", cell_spread}, {"Over-triage", "over_triage", cell_share},
                {"Under-triage", "under_triage", cell_share},
                {"Critical deaths", "critical_mortality", cell_share}, {"Outcomes", "outcomes"},
                {"Minutes over", "minutes_over_capacity"}));
    table_print_part(report, "polls", "Polls",
                     COLUMNS({"OPENED", "opened_at"}, {"STATE", "state"}, {"SECONDS", "seconds_to_answer"},
                             {"ANSWER", "answer"}));
    table_print_part(report, "by_unit", "Units",
                     COLUMNS({"UNIT", "unit"}, {"PATIENTS", "patients"}, {"ARRIVED", "arrived"},
                             {"DIVERTED", "diverted"}, {"NOTICE, MIN", "notice_minutes", cell_spread}));
    show_expected(report, true, "Still on the way");
    show_expected(report, false, "Announced, but never came");
    table_print_part(report, "timeline", "Timeline",
                     COLUMNS({"AT", "at"}, {"BY", "actor"}, {"WHAT", "text"}));
    print_line(report, "\nHead of the log: {log.seq}:{log.hash}");
}

static void show_totals(const json_t *answer)
{
    table_print(
        json_object_get(answer, "totals"),
        COLUMNS({"", "name"}, {"PATIENTS", "patients"}, {"ARRIVED", "arrived"}, {"RED", "by_triage.red"},
                {"YELLOW", "by_triage.yellow"}, {"GREEN", "by_triage.green"}, {"GRAY", "by_triage.gray"},
                {"BLACK", "by_triage.black"}, {"UNKNOWN", "by_triage.unknown"}, {"TRAUMA", "by_alert.trauma"},
                {"STEMI", "by_alert.stemi"}, {"STROKE", "by_alert.stroke"}, {"SEPSIS", "by_alert.sepsis"}),
        "No patients.");
}

static void show_moment(const json_t *moment)
{
    print_line(moment, "At {at}:");
    if (json_is_object(json_object_get(moment, "capacity")))
        show_capacity(json_object_get(moment, "capacity"));
    else
        puts("Nothing had been recorded yet.");
    show_polls(moment);
}

static json_t *write_form(const struct command *command, json_t *members)
{
    static const struct command blank = {.path = "/v1/forms/{form}"};
    return command_download(json_text(members, "id") ? command : &blank, members);
}

/* Each --column D=arrived as the API's "D=arrived,…". */
static void join_columns(json_t *members)
{
    json_auto_t *columns = command_take(members, "columns");
    auto_buffer struct buffer list = {0};
    const char *letters;
    json_t *meaning;
    json_object_foreach (columns, letters, meaning)
        buffer_format(&list, "%s%s=%s", list.length ? "," : "", letters,
                      json_is_string(meaning) ? json_string_value(meaning) : "");
    if (list.length)
        json_set_text(members, "columns", buffer_text(&list));
}

static json_t *import_log(const struct command *command, json_t *members)
{
    json_auto_t *name = command_take(members, "file");
    auto_buffer struct buffer file = {0};
    if (!buffer_add_file(&file, json_string_value(name)))
        fail(EXIT_USAGE, "cannot read the log: %s", strerror(errno));
    auto_free char *path = command_path(command, members);
    join_columns(members);
    client_expect_long_work();
    json_t *answer = client_upload(path, members, &file);
    if (json_flag(members, "dry_run"))
        fputs("A dry run: nothing is stored.\n", stderr);
    return answer;
}

static char *cell_place(const json_t *column, const char *member)
{
    return json_int(column, "heading_row")
               ? xformat("%s%d", json_text(column, member), (int)json_int(column, "heading_row"))
               : cell_text(column, member);
}

static char *cell_meaning(const json_t *column, const char *member)
{
    if (!json_text_is(column, member, "unread") || json_flag(column, "chosen"))
        return cell_text(column, member);
    return xstrdup(json_flag(column, "has_data") ? "NOT UNDERSTOOD" : "not understood, and empty");
}

/* A daemon of release 0.1.0 gives none. */
static void show_mapping(const json_t *mapping)
{
    if (!mapping)
        return;
    table_print_sheet(mapping, COLUMNS({"Sheet", "sheet"}, {"Headings in row", "heading_row"},
                                       {"First day", "date"}, {"Order of dates", "date_order"}));
    putchar('\n');
    table_print(json_object_get(mapping, "columns"),
                COLUMNS({"COLUMN", "column", cell_place}, {"HEADING", "heading"},
                        {"READ AS", "meaning", cell_meaning}),
                NULL);
    putchar('\n');
}

static void show_import(const json_t *answer)
{
    show_mapping(json_object_get(answer, "mapping"));
    table_print(json_object_get(answer, "patients"),
                COLUMNS({"TAG", "tag"}, {"COLOUR", "triage", cell_colour}, {"AGE", "age"}, {"UNIT", "unit"},
                        {"CALLED", "notified_at"}, {"ARRIVED", "arrived_at"}, {"OUTCOME", "outcome"},
                        {"LEFT", "departed_at"}, {"COMPLAINT", "complaint"}),
                NULL);
    for (size_t i = 0; i < json_array_size(json_object_get(answer, "skipped")); i++)
        print_line(json_array_get(json_object_get(answer, "skipped"), i), "Row {row} is skipped: {reason}.");
    print_line(answer, "{created} new, {matched} already known.");
}

#define ONE "/v1/incidents/{id}"
// clang-format off
#define WORDS_OPTION {"--words", "q", TEXT, "of a name, MRN or complaint"}
// clang-format on

const struct command review_commands[] = {
    {"report", "Show an incident's after-action report.", "GET", ONE "/report", ARGUMENTS(WHICH_INCIDENT),
     show_report},
    {"checklist", "Show or fill in the after-action checklist.", "GET", ONE "/review", checklist_arguments,
     show_checklist, .run = command_read_or_change},
    {"form", "Write a form: filled in, or with no incident blank.", "GET", ONE "/forms/{form}",
     ARGUMENTS({"FORM", "form", TEXT, "hics254, hics259, ics214 or transport-log"},
               {"[INCIDENT]", "id", INCIDENT, ""},
               {"--position", "position", TEXT, "for ics214: this position's log"},
               FILE_OPTIONS("csv, xlsx or html")),
     .run = write_form},
    {"export", "Write the patients of any search as a spreadsheet.", "GET", "/v1/patients",
     ARGUMENTS(FILE_OPTIONS("csv or xlsx"), WORDS_OPTION, THEN(patient_filters)), .run = command_download},
    {"totals", "Count patients by day, incident or unit.", "GET", "/v1/history/totals",
     ARGUMENTS({"BY", "by", TEXT, "day, incident or unit"}, WORDS_OPTION, THEN(patient_filters)),
     show_totals},
    {"capacity at", "Show the capacity and polls of a past moment.", "GET", "/v1/history/moment",
     ARGUMENTS({"TIME", "at", TIME, "14:02, or 2026-03-07T14:02"}, DRILL_OPTION), show_moment},
    {"import", "Take in a paper log that was typed up: CSV, TSV or xlsx.", "POST", ONE "/imports",
     ARGUMENTS(WHICH_INCIDENT, {"FILE", "file", TEXT, ""},
               {"--date", "date", TEXT, "YYYY-MM-DD, on which it begins"},
               {"--sheet", "sheet", TEXT, "of a workbook: its name or number"},
               {"--heading-row", "heading_row", NUMBER, "the row of the headings, or 0 for none"},
               {"--column", "columns", NAMED_TEXT, "what a column is: D=arrived, E=age/sex or F=ignore"},
               {"--skip", "skip", TEXT, "rows to leave out: 7,9-12"},
               {"--include", "include", TEXT, "rows to import that would be left out"},
               {"--date-order", "date_order", TEXT, "month_first or day_first, for 3/4/85"},
               {"--dry-run", "dry_run", SWITCH, "only show what it would do"}),
     show_import, .run = import_log},
    {0},
};
