/* Times are milliseconds since 1970, in UTC. Any thread may call all but clock_set_zone. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#define SECOND ((int64_t)1000)
#define MINUTE (60 * SECOND)
#define HOUR (60 * MINUTE)
#define DAY (24 * HOUR)

struct time_text {
    char text[40];
};

/* The machine's clock, until clock_follow gives another by its offset from clock_uptime. */
int64_t clock_now(void);
void clock_follow(int64_t offset);

int64_t clock_machine(void);
int64_t clock_uptime(void); /* never jumps, and goes on while the machine sleeps */
int64_t clock_steady(void); /* for deadlines: never jumps */
void clock_sleep(int64_t duration);

/* The zone of local times, by its name in the system's zone database. Set it before any thread starts. */
bool clock_zone_exists(const char *zone);
void clock_set_zone(const char *zone);

/* RFC 3339, or the like with a space, no seconds or no offset. With no offset the time is local; one that
 * the end of daylight saving time repeats is the reading nearer to `now`. */
bool clock_parse(const char *text, int64_t now, int64_t *time);

/* The local midnight that begins a YYYY-MM-DD, or with `days_later` one after it. */
bool clock_parse_date(const char *text, int days_later, int64_t *time);

/* The same local time of day, this many Mondays to Fridays later. */
int64_t clock_add_business_days(int64_t time, int days);

struct time_text clock_format(int64_t time); /* RFC 3339 in UTC */
struct time_text clock_format_local(int64_t time, const char *strftime_format);
