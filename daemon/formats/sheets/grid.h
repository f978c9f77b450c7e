/* Reading tables. A grid is an array of rows, each an array of texts, in which a row's place is its number in
 * a spreadsheet less one. Reading stops after GRID_ROWS rows. */
#pragma once

#include "base/json.h"

enum {
    GRID_ROWS = 20000,
    GRID_COLUMNS = 200,
};

json_t *grid_from_csv(const char *text, char separator);

/* An array of grids, one for each sheet. Cells formatted as a date or a time come as 2026-03-07 14:02:00, or
 * either half of that. On failure: NULL, and in *why a static reason. */
json_t *grids_from_xlsx(const char *bytes, size_t length, const char **why);

/* A, B, ... Z, AA, AB for a place from 0. For the caller to free. */
char *grid_column_letters(size_t column);

/* A spreadsheet's day number, as above. For the caller to free. */
char *grid_time_from_serial(double days);
