/* When a paper log's rows happened. Most give only a time of day, and the log may run past midnight. */
#pragma once

#include "formats/paper/log_reading.h"

/* Sets a row's at, arrived_at, departed_at and eta, those that it has; or else `near`. */
void log_read_times(struct log_reading *reading, size_t row, json_t *out);
