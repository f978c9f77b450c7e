#include "domain/written_date.h"

#include "base/clock.h"
#include "base/memory.h"
#include "base/text.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#define DIGITS "0123456789"
#define BETWEEN_PARTS "/.-,' "

char *date_text(struct date date)
{
    return xformat("%04d-%02d-%02d", date.year, date.month, date.day);
}

bool date_is_real(struct date date)
{
    date.year = date.year ? date.year : 2000; /* which has a February 29 */
    auto_free char *text = date_text(date);
    int64_t midnight;
    return clock_parse_date(text, 0, &midnight);
}

struct date date_swapped(struct date date)
{
    return (struct date){date.year, date.day, date.month};
}

struct date date_of(int64_t time)
{
    struct tm local;
    localtime_r(&(time_t){time / SECOND}, &local);
    return (struct date){local.tm_year + 1900, local.tm_mon + 1, local.tm_mday};
}

enum date_order date_order_in(const char *zone)
{
    static const char *const month_first[] = {
        "America/",          "US/",     "Pacific/Honolulu", "Pacific/Guam", "Pacific/Saipan",
        "Pacific/Pago_Pago", "EST5EDT", "CST6CDT",          "MST7MDT",      "PST8PDT"};
    for (size_t i = 0; i < COUNT(month_first); i++)
        if (!strncmp(zone, month_first[i], strlen(month_first[i])))
            return MONTH_FIRST;
    return DAY_FIRST;
}

struct part {
    int value;
    size_t digits; /* 0 for a month's name */
};

static int month_named(const char *word, size_t length)
{
    static const char *const months[] = {"january",   "february", "march",    "april",
                                         "may",       "june",     "july",     "august",
                                         "september", "october",  "november", "december"};
    for (int i = 0; length >= 3 && i < 12; i++)
        if (!strncasecmp(months[i], word, length))
            return i + 1;
    return 0;
}

static bool take_part(const char **cursor, struct part *part)
{
    static const char *const ordinals[] = {"st of", "nd of", "rd of", "th of", "st", "nd", "rd", "th"};
    size_t length = strspn(*cursor, DIGITS);
    *part = (struct part){length && length <= 4 ? (int)strtol(*cursor, NULL, 10) : 0, length};
    for (size_t i = 0; part->digits && length == part->digits && i < COUNT(ordinals); i++)
        length += strncasecmp(*cursor + length, ordinals[i], strlen(ordinals[i])) ? 0 : strlen(ordinals[i]);
    if (!part->digits) {
        while (isalpha((unsigned char)(*cursor)[length]))
            length++;
        part->value = month_named(*cursor, length);
    }
    *cursor += length;
    return part->value > 0 || part->digits == 2;
}

static void skip_weekday(const char **cursor)
{
    static const char *const days[] = {"mon", "tue", "wed", "thu", "fri", "sat", "sun"};
    for (size_t i = 0; i < COUNT(days); i++) {
        if (!strncasecmp(*cursor, days[i], 3)) {
            *cursor += strcspn(*cursor, " ,");
            *cursor += strspn(*cursor, " ,");
            return;
        }
    }
}

static void set_numbers(struct written_date *written, struct date month_first)
{
    struct date day_first = date_swapped(month_first);
    bool by_month = date_is_real(month_first), by_day = date_is_real(day_first);
    written->either_order = by_month && by_day && month_first.day != month_first.month;
    written->shows = by_month == by_day ? ORDER_UNKNOWN : by_month ? MONTH_FIRST : DAY_FIRST;
    written->date = written->shows == DAY_FIRST ? day_first : month_first;
}

/* What follows "3/7" or "Mar 7" may be a time of day, and then the date has no year. */
static bool take_year(const char **cursor, bool slashed, struct part *year)
{
    const char *rest = *cursor + strspn(*cursor, BETWEEN_PARTS);
    bool only_spaces = rest > *cursor && rest == *cursor + strspn(*cursor, ", ");
    if ((slashed && only_spaces) || !take_part(&rest, year) || !year->digits || *rest == ':' ||
        (only_spaces && year->digits > 2 && year->value < 1800))
        return false;
    *cursor = rest;
    return true;
}

bool written_date_take(const char **cursor, struct written_date *written)
{
    const char *rest = *cursor;
    struct part a, b, c = {0};
    *written = (struct written_date){0};
    skip_weekday(&rest);
    if (!take_part(&rest, &a))
        return false;
    char mark = *rest;
    rest += strspn(rest, BETWEEN_PARTS);
    if (!take_part(&rest, &b) || (!a.digits && !b.digits) || b.digits > 2)
        return false;
    bool named = !a.digits || !b.digits, has_year = take_year(&rest, mark == '/', &c);
    if (!has_year && (a.digits > 2 || (!named && mark != '/')))
        return false;
    if (has_year && (a.digits == 4 ? c.digits > 2 : c.digits % 2))
        return false;

    written->short_year = has_year && a.digits != 4 && c.digits == 2;
    written->dotted = mark == '.' && !named && a.digits != 4;
    struct date month_first = {!has_year ? 0 : c.value + (written->short_year ? 2000 : 0), a.value, b.value};
    if (a.digits == 4)
        written->date = (struct date){a.value, b.value, c.value};
    else if (named)
        written->date = a.digits ? date_swapped(month_first) : month_first;
    else
        set_numbers(written, month_first);
    *cursor = rest + strspn(rest, " ,");
    return true;
}

/* 19851125 or 11251985, with its parts set apart. Anything else is left as it is. */
static char *spaced_out(const char *text)
{
    if (strspn(text, DIGITS) != 8 || text[8])
        return xstrdup(text);
    bool year_first = (!strncmp(text, "19", 2) || !strncmp(text, "20", 2)) && strncmp(text + 4, "13", 2) < 0;
    return year_first ? xformat("%.4s-%.2s-%s", text, text + 4, text + 6)
                      : xformat("%.2s/%.2s/%s", text, text + 2, text + 4);
}

/* A spreadsheet or a database may put midnight after a date. */
static bool is_midnight_or_nothing(const char *text)
{
    text += *text == 'T';
    return !strcasecmp(text, "12:00 AM") || !strcasecmp(text, "12:00:00 AM") || !*text ||
           (strchr(text, ':') && !text[strspn(text, "0:.Z")]);
}

static bool is_after(struct date date, int64_t now)
{
    auto_free char *text = date_text(date);
    int64_t midnight;
    return clock_parse_date(text, 0, &midnight) && midnight > now + DAY;
}

bool written_date_of_birth(const char *text, enum date_order order, int64_t now, struct written_date *written)
{
    auto_free char *plain = text_plain(text);
    auto_free char *line = text_one_line(plain);
    auto_free char *spaced = spaced_out(line);
    const char *rest = spaced;
    if (!written_date_take(&rest, written) || !is_midnight_or_nothing(rest) || !written->date.year)
        return false;
    if (written->either_order && order == DAY_FIRST)
        written->date = date_swapped(written->date);
    if (written->short_year && is_after(written->date, now))
        written->date.year -= 100;
    return date_is_real(written->date) && !is_after(written->date, now);
}
