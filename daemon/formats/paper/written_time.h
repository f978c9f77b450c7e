/* Times as people write them in a log, and as spreadsheets save them. */
#pragma once

#include "domain/written_date.h"

struct written_time {
    struct written_date day; /* its month is 0 for none */
    int second;              /* of the day, or -1 for none */
    bool exact;              /* it came with an offset, and is `instant` */
    int64_t instant;
};

/* A time of day, a date, or both. `as_date` settles 3.7.26. NULL, or why it can't be read. */
const char *written_time_parse(const char *text, bool as_date, struct written_time *time);

/* That second of the local day, this many days later. Where the hour repeats, the one nearer to `near`. */
int64_t written_time_on(struct date date, int days_later, int second, int64_t near);
