#include "formats/paper/log_sheet.h"

#include "base/memory.h"
#include "base/text.h"
#include "formats/paper/log_dates.h"
#include "formats/paper/log_destination.h"
#include "formats/paper/log_letters.h"
#include "formats/paper/log_mapping.h"
#include "formats/paper/log_patient.h"
#include "formats/paper/log_remarks.h"
#include "formats/paper/log_rows.h"
#include "formats/paper/log_tables.h"
#include "formats/paper/log_values.h"
#include "formats/paper/written_words.h"

#include <stdlib.h>
#include <string.h>

/* A quote that is never closed makes one cell of all the rows after it. A ditto mark that was typed straight
 * into the file opens one too, and the next such mark closes it. */
static void check_quotes(struct log_reading *reading, size_t row)
{
    const json_t *cells = json_array_get(reading->grid, row);
    size_t width = (size_t)paper_width(reading, (size_t)reading->rows[row].table->headings);
    for (size_t column = 0; column < json_array_size(cells); column++) {
        const char *text = json_string_value(json_array_get(cells, column)), *line = strchr(text, '\n');
        size_t separators = 0;
        for (; line && *line; line++)
            separators += *line == reading->separator;
        if (*text && *text == reading->separator)
            paper_log_error(
                reading->log, row, (int)column,
                "has a lone quote that swallows the cells after it; for a ditto mark, write ditto");
        else if (separators && separators + 1 >= width)
            paper_log_error(reading->log, row, (int)column,
                            "opens a quote that swallows the rows below; close it, or remove it");
    }
}

/* A clerk may write an ambulance's destination only once, and a spreadsheet saves a merged cell that way. */
static bool follows_other_hospital(const struct log_reading *reading, size_t row)
{
    while (row-- && reading->rows[row].kind != ROW_PATIENT)
        continue;
    return row < reading->row_count && reading->rows[row].elsewhere;
}

static bool is_for_us(struct log_reading *reading, size_t row)
{
    auto_free char *text = paper_fact(reading, row, COLUMN_DESTINATION);
    enum destination destination = log_destination(reading->setting, text);
    int column = paper_column(reading, row, COLUMN_DESTINATION);
    if (destination == DESTINATION_ALIKE)
        paper_log_warn(reading->log, WARNING_ROW_SKIPPED, row, column,
                       "resembles this hospital, but the row is skipped; if it is ours, write \"%s\"",
                       reading->setting->hospital_name);
    bool doubtful = !*text && column >= 0 && follows_other_hospital(reading, row);
    if (doubtful)
        paper_log_warn(reading->log, WARNING_VALUE_ASSUMED, row, column,
                       "is blank below another hospital, and is taken as this one; leave the row out if they "
                       "went there too");
    reading->rows[row].elsewhere = doubtful || destination > DESTINATION_OURS;
    return destination <= DESTINATION_OURS;
}

static const char *reason_to_skip(struct log_reading *reading, size_t row)
{
    static const char *const never_came[] = {"cancelled", "canceled", "diverted", "merged", NULL};
    const struct log_row *here = &reading->rows[row];
    if (here->skip)
        return "it was left out by choice";
    if (here->include)
        return NULL;
    if (here->kind != ROW_PATIENT)
        return here->table->is_tally ? "it belongs to a table of totals" : "it does not describe a patient";
    auto_free char *status = paper_fact(reading, row, COLUMN_STATUS);
    if (text_index(never_came, status) >= 0)
        return "its status says that they did not come";
    return is_for_us(reading, row) ? NULL : "its destination is another hospital";
}

static void read_row(struct log_reading *reading, size_t row)
{
    struct log_row *here = &reading->rows[row];
    if (here->kind == ROW_TITLE && here->include)
        paper_log_error(reading->log, row, -1, "is above the headings, so it can't be included");
    if (here->kind == ROW_DATE && !here->skip)
        log_read_date_line(reading, row);
    if (here->kind != ROW_PATIENT && here->kind != ROW_OTHER)
        return;
    check_quotes(reading, row);
    const char *reason = reason_to_skip(reading, row);
    if (reason)
        log_leave_out(reading, reading->log->skipped, row, reason);
    else
        json_array_append_new(reading->log->rows, log_read_patient(reading, row));
}

static void read_tables(struct log_reading *reading)
{
    bool only_totals = true;
    log_sort_rows(reading);
    log_find_keys(reading);
    for (size_t i = 0; i < reading->table_count; i++) {
        only_totals = only_totals && reading->tables[i]->is_tally;
        if (!reading->tables[i]->is_tally)
            log_weigh_values(reading, reading->tables[i]);
        else
            reading->tables[i]->places = json_object();
    }
    if (only_totals)
        paper_log_refuse(
            reading->log, "/heading_row",
            "it has only totals, and no table of patients; if it has one, give the row of its headings");
    log_find_date(reading);
    for (size_t row = 0;
         row < reading->row_count && json_array_size(reading->log->rows) <= PAPER_LOG_MOST_ROWS; row++)
        read_row(reading, row);
    if (reading->row_count >= GRID_ROWS)
        paper_log_error(reading->log, reading->row_count - 1, -1,
                        "is further down than a log may go; split the file");
}

size_t log_read_sheet(json_t *sheet, char separator, const struct paper_log_setting *setting,
                      struct paper_log *log)
{
    json_auto_t *keys = json_array();
    struct log_reading reading = {setting,   log,         sheet, json_object_get(sheet, "grid"),
                                  separator, .keys = keys};
    reading.row_count = json_array_size(reading.grid);
    reading.rows = xalloc((reading.row_count + 1) * sizeof *reading.rows);
    log_choose_rows(&reading);
    if (log_find_tables(&reading))
        read_tables(&reading);
    else if (setting->choices.heading_row)
        paper_log_refuse(log, "/heading_row", "it has only %zu rows, so its headings can't be in row %d",
                         reading.row_count, setting->choices.heading_row);
    else
        paper_log_refuse(
            log, "/heading_row",
            "it has no row of headings, such as TAG, COLOR, AMBULANCE and TIME; if it has others, "
            "give their row and what each column means");
    log_show_mapping(&reading);
    log_free_tables(&reading);
    size_t patients = 0;
    for (size_t row = 0; row < reading.row_count; row++)
        patients += reading.rows[row].kind == ROW_PATIENT;
    free(reading.rows);
    return patients;
}
