#include "formats/paper/log_tables.h"

#include "base/memory.h"
#include "base/text.h"
#include "formats/paper/log_headings.h"
#include "formats/paper/log_mapping.h"
#include "formats/paper/log_remarks.h"
#include "formats/paper/written_words.h"

#include <stdlib.h>
#include <string.h>

static void free_table(struct log_table *table)
{
    for (int column = 0; column < GRID_COLUMNS; column++) {
        free(table->columns[column].heading);
        free(table->columns[column].lone_words);
    }
    json_decref(table->places);
    free(table->signature);
    free(table);
}

void log_free_tables(struct log_reading *reading)
{
    for (size_t i = 0; i < reading->table_count; i++)
        free_table(reading->tables[i]);
}

static void read_heading(const struct log_reading *reading, struct log_table *table, int column,
                         bool two_rows)
{
    size_t row = (size_t)table->headings;
    struct log_column *out = &table->columns[column];
    auto_free char *upper = paper_cell(reading, row, column);
    auto_free char *lower = two_rows ? paper_cell(reading, row + 1, column) : xstrdup("");
    if (!*lower || !strcmp(lower, upper)) {
        out->heading = xstrdup(upper);
        out->meanings = log_heading_meanings(upper);
        return;
    }
    auto_free char *spanning =
        text_trim(log_upper_heading(json_array_get(reading->grid, row), (size_t)column));
    out->heading = xformat("%s%s%s", spanning, *spanning ? " " : "", lower);
    out->meanings = log_subheading_meanings(spanning, lower);
}

static struct log_table *new_table(const struct log_reading *reading, int row, bool two_rows)
{
    struct log_table *table = xalloc(sizeof *table);
    struct buffer signature = {0};
    table->headings = row;
    memset(table->column_of, -1, sizeof table->column_of);
    for (int column = 0; column < GRID_COLUMNS; column++) {
        read_heading(reading, table, column, two_rows);
        if (!*table->columns[column].heading)
            continue;
        auto_free char *key = text_search_key(table->columns[column].heading);
        buffer_format(&signature, "%d%s ", column, key);
        table->width = column + 1;
    }
    table->signature = buffer_take(&signature);
    return table;
}

/* A new table, or the one that has these headings already. Steps to the last row of the headings. */
static struct log_table *table_at(struct log_reading *reading, size_t *row)
{
    bool two_rows =
        log_is_subheadings(json_array_get(reading->grid, *row), json_array_get(reading->grid, *row + 1)) &&
        !reading->rows[*row + 1].include;
    struct log_table *table = new_table(reading, (int)*row, two_rows), *known = NULL;
    for (size_t i = 0; i < reading->table_count && reading->tables[i]; i++)
        known = strcmp(reading->tables[i]->signature, table->signature) ? known : reading->tables[i];
    if (!known && reading->table_count == MOST_TABLES) {
        paper_log_error(reading->log, *row, -1, "begins one table too many; split the file");
        known = reading->tables[0];
    }
    if (known) {
        free_table(table);
        table = known;
    } else {
        reading->tables[reading->table_count++] = table;
    }
    reading->rows[*row] = reading->rows[*row + two_rows] = (struct log_row){table, ROW_HEADINGS};
    *row += two_rows;
    return table;
}

static bool begins_table(const struct log_reading *reading, size_t row, int first)
{
    const json_t *cells = json_array_get(reading->grid, row);
    if (reading->rows[row].include || reading->rows[row].skip)
        return false;
    return (first >= 0 && json_equal(cells, json_array_get(reading->grid, (size_t)first))) ||
           log_heading_score(cells, true);
}

static bool is_bare_time(const struct log_column *column)
{
    auto_free char *words = words_of(column->heading);
    auto_free char *core = words_without(words, " date 24 24h 24hr h hr hrs hour hh mm hhmm military ");
    return !column->chosen && column->meanings.first == COLUMN_NOTIFIED && !strcmp(core, "time");
}

static bool is_out(const struct log_column *column)
{
    return !column->chosen && column->meanings.first == COLUMN_NOTIFIED && !column->meanings.second &&
           log_heading_says_out(column->heading);
}

static int count_meaning(const struct log_table *table, enum meaning meaning)
{
    int count = 0;
    for (int column = 0; column < table->width; column++)
        count += table->columns[column].meanings.first == meaning ||
                 table->columns[column].meanings.second == meaning;
    return count;
}

static void assume(struct log_reading *reading, struct log_table *table, int column, enum meaning meaning)
{
    table->columns[column].meanings = (struct meanings){meaning};
    paper_log_warn(reading->log, WARNING_VALUE_ASSUMED, (size_t)table->headings, column,
                   "is taken as when the patient %s; change the mapping if it is when the crew called",
                   meaning == COLUMN_ARRIVED ? "arrived" : "left the ED");
}

/* "Time" and "Time out" are the crew's in a log of ambulances, and the ED's in a log of dispositions. */
static void settle_times(struct log_reading *reading, struct log_table *table)
{
    bool of_crews = count_meaning(table, COLUMN_UNIT) || count_meaning(table, COLUMN_DESTINATION);
    for (int column = table->width - 1; column >= 0; column--) {
        struct log_column *here = &table->columns[column];
        enum meaning before = column ? here[-1].meanings.first : COLUMN_UNKNOWN;
        bool leaving = count_meaning(table, COLUMN_DEPARTED), arriving = count_meaning(table, COLUMN_ARRIVED);
        bool another = count_meaning(table, COLUMN_NOTIFIED) > 1;
        if (!leaving && ((is_out(here) && another) ||
                         (is_bare_time(here) && before == COLUMN_OUTCOME && (another || arriving))))
            here->meanings = (struct meanings){COLUMN_DEPARTED};
        else if (!leaving && !of_crews && !arriving &&
                 ((is_out(here) && count_meaning(table, COLUMN_OUTCOME)) ||
                  (is_bare_time(here) && before == COLUMN_OUTCOME)))
            assume(reading, table, column, COLUMN_DEPARTED);
        else if (is_bare_time(here) && leaving && !arriving && !of_crews)
            assume(reading, table, column, COLUMN_ARRIVED);
    }
    /* "Arrival date" and then "Time". */
    for (int column = 1; column < table->width; column++) {
        struct log_column *here = &table->columns[column];
        if (is_bare_time(here) && here[-1].meanings.first == COLUMN_DATE &&
            strcasestr(here[-1].heading, "arriv") && !count_meaning(table, COLUMN_ARRIVED))
            here->meanings = (struct meanings){COLUMN_ARRIVED};
    }
}

/* Next to the columns of colors, "Deceased" is one of them. */
static void settle_black(struct log_table *table)
{
    for (int column = 1; column < table->width; column++) {
        struct log_column *here = &table->columns[column];
        if (!here->chosen && here->meanings.first == COLUMN_DIED && here[-1].meanings.first >= COLUMN_RED &&
            here[-1].meanings.first <= COLUMN_GRAY)
            here->meanings.first = COLUMN_BLACK;
    }
}

static int rank_of(const struct log_column *column)
{
    return column->chosen ? 3 : column->meanings.sure ? 2 : column->meanings.second == COLUMN_UNKNOWN;
}

static int rival_of(const struct log_table *table, struct meanings meanings)
{
    int first = meanings.first == COLUMN_NUMBER ? -1 : table->column_of[meanings.first];
    return first >= 0 ? first : table->column_of[meanings.second];
}

/* Each meaning gets one column: the chosen one, or the one with the surest heading. */
static void assign_columns(struct log_reading *reading, struct log_table *table)
{
    for (int rank = 3; rank >= 0; rank--) {
        for (int column = 0; column < table->width; column++) {
            struct log_column *here = &table->columns[column];
            if (rank_of(here) != rank || here->meanings.first <= COLUMN_IGNORED)
                continue;
            int rival = rival_of(table, here->meanings);
            if (rival >= 0 && rank >= 2 && rank_of(&table->columns[rival]) == rank && !table->is_tally)
                paper_log_error(reading->log, (size_t)(table->headings < 0 ? 0 : table->headings), column,
                                rank == 3 ? "is given the same meaning as an earlier column; change one"
                                          : "means the same as an earlier heading; rename or remove one, or "
                                            "change the mapping");
            /* Of "Age/Sex" beside "Age", the sex is still wanted. */
            enum meaning spare =
                table->column_of[here->meanings.first] < 0 ? here->meanings.first : here->meanings.second;
            if (rival < 0)
                paper_assign(table, column, here->meanings);
            else if (spare && table->column_of[spare] < 0)
                table->column_of[spare] = column;
            else if (rank < 3)
                here->meanings = (struct meanings){0};
        }
    }
}

static bool names_patients(const struct log_table *table)
{
    return count_meaning(table, COLUMN_TAG) || count_meaning(table, COLUMN_NAME) ||
           count_meaning(table, COLUMN_LAST_NAME) || count_meaning(table, COLUMN_MRN);
}

/* "Triage category, Number". A log that names nobody is still one of patients if it has their details. */
static bool is_tally(const struct log_table *table, bool beside_names)
{
    int details = 0;
    bool counts = false, after_colour = false;
    for (int column = 0; column < table->width; column++) {
        const struct log_column *here = &table->columns[column];
        enum meaning meaning = here->meanings.first;
        auto_free char *words = words_of(here->heading);
        if (here->chosen)
            return false;
        counts = counts || (after_colour && meaning == COLUMN_NUMBER) ||
                 words_overlap(words, " count total totals qty quantity patients victims ");
        after_colour = after_colour || meaning == COLUMN_COLOUR;
        details += meaning == COLUMN_NOTIFIED || meaning == COLUMN_UNIT || meaning == COLUMN_AGE ||
                   meaning == COLUMN_SEX || meaning == COLUMN_COMPLAINT || meaning == COLUMN_BIRTH_DATE;
    }
    if (names_patients(table))
        return false;
    return beside_names ? counts || details < 2 : counts && !details && !count_meaning(table, COLUMN_ARRIVED);
}

static void settle_tables(struct log_reading *reading)
{
    bool any_names = false, is_first = true;
    log_choose_columns(reading);
    for (size_t i = 0; i < reading->table_count; i++)
        any_names = any_names || names_patients(reading->tables[i]);
    for (size_t i = 0; i < reading->table_count; i++) {
        struct log_table *table = reading->tables[i];
        table->is_tally = (i || !reading->setting->choices.heading_row) && is_tally(table, any_names);
        if (!table->is_tally && !is_first)
            paper_log_warn(reading->log, WARNING_VALUE_ASSUMED, (size_t)table->headings, -1,
                           "is taken as the headings of another table, with columns of its own");
        is_first = is_first && table->is_tally;
        if (!table->is_tally)
            settle_times(reading, table);
        settle_black(table);
        assign_columns(reading, table);
    }
}

bool log_find_tables(struct log_reading *reading)
{
    int chosen = reading->setting->choices.heading_row;
    int first = chosen > 0 ? chosen - 1 : chosen ? -1 : log_find_headings(reading->grid);
    if ((first < 0 && !chosen) || first >= (int)reading->row_count)
        return false;
    struct log_table *table = NULL;
    if (first < 0)
        table = reading->tables[reading->table_count++] = new_table(reading, -1, false);
    for (size_t row = first < 0 ? 0 : (size_t)first; row < reading->row_count; row++) {
        if (!table || begins_table(reading, row, first)) {
            table = table_at(reading, &row);
            continue;
        }
        reading->rows[row].table = table;
        reading->rows[row].kind = ROW_OTHER;
        for (int column = table->width; column < paper_width(reading, row); column++)
            table->width = *grid_cell(reading->grid, row, (size_t)column) ? column + 1 : table->width;
    }
    settle_tables(reading);
    return true;
}
