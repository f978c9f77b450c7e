/* The third pass: a column's cells settle what its heading left open, and columns that were not understood
 * are named. */
#pragma once

#include "formats/paper/log_reading.h"

void log_weigh_values(struct log_reading *reading, struct log_table *table);
