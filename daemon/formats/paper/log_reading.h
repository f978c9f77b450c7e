/* What the parts of the paper log's reader share. Places of rows and columns count from 0. */
#pragma once

#include "formats/paper/log_columns.h"
#include "formats/paper/paper_log.h"
#include "formats/paper/written_time.h"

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
char *paper_cell(const struct log_reading *reading, size_t row, int column);

/* The same, but a ditto mark stands for the cell above. */
char *paper_cell_or_ditto(const struct log_reading *reading, size_t row, int column);
