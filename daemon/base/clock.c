#include "base/clock.h"

#include "base/buffer.h"
#include "base/memory.h"

#include <ctype.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

static int64_t read_clock(clockid_t id)
{
    struct timespec now;
    clock_gettime(id, &now);
    return now.tv_sec * SECOND + now.tv_nsec / 1000000;
}

static _Atomic int64_t followed_offset;

int64_t clock_now(void)
{
    int64_t offset = followed_offset, own = clock_machine(), followed = clock_uptime() + offset;
    return !offset || llabs(followed - own) <= 2 ? own : followed; /* so little is only rounding */
}

void clock_follow(int64_t offset)
{
    followed_offset = offset;
}

int64_t clock_machine(void)
{
    return read_clock(CLOCK_REALTIME);
}

int64_t clock_uptime(void)
{
    return read_clock(CLOCK_BOOTTIME);
}

int64_t clock_steady(void)
{
    return read_clock(CLOCK_MONOTONIC);
}

void clock_sleep(int64_t duration)
{
    nanosleep(&(struct timespec){duration / SECOND, duration % SECOND * 1000000}, NULL);
}

bool clock_zone_exists(const char *zone)
{
    auto_free char *path = xformat("/usr/share/zoneinfo/%s", zone);
    auto_buffer struct buffer file = {0};
    return !strstr(zone, "..") && buffer_add_file(&file, path) && !strncmp(buffer_text(&file), "TZif", 4);
}

void clock_set_zone(const char *zone)
{
    setenv("TZ", zone, 1);
    tzset();
}

static bool take_digits(const char **cursor, int count, int max, int *value)
{
    *value = 0;
    for (int i = 0; i < count; i++, (*cursor)++) {
        if (!isdigit((unsigned char)**cursor))
            return false;
        *value = *value * 10 + (**cursor - '0');
    }
    return *value <= max;
}

static bool take_one_of(const char **cursor, const char *characters)
{
    if (!**cursor || !strchr(characters, **cursor))
        return false;
    (*cursor)++;
    return true;
}

static bool take_date(const char **cursor, struct tm *date)
{
    int year, month, day;
    if (!take_digits(cursor, 4, 9000, &year) || !take_one_of(cursor, "-") ||
        !take_digits(cursor, 2, 12, &month) || !take_one_of(cursor, "-") || !take_digits(cursor, 2, 31, &day))
        return false;
    *date = (struct tm){.tm_year = year - 1900, .tm_mon = month - 1, .tm_mday = day};
    timegm(date); /* turns 30 February into March */
    return year >= 1800 && date->tm_mon == month - 1 && date->tm_mday == day;
}

static bool take_time_of_day(const char **cursor, struct tm *time, int *milliseconds)
{
    if (!take_digits(cursor, 2, 23, &time->tm_hour) || !take_one_of(cursor, ":") ||
        !take_digits(cursor, 2, 59, &time->tm_min))
        return false;
    if (!take_one_of(cursor, ":"))
        return true;
    if (!take_digits(cursor, 2, 60, &time->tm_sec))
        return false;
    if (!take_one_of(cursor, ".,"))
        return true;
    const char *fraction = *cursor;
    for (int worth = 100; isdigit((unsigned char)**cursor); (*cursor)++, worth /= 10)
        *milliseconds += (**cursor - '0') * worth;
    return *cursor > fraction;
}

/* A space stands for "+", which is what an unescaped query string makes of it. */
static bool parse_offset(const char *text, int64_t *offset)
{
    *offset = 0;
    if (text[0] == ' ' && !isdigit((unsigned char)text[1]))
        text++;
    if (!strcasecmp(text, "Z") || !strcasecmp(text, "UTC"))
        return true;
    int sign = *text == '-' ? -1 : 1, hours, minutes = 0;
    if (!take_one_of(&text, "+- ") || !take_digits(&text, 2, 23, &hours))
        return false;
    if ((take_one_of(&text, ":") || *text) && !take_digits(&text, 2, 59, &minutes))
        return false;
    *offset = sign * (hours * HOUR + minutes * MINUTE);
    return !*text;
}

static int64_t from_local(struct tm time, int64_t now)
{
    struct tm guess = time;
    guess.tm_isdst = -1;
    int64_t best = mktime(&guess) * SECOND;
    for (int summer = 0; summer <= 1; summer++) {
        guess = time;
        guess.tm_isdst = summer;
        int64_t reading = mktime(&guess) * SECOND;
        if (guess.tm_isdst == summer && llabs(reading - now) < llabs(best - now))
            best = reading;
    }
    return best;
}

bool clock_parse(const char *text, int64_t now, int64_t *time)
{
    struct tm parts;
    int milliseconds = 0;
    int64_t offset;
    if (!take_date(&text, &parts) || !take_one_of(&text, "Tt ") ||
        !take_time_of_day(&text, &parts, &milliseconds))
        return false;
    if (!*text)
        *time = from_local(parts, now) + milliseconds;
    else if (parse_offset(text, &offset))
        *time = timegm(&parts) * SECOND - offset + milliseconds;
    else
        return false;
    return true;
}

bool clock_parse_date(const char *text, int days_later, int64_t *time)
{
    struct tm date;
    if (!take_date(&text, &date) || *text)
        return false;
    date.tm_mday += days_later;
    date.tm_isdst = -1;
    *time = mktime(&date) * SECOND;
    return true;
}

int64_t clock_add_business_days(int64_t time, int days)
{
    time_t seconds = time / SECOND;
    struct tm local;
    localtime_r(&seconds, &local);
    while (days > 0) {
        local.tm_mday++;
        local.tm_wday = (local.tm_wday + 1) % 7;
        days -= local.tm_wday != 0 && local.tm_wday != 6;
    }
    local.tm_isdst = -1;
    return mktime(&local) * SECOND + time % SECOND;
}

struct time_text clock_format(int64_t time)
{
    int milliseconds = (int)((time % SECOND + SECOND) % SECOND);
    time_t seconds = (time - milliseconds) / SECOND;
    struct tm parts;
    struct time_text out;
    size_t length = strftime(out.text, sizeof out.text, "%Y-%m-%dT%H:%M:%S", gmtime_r(&seconds, &parts));
    snprintf(out.text + length, sizeof out.text - length, ".%03dZ", milliseconds);
    return out;
}

struct time_text clock_format_local(int64_t time, const char *strftime_format)
{
    time_t seconds = time / SECOND;
    struct tm parts;
    struct time_text out = {""};
    strftime(out.text, sizeof out.text, strftime_format, localtime_r(&seconds, &parts));
    return out;
}
