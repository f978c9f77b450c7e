/* Dates and times as people write them in a log, and as spreadsheets save them. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

struct date {
    int year, month, day; /* all 0 for none */
};

struct written_time {
    struct date date;
    bool either_order; /* 3/7/2026: `date` has the month first, but day and month could be swapped */
    bool day_first;    /* 25/3/2026: a date that shows this order */
    bool month_first;
    int second; /* of the day, or -1 for none */
    bool exact; /* it came with an offset, and is `instant` */
    int64_t instant;
};

/* A time of day, a date, or both. NULL, or why it can't be read. */
const char *written_time_parse(const char *text, struct written_time *time);

/* That second of the local day, this many days later. Where the hour repeats, the one nearer to `near`. */
int64_t written_time_on(struct date date, int days_later, int second, int64_t near);
