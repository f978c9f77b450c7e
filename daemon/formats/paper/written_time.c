#include "formats/paper/written_time.h"

#include "base/clock.h"
#include "base/memory.h"
#include "base/text.h"
#include "formats/sheets/grid.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#define DIGITS "0123456789"
#define UNREADABLE "is not a time such as 14:02, 1402 or 2:02 PM"

static bool is_real(struct date date)
{
    auto_free char *text = xformat("%04d-%02d-%02d", date.year, date.month, date.day);
    int64_t midnight;
    return date.year >= 2000 && clock_parse_date(text, 0, &midnight);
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
    static const char *const ordinals[] = {"st", "nd", "rd", "th"};
    size_t length = strspn(*cursor, DIGITS);
    *part = (struct part){length && length <= 4 ? (int)strtol(*cursor, NULL, 10) : 0, length};
    for (size_t i = 0; part->digits && length == part->digits && i < COUNT(ordinals); i++)
        length += strncasecmp(*cursor + length, ordinals[i], 2) ? 0 : 2;
    if (!part->digits) {
        while (isalpha((unsigned char)(*cursor)[length]))
            length++;
        part->value = month_named(*cursor, length);
    }
    *cursor += length;
    return part->value > 0;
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

static bool take_date(const char **cursor, struct written_time *time)
{
    const char *rest = *cursor;
    struct part a, b, c;
    skip_weekday(&rest);
    if (!take_part(&rest, &a))
        return false;
    bool dotted = *rest == '.';
    rest += strspn(rest, "/.-, ");
    if (!take_part(&rest, &b))
        return false;
    rest += strspn(rest, "/.-, ");
    if (!take_part(&rest, &c) || !c.digits || *rest == ':')
        return false;

    int year = c.digits == 2 ? 2000 + c.value : c.value;
    struct date month_first = {year, a.value, b.value}, day_first = {year, b.value, a.value};
    if (a.digits == 4) {
        time->date = (struct date){a.value, b.value, c.value};
    } else if (!a.digits || !b.digits || dotted) {
        /* 14.02.05 is a time. */
        if (dotted && a.digits && b.digits && c.digits == 2 && !*rest)
            return false;
        time->date = a.digits ? day_first : month_first;
    } else {
        time->either_order = is_real(month_first) && is_real(day_first) && a.value != b.value;
        time->day_first = !is_real(month_first);
        time->month_first = !is_real(day_first);
        time->date = time->day_first ? day_first : month_first;
    }
    *cursor = rest + strspn(rest, " ,T");
    return true;
}

/* 14:02, 14.02, 14h02, 1402, 902 or 2, each perhaps with seconds, and with AM, PM or "hrs". */
static int second_of_day(const char *text)
{
    static const char *const endings[] = {"am", "a", "pm", "p", "", "h", "hr", "hrs", "hours", NULL};
    size_t length = strspn(text, DIGITS);
    long parts[3] = {length <= 4 ? strtol(text, NULL, 10) : 99};
    int count = 1;
    for (text += length; count < 3 && *text && strchr(":.,hH", *text) && isdigit((unsigned char)text[1]);
         count++) {
        size_t digits = strspn(++text, DIGITS);
        /* A spreadsheet saves 14.10 as 14.1. */
        parts[count] = digits == 2                      ? strtol(text, NULL, 10)
                       : digits == 1 && text[-1] != ':' ? 10 * (*text - '0')
                                                        : 99;
        text += digits;
    }
    if (count == 3 && *text == '.')
        text += strspn(text + 1, DIGITS) + 1;
    auto_free char *ending = text_search_key(text);
    int index = strpbrk(text, "?-/~") ? -1 : text_index(endings, ending);
    bool twelve_hour = index >= 0 && index < 4;
    if (count == 1 && (length > 2 || !twelve_hour)) {
        parts[1] = parts[0] % 100;
        parts[0] /= 100;
    }
    if (!length || length > 4 || index < 0 || parts[1] > 59 || parts[2] > 59 || (count > 1 && length > 2) ||
        parts[0] * 60 + parts[1] > 24 * 60 || (twelve_hour && (!parts[0] || (parts[0] > 12 && index < 2))))
        return -1;
    if (twelve_hour && parts[0] <= 12)
        parts[0] = parts[0] % 12 + (index >= 2 ? 12 : 0);
    return (int)(parts[0] * 3600 + parts[1] * 60 + parts[2]);
}

/* A spreadsheet's own number for a time, saved without its format. NULL if the text is not that. */
static char *from_serial(const char *text)
{
    size_t whole = strspn(text, DIGITS), decimals = text[whole] ? strspn(text + whole + 1, DIGITS) : 0;
    if ((text[whole] && (!strchr(".,", text[whole]) || text[whole + 1 + decimals])) ||
        !(whole == 5 || (whole <= 1 && *text < '1' && decimals > 2)))
        return NULL;
    auto_free char *number = xformat("%.*s.%s", (int)whole, text, decimals ? text + whole + 1 : "0");
    return grid_time_from_serial(strtod(number, NULL));
}

const char *written_time_parse(const char *text, struct written_time *time)
{
    *time = (struct written_time){.second = -1};
    auto_free char *line = text_one_line(text);
    auto_free char *serial = from_serial(line);
    const char *rest = serial ? serial : line;
    size_t length = strlen(rest);
    if (length > 16 && strpbrk(rest + 16, "Zz+-") && clock_parse(rest, 0, &time->instant)) {
        time->exact = true;
        return NULL;
    }
    if (length <= 2 && length && strspn(rest, DIGITS) == length && *rest != '0' &&
        strtol(rest, NULL, 10) <= 24)
        return "could be an hour, or minutes past midnight; write it as 14:00 or 00:14";
    if (length <= 4 && !strncmp(rest, "0.", 2))
        return "could be minutes past midnight, or a spreadsheet's fraction of a day; write it as 00:15";
    if (take_date(&rest, time) && !is_real(time->date))
        return "is not a date since the year 2000";
    if (time->date.year && !*rest)
        return NULL;
    return (time->second = second_of_day(rest)) < 0 ? UNREADABLE : NULL;
}

int64_t written_time_on(struct date date, int days_later, int second, int64_t near)
{
    auto_free char *day = xformat("%04d-%02d-%02d", date.year, date.month, date.day);
    int64_t time = 0;
    clock_parse_date(day, days_later + second / 86400, &time);
    second %= 86400;
    auto_free char *text = xformat("%sT%02d:%02d:%02d", clock_format_local(time + 12 * HOUR, "%F").text,
                                   second / 3600, second / 60 % 60, second % 60);
    clock_parse(text, near, &time);
    return time;
}
