/* The fourth pass: one patient's row. */
#pragma once

#include "formats/paper/log_reading.h"

/* A new item for the log's `rows`. */
json_t *log_read_patient(struct log_reading *reading, size_t row);
