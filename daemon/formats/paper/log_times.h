/* When a paper log's rows happened. Most give only a time of day, and the log may run past midnight. */
#pragma once

#include "formats/paper/log_reading.h"

/* Settles the log's date and the order of day and month, before any row is read. */
void log_find_date(struct log_reading *reading);

/* Sets a row's at, arrived_at, departed_at and eta, those that it has. */
void log_read_times(struct log_reading *reading, size_t row, json_t *out);
