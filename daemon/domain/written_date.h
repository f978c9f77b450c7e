/* Dates as people write them: 11/25/1985, 11-25-85, Nov 25, 1985, 25NOV85 or 1985-11-25. The one reader, for
 * the API and for paper logs. Any thread may call. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

struct date {
    int year, month, day; /* all 0 for none */
};

enum date_order {
    ORDER_UNKNOWN,
    MONTH_FIRST,
    DAY_FIRST,
};

struct written_date {
    struct date date;      /* its year is 0 if none was written, and from 2000 on if that had two digits */
    bool either_order;     /* 3/7/2026: `date` has the month first, but day and month could be swapped */
    enum date_order shows; /* 25/3/2026 shows that its writer puts the day first */
    bool short_year;
    bool dotted;
};

/* Steps over a date, and any spaces after it. It may not exist: see date_is_real. */
bool written_date_take(const char **cursor, struct written_date *written);

/* The whole text as a date of birth on or before the day of `now`. `order` settles 3/4/1985, and a two-digit
 * year is the latest that is not in the future. */
bool written_date_of_birth(const char *text, enum date_order order, int64_t now,
                           struct written_date *written);

/* The custom in a time zone, by the zone's name. */
enum date_order date_order_in(const char *zone);

bool date_is_real(struct date date);
struct date date_swapped(struct date date);
struct date date_of(int64_t time); /* local */
char *date_text(struct date date); /* YYYY-MM-DD, for the caller to free */
