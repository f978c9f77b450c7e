/* Which day a paper log is about, and whether its dates have the day or the month first. */
#pragma once

#include "formats/paper/log_reading.h"

/* Before any row is read. */
void log_find_date(struct log_reading *reading);

/* For a row of the kind ROW_DATE. */
void log_read_date_line(struct log_reading *reading, size_t row);

/* With its order and its year settled. */
struct date log_settled_date(struct log_reading *reading, struct written_date written, size_t row,
                             int column);

/* On the day that was given, or else the incident's time. */
int64_t log_known_time(const struct log_reading *reading);

/* When the log begins, as far as is known: the incident's time if that is on the log's day, or else that
 * day's midnight. */
int64_t log_anchor(const struct log_reading *reading);
