/* What the parts of the paper log's reader share. Places of rows and columns count from 0. */
#pragma once

#include "formats/log_columns.h"
#include "formats/paper_log.h"
#include "formats/written_time.h"

struct log_reading {
    const struct paper_log_setting *setting;
    struct paper_log *log;
    const json_t *grid;
    char separator;  /* 0 in a workbook */
    size_t headings; /* their row */
    enum meaning meanings[GRID_COLUMNS];
    int column_of[MEANINGS]; /* -1 for none */

    struct date date; /* on which the log begins */
    enum {
        ORDER_UNKNOWN,
        MONTH_FIRST,
        DAY_FIRST
    } order;
    int64_t previous; /* the time of the row before, or 0 */
    bool past_midnight;
};

/* Trimmed, and the caller's to free. "" where there is no such cell. */
char *log_cell(const struct log_reading *reading, size_t row, int column);

/* The same, but a ditto mark stands for the cell above. */
char *log_value(const struct log_reading *reading, size_t row, int column);

void paper_log_error(struct paper_log *log, size_t row, int column, const char *detail);

/* Settles the log's date and the order of day and month, before any row is read. */
void log_find_date(struct log_reading *reading);

/* Sets a row's at, arrived_at, departed_at and eta, those that it has. */
void log_read_times(struct log_reading *reading, size_t row, json_t *out);
