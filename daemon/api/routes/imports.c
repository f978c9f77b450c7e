/* Paper logs come back in. */
#include "api/details.h"
#include "api/problem.h"
#include "api/routes/handlers.h"
#include "api/routes/import_runs.h"
#include "api/running.h"
#include "api/slow.h"
#include "api/values.h"
#include "base/clock.h"
#include "base/memory.h"
#include "domain/vocabulary.h"
#include "formats/paper/log_remarks.h"
#include "formats/paper/paper_log.h"
#include "formats/sheets/grid.h"

#include <string.h>

static const struct member row_members[] = {
    {"patient", read_text},
    {"tag", read_tag},
    {"field_triage", read_colour},
    {"hospital_triage", read_colour},
    {"unit", read_label},
    {"location", read_text},
    {"outcome", read_word, .words = OUTCOMES},
    {"to", read_text},
    MORE(detail_members),
};

/* The same row, however it was spelled or saved. Identical rows are told apart by how many came before. */
static struct hex256 digest_of(const json_t *row, const json_t *entry, json_t *seen)
{
    static const char *const names[] = {"tag",           "field_triage", "age_years", "age_group",
                                        "complaint_key", "name_key",     "unit_key"};
    json_auto_t *facts = json_pack("[s?s?]", json_text(row, "at"), json_text(row, "arrived_at"));
    for (size_t i = 0; i < COUNT(names); i++)
        json_array_append(facts,
                          json_object_get(entry, names[i]) ? json_object_get(entry, names[i]) : json_null());
    auto_free char *text = json_write(facts);
    json_object_set_new(seen, text, json_integer(json_int(seen, text) + 1));
    auto_free char *numbered = xformat("%s%d", text, (int)json_int(seen, text));
    return secret_digest_text(numbered);
}

static void take_future_as_now(const struct call *call, struct paper_log *log, json_t *row)
{
    static const char *const times[] = {"at", "arrived_at", "departed_at"};
    if (json_time(row, "near") > call->received_at)
        json_set_text(row, "near", clock_format(call->received_at).text);
    bool ahead = false;
    for (size_t i = 0; i < COUNT(times); i++) {
        if (json_time(row, times[i]) > call->received_at + 2 * MINUTE) {
            json_set_text(row, times[i], clock_format(call->received_at).text);
            ahead = true;
        }
    }
    if (ahead)
        paper_log_warn(log, WARNING_CLOCK_AHEAD, (size_t)json_int(row, "row") - 1, -1,
                       "is in the future, and is taken as now; check the date");
}

/* Replaces what was typed by an entry, as a notification's would be read. */
static void read_row(const struct call *call, struct paper_log *log, json_t *row, json_t *seen)
{
    json_auto_t *warnings = json_array();
    json_t *unread = json_object_get(row, "unread"), *warning;
    struct reading reading = {"", NULL, unread, warnings, .from_text = true, .now = call->received_at};
    json_t *entry = members_read(row_members, json_object_get(row, "members"), &reading);
    size_t i;
    json_array_foreach (warnings, i, warning) {
        const char *member = json_text(warning, "pointer") + 1;
        const json_t *place = json_object_getn(json_object_get(row, "columns"), member, strcspn(member, "/"));
        int column = place ? (int)json_integer_value(place) : -1;
        json_array_append(log->warnings, paper_log_locate(warning, (size_t)json_int(row, "row") - 1, column));
    }
    details_flatten(entry, false);
    if (json_object_size(unread))
        json_object_set(entry, "unread", unread);
    json_set_text(row, "digest", digest_of(row, entry, seen).text);
    take_future_as_now(call, log, row);
    json_object_set_new(row, "entry", entry);
    json_object_del(row, "members");
    json_object_del(row, "unread");
    json_object_del(row, "columns");
}

static void store_log(struct call *call, struct paper_log *log)
{
    json_auto_t *seen = json_object();
    for (size_t i = 0; i < json_array_size(log->rows); i++)
        read_row(call, log, json_array_get(log->rows, i), seen);
    json_object_set(call->kept, "rows", log->rows);
    json_object_set_new(
        call->kept, "remarks",
        json_pack("{sO sO sO}", "skipped", log->skipped, "warnings", log->warnings, "mapping", log->mapping));
    import_runs_begin(call);
}

static struct paper_log_choices choices_in(const json_t *query)
{
    const json_t *heading_row = json_object_get(query, "heading_row");
    return (struct paper_log_choices){
        json_text(query, "sheet"),
        heading_row && !json_integer_value(heading_row) ? PAPER_LOG_NO_HEADINGS
                                                        : (int)json_integer_value(heading_row),
        json_text(query, "columns"),
        json_text(query, "skip"),
        json_text(query, "include"),
        !json_text(query, "date_order")                  ? ORDER_UNKNOWN
        : json_text_is(query, "date_order", "day_first") ? DAY_FIRST
                                                         : MONTH_FIRST,
    };
}

/* A page needs the mapping most when the log can't be imported as it is. */
static void explain_errors(struct call *call, const struct paper_log *log)
{
    json_auto_t *answer =
        json_pack("{si si s[] sO sO sO sO}", "created", 0, "matched", 0, "patients", "skipped", log->skipped,
                  "warnings", log->warnings, "mapping", log->mapping, "errors", log->errors);
    call_respond(call, 200, answer);
}

static void read_log(struct call *call)
{
    const struct settings *settings = running_settings();
    const struct buffer *file = http_body(call->http);
    struct paper_log_setting setting = {
        settings->hospital.id,
        settings->hospital.name,
        json_time(call->kept, "date"),
        json_time(call->kept, "declared_at"),
        call->received_at,
        date_order_in(settings->time_zone),
        choices_in(call->kept),
        .quotes_cells = json_flag(call->kept, "explain"),
    };
    struct paper_log log;
    const char *why = paper_log_read(buffer_text(file), file->length, &setting, &log);
    if (why) {
        call_refuse(call, "invalid", "Nothing was imported: %s. Send a CSV, TSV or xlsx file as the body.",
                    why);
    } else if (json_array_size(log.rows) > PAPER_LOG_MOST_ROWS) {
        call_refuse(call, "too_large",
                    "Nothing was imported: a log may have 5,000 patients. Split the file.");
    } else if (json_array_size(log.errors) && json_flag(call->kept, "explain")) {
        explain_errors(call, &log);
    } else if (json_array_size(log.errors)) {
        auto_free char *detail =
            xformat("Nothing was imported: %s.", json_text(json_array_get(log.errors, 0), "detail"));
        problem_respond(call->http, "invalid", detail, log.errors);
    } else {
        store_log(call, &log);
    }
    paper_log_free(&log);
}

static void found_incident(struct call *call, int status, json_t *incident)
{
    (void)status;
    json_object_set(call->kept, "declared_at", json_object_get(incident, "declared_at"));
    slow_run_paper(call, read_log);
}

static char *read_date(const struct member *member, json_t *value, json_t *out, struct reading *reading)
{
    (void)reading;
    int64_t midnight;
    if (!json_is_string(value) || !clock_parse_date(json_string_value(value), 0, &midnight) ||
        json_string_value(value)[0] != '2')
        return xstrdup("must be a date such as 2026-03-07");
    return member_set(member, out, json_string(clock_format(midnight + 12 * HOUR).text));
}

void imports_create(struct call *call)
{
    static const char *const orders[] = {"month_first", "day_first", NULL};
    static const struct member query[] = {
        {"date", read_date},
        {"dry_run", read_boolean},
        {"explain", read_boolean},
        {"sheet", read_text},
        {"heading_row", read_integer, .max = GRID_ROWS},
        {"columns", read_text},
        {"skip", read_text},
        {"include", read_text},
        {"date_order", read_word, .words = orders},
        {0},
    };
    call->kept = call_read_upload(call, query);
    call->finish = found_incident;
    if (json_flag(call->kept, "explain") && !json_flag(call->kept, "dry_run"))
        call_refuse_member(call, "invalid", "/explain", "is only for a dry run");
    else if (call->kept)
        call_query(call, "incident", call->path);
}
