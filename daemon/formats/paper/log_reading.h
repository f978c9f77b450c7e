/* What the parts of the paper log's reader share. Places of rows and columns count from 0.
 *
 * A sheet is read in four passes: log_tables.c finds its tables by their headings, log_rows.c tells patients
 * from other rows, log_values.c lets the cells settle what the headings left open, and log_patient.c reads
 * each patient. */
#pragma once

#include "formats/paper/log_columns.h"
#include "formats/paper/paper_log.h"
#include "formats/paper/written_time.h"
#include "formats/sheets/grid.h"

enum {
    MOST_TABLES = 20
};

struct log_column {
    char *heading;
    struct meanings meanings;
    bool chosen;           /* by the administrator */
    bool in_doubt;         /* it could say where patients went */
    const char *example;   /* a patient's cell, or NULL if it has no data */
    char *lone_words;      /* of a column of colors or outcomes: its cells of one word, as a list */
    enum date_order order; /* of a column of birth dates */
    bool order_said, century_said;
};

/* Pages that repeat the same headings are one table. */
struct log_table {
    int headings; /* their first row, or -1 */
    char *signature;
    bool is_tally; /* it counts patients, and names none */
    int width;
    struct log_column columns[GRID_COLUMNS];
    int column_of[MEANINGS]; /* -1 for none */
    json_t *places;          /* the same by name */
};

enum row_kind {
    ROW_TITLE, /* above the first table */
    ROW_HEADINGS,
    ROW_BLANK,
    ROW_DATE, /* a new day begins */
    ROW_CONTINUED,
    ROW_OTHER,
    ROW_PATIENT,
};

struct log_row {
    struct log_table *table; /* NULL for a title */
    enum row_kind kind;
    bool skip, include; /* the administrator's word */
    bool elsewhere;     /* found to be another hospital's */
};

struct log_reading {
    const struct paper_log_setting *setting;
    struct paper_log *log;
    const json_t *sheet;
    json_t *grid;
    char separator; /* 0 in a workbook */
    struct log_table *tables[MOST_TABLES];
    size_t table_count;
    struct log_row *rows;
    size_t row_count;
    json_t *keys; /* cells outside the tables that may explain letters: "D = Died" */

    struct date first_date, date;       /* on which the log begins, and the rows that are being read */
    enum date_order order, birth_order; /* as settled so far */
    int64_t previous;                   /* the time of the row before, or 0 */
    bool past_midnight;
};

/* Each `char *` is trimmed, never NULL, and the caller's to free. */

/* With full-width digits made plain. */
char *paper_cell(const struct log_reading *reading, size_t row, int column);

/* As typed, but a ditto mark stands for the cell above. */
char *paper_cell_or_ditto(const struct log_reading *reading, size_t row, int column);

/* What a row of a table says under this meaning, be that a whole cell or half of one. */
char *paper_fact(const struct log_reading *reading, size_t row, enum meaning meaning);

/* -1 for none. */
int paper_column(const struct log_reading *reading, size_t row, enum meaning meaning);

int paper_width(const struct log_reading *reading, size_t row);
bool paper_is_patient_of(const struct log_reading *reading, size_t row, const struct log_table *table);

/* Keeps `column_of` in step. */
void paper_assign(struct log_table *table, int column, struct meanings meanings);
