#include "formats/paper/log_reading.h"

#include "base/memory.h"
#include "base/text.h"
#include "formats/paper/written_pairs.h"

#include <stdlib.h>

char *paper_cell(const struct log_reading *reading, size_t row, int column)
{
    const char *text = grid_cell(reading->grid, row, (size_t)column);
    auto_free char *plain = *text ? text_plain(text) : NULL;
    return text_trim(plain ? plain : "");
}

char *paper_cell_or_ditto(const struct log_reading *reading, size_t row, int column)
{
    static const char *const dittos[] = {"\"", "''", "”", "“", "〃", "ditto", "same", "same as above",
                                         "↓",  NULL};
    const struct log_table *table = reading->rows[row].table;
    char *text = text_trim(grid_cell(reading->grid, row, (size_t)column));
    for (size_t above = row; column != table->column_of[COLUMN_TAG] && above-- && above + 200 > row &&
                             text_index(dittos, text) >= 0;) {
        if (!paper_is_patient_of(reading, above, table))
            continue;
        free(text);
        text = text_trim(grid_cell(reading->grid, above, (size_t)column));
    }
    return text;
}

/* A keyboard for Chinese or Japanese types these in full width. Other cells are kept as they were typed. */
static bool holds_numbers(enum meaning meaning)
{
    return meaning <= COLUMN_ETA_MINUTES || meaning == COLUMN_GCS ||
           (meaning >= COLUMN_AGE_MONTHS && meaning <= COLUMN_BIRTH_DATE && meaning != COLUMN_AGE);
}

char *paper_fact(const struct log_reading *reading, size_t row, enum meaning meaning)
{
    int column = paper_column(reading, row, meaning);
    if (column < 0)
        return xstrdup("");
    struct meanings meanings = reading->rows[row].table->columns[column].meanings;
    auto_free char *cell = paper_cell_or_ditto(reading, row, column);
    auto_free char *first = NULL;
    auto_free char *second = NULL;
    if (meanings.second && *cell)
        written_pair(cell, meanings, &first, &second);
    const char *fact = !first ? cell : meaning == meanings.first ? first : second;
    return holds_numbers(meaning) ? text_plain(fact) : xstrdup(fact);
}

int paper_column(const struct log_reading *reading, size_t row, enum meaning meaning)
{
    return reading->rows[row].table->column_of[meaning];
}

int paper_width(const struct log_reading *reading, size_t row)
{
    return (int)json_array_size(json_array_get(reading->grid, row));
}

bool paper_is_patient_of(const struct log_reading *reading, size_t row, const struct log_table *table)
{
    return reading->rows[row].kind == ROW_PATIENT && reading->rows[row].table == table;
}

void paper_assign(struct log_table *table, int column, struct meanings meanings)
{
    for (enum meaning meaning = 0; meaning < MEANINGS; meaning++) {
        if (meaning > COLUMN_IGNORED && (meaning == meanings.first || meaning == meanings.second))
            table->column_of[meaning] = column;
        else if (table->column_of[meaning] == column)
            table->column_of[meaning] = -1;
    }
    table->columns[column].meanings = meanings;
}
