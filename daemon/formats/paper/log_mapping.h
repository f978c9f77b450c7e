/* The mapping: what the administrator chooses, and what the answer shows. */
#pragma once

#include "formats/paper/log_reading.h"

/* Each makes an error of a choice that can't be followed. */
void log_choose_rows(struct log_reading *reading);
void log_choose_columns(struct log_reading *reading);

/* Adds {row, reason} to a list of rows that were left out. */
void log_leave_out(const struct log_reading *reading, json_t *list, size_t row, const char *reason);

/* Once all rows are read. */
void log_show_mapping(const struct log_reading *reading);
