/* Reading tables. A grid is an array of rows, each an array of texts, in which a row's place is its number in
 * a spreadsheet less one. Reading stops after GRID_ROWS rows. */
#pragma once

#include "base/json.h"

enum {
    GRID_ROWS = 20000,
    GRID_COLUMNS = 200,
};

json_t *grid_from_csv(const char *text, char separator);

/* An array of {name, hidden, grid, marks}, in the order of the workbook's tabs. A cell is what a spreadsheet
 * shows, but a date or a time comes as 2026-03-07 14:02:00, or either half of that. On failure: NULL, and in
 * *why a static reason. */
json_t *sheets_from_xlsx(const char *bytes, size_t length, const char **why);

/* What a workbook says of a cell besides its text. */
enum grid_mark {
    GRID_HIDDEN = 1 << 0,     /* of a whole row or column */
    GRID_MERGED = 1 << 1,     /* one with the cell above, whose text it repeats */
    GRID_STRUCK = 1 << 2,     /* crossed out */
    GRID_UNCOMPUTED = 1 << 3, /* a formula that was saved without its result */
};

/* Places count from 0, and -1 stands for the whole row or column. */
void grid_mark(json_t *sheet, enum grid_mark mark, int row, int column);
bool grid_is_marked(const json_t *sheet, enum grid_mark mark, int row, int column);

/* Borrowed, and "" where there is no such cell. */
const char *grid_cell(const json_t *grid, size_t row, size_t column);

/* A, B, ... Z, AA, AB for a place from 0. For the caller to free. */
char *grid_column_letters(size_t column);

/* Steps over such letters, and returns their place: -1 if there are none, and at most GRID_COLUMNS. */
int grid_take_column(const char **cursor);

/* A spreadsheet's day number, as above. For the caller to free. */
char *grid_time_from_serial(double days);
