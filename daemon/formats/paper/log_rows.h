/* The second pass: which rows of a table are patients, and which are blank lines, totals, page headers or
 * signatures. */
#pragma once

#include "formats/paper/log_reading.h"

void log_sort_rows(struct log_reading *reading);

/* A cell without a form's numbering before it: "4. Prepared by" from its P. */
const char *log_label_in(const char *cell);
