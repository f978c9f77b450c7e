#include "formats/paper/log_mapping.h"

#include "base/memory.h"
#include "base/text.h"
#include "formats/paper/log_remarks.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

enum {
    LONGEST_QUOTE = 100
};

static void choose_rows(struct log_reading *reading, const char *list, bool skip)
{
    while (list && *(list += strspn(list, ", "))) {
        char *end;
        unsigned long first = strtoul(list, &end, 10),
                      last = *end == '-' ? strtoul(end + 1, &end, 10) : first;
        if (!isdigit((unsigned char)*list) || (*end && !strchr(", ", *end)) || !first || last < first ||
            first > reading->row_count) {
            paper_log_refuse(reading->log, skip ? "/skip" : "/include",
                             "%s must list rows from 1 to %zu, such as 7,9-12", skip ? "skip" : "include",
                             reading->row_count);
            return;
        }
        for (size_t row = first - 1; row < last && row < reading->row_count; row++) {
            reading->rows[row].skip = skip;
            reading->rows[row].include = !skip;
        }
        list = end;
    }
}

void log_choose_rows(struct log_reading *reading)
{
    choose_rows(reading, reading->setting->choices.include, false);
    choose_rows(reading, reading->setting->choices.skip, true);
}

static bool has_tags_or_names(const struct log_table *table)
{
    for (int column = 0; column < table->width; column++)
        if (table->columns[column].meanings.first == COLUMN_TAG ||
            table->columns[column].meanings.first == COLUMN_NAME)
            return true;
    return false;
}

/* With no row, the first that has tags or names: a summary may stand above it. */
static struct log_table *table_headed_in(const struct log_reading *reading, long row)
{
    for (size_t i = 0; i < reading->table_count; i++)
        if (row ? reading->tables[i]->headings == row - 1 : has_tags_or_names(reading->tables[i]))
            return reading->tables[i];
    return row ? NULL : reading->tables[0];
}

static void choose_column(struct log_reading *reading, struct log_table *usual, const char *choice)
{
    const char *rest = choice;
    int column = grid_take_column(&rest);
    char *end;
    long row = strtol(rest, &end, 10);
    struct log_table *table = row > 0 ? table_headed_in(reading, row) : usual;
    struct meanings meanings;
    if (column < 0 || row < 0 || !*end || !strchr("=:", *end) || !log_meanings_parse(end + 1, &meanings)) {
        auto_buffer struct buffer names = {0};
        for (enum meaning meaning = 0; meaning < MEANINGS; meaning++)
            buffer_join(&names, ", ", log_meaning_name(meaning));
        paper_log_refuse(
            reading->log, "/columns",
            "columns must be letters and meanings, such as D=arrived,E=age/sex. The meanings are %s",
            buffer_text(&names));
    } else if (!table) {
        paper_log_refuse(reading->log, "/columns", "columns names row %ld, which has no headings", row);
    } else if (column >= table->width) {
        paper_log_refuse(reading->log, "/columns", "columns names %.*s, but the table has only %d columns",
                         (int)(rest - choice), choice, table->width);
    } else {
        table->columns[column].meanings = meanings;
        table->columns[column].chosen = true;
    }
}

void log_choose_columns(struct log_reading *reading)
{
    auto_free char *list =
        xstrdup(reading->setting->choices.columns ? reading->setting->choices.columns : "");
    struct log_table *usual = table_headed_in(reading, 0);
    char *rest = NULL;
    for (char *choice = strtok_r(list, ", ", &rest); choice; choice = strtok_r(NULL, ", ", &rest))
        choose_column(reading, usual, choice);
}

static json_t *quote(const char *text)
{
    auto_free char *line = text_one_line(text);
    const char *end = line;
    for (int count = 0; count < LONGEST_QUOTE && *end; count++)
        text_next(&end);
    return json_sprintf("%.*s%s", (int)(end - line), line, *end ? "…" : "");
}

static char *row_text(const struct log_reading *reading, size_t row)
{
    struct buffer text = {0};
    for (int column = 0; column < paper_width(reading, row); column++) {
        auto_free char *cell = text_trim(grid_cell(reading->grid, row, (size_t)column));
        if (*cell)
            buffer_join(&text, " | ", cell);
    }
    return buffer_take(&text);
}

void log_leave_out(const struct log_reading *reading, json_t *list, size_t row, const char *reason)
{
    auto_free char *text = row_text(reading, row);
    if (*text)
        json_array_append_new(list, json_pack("{sI ss so*}", "row", (json_int_t)row + 1, "reason", reason,
                                              "text", reading->setting->quotes_cells ? quote(text) : NULL));
}

static json_t *column_shown(const struct log_reading *reading, const struct log_table *table, int column)
{
    const struct log_column *here = &table->columns[column];
    auto_free char *letters = grid_column_letters((size_t)column);
    auto_free char *meaning = log_meanings_name(here->meanings);
    return json_pack("{ss si so ss sb sb sb so*}", "column", letters, "heading_row", table->headings + 1,
                     "heading", quote(here->heading), "meaning", meaning, "chosen", here->chosen, "has_data",
                     here->example != NULL, "ask", here->in_doubt, "example",
                     reading->setting->quotes_cells && here->example ? quote(here->example) : NULL);
}

void log_show_mapping(const struct log_reading *reading)
{
    json_t *mapping = reading->log->mapping, *columns = json_list(mapping, "columns");
    for (size_t i = 0; i < reading->table_count; i++) {
        const struct log_table *table = reading->tables[i];
        if (!table->is_tally && !json_array_size(columns))
            json_object_set_new(mapping, "heading_row", json_integer(table->headings + 1));
        for (int column = 0; column < table->width && !table->is_tally; column++)
            if (*table->columns[column].heading || table->columns[column].example)
                json_array_append_new(columns, column_shown(reading, table, column));
    }
    for (size_t i = 0; i < json_array_size(reading->log->rows); i++)
        json_array_append(json_list(mapping, "rows"),
                          json_object_get(json_array_get(reading->log->rows, i), "row"));
    for (size_t row = 0; row < reading->row_count && row < 200 && reading->rows[row].kind == ROW_TITLE; row++)
        log_leave_out(reading, json_list(mapping, "titles"), row, "it is above the headings");
    auto_free char *date = reading->first_date.year ? date_text(reading->first_date) : NULL;
    json_set_text(mapping, "date", date);
    enum date_order order = reading->order ? reading->order : reading->birth_order;
    json_set_text(mapping, "date_order", !order ? NULL : order == DAY_FIRST ? "day_first" : "month_first");
}
