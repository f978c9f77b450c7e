/* One letter for a color or an outcome. D is Delayed, Dead or Discharged, so its column decides: by a key in
 * the heading, or by the other cells. */
#pragma once

#include "formats/paper/log_reading.h"

/* Once the rows are sorted. */
void log_find_keys(struct log_reading *reading);

/* Each gives the word that a fact stands for, or else the fact as it is; for the caller to free. */
char *log_colour_word(struct log_reading *reading, size_t row, int column, const char *fact);
char *log_outcome_word(struct log_reading *reading, size_t row, int column, const char *fact);
