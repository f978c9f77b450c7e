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

/* 14:02, 14.02, 14h02, 1402, 902 or 2, each perhaps with seconds, and with AM, PM or "hrs". */
static int second_of_day(const char *text)
{
    static const char *const endings[] = {"am", "a", "pm", "p", "", "h", "hr", "hrs", "hours", NULL};
    size_t length = strspn(text, DIGITS);
    long parts[3] = {length <= 4 ? strtol(text, NULL, 10) : 99};
    int count = 1;
    text += length;
    if (length > 2 && *text == '.' && !text[1 + strspn(text + 1, "0")]) /* 1402.0 */
        text += strlen(text);
    for (; count < 3 && *text && strchr(":.,hH", *text) && isdigit((unsigned char)text[1]); count++) {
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

static bool take_date(const char **cursor, struct written_date *day, bool as_date)
{
    const char *rest = *cursor;
    /* 14.02.05 is a time, unless it stands where a date should. */
    if (!written_date_take(&rest, day) || (day->dotted && day->short_year && !*rest && !as_date))
        return false;
    rest += strncasecmp(rest, "at ", 3) ? 0 : 3;
    *cursor = rest + strspn(rest, " T@");
    return true;
}

/* "14:02 3/7/2026" the other way round. */
static char *with_date_first(const char *text)
{
    const char *space = strrchr(text, ' '), *rest = space ? space + 1 : "";
    struct written_date day;
    if (!isdigit((unsigned char)*text) || !strchr(rest, '/') || !written_date_take(&rest, &day) || *rest)
        return xstrdup(text);
    return xformat("%s %.*s", space + 1, (int)(space - text), text);
}

const char *written_time_parse(const char *text, bool as_date, struct written_time *time)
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
    auto_free char *ordered = with_date_first(rest);
    rest = ordered;
    if (!take_date(&rest, &time->day, as_date))
        time->day = (struct written_date){0};
    else if (!date_is_real(time->day.date) || (time->day.date.year && time->day.date.year < 2000))
        return "is not a date since the year 2000";
    if (time->day.date.month && !*rest)
        return NULL;
    return (time->second = second_of_day(rest)) < 0 ? UNREADABLE : NULL;
}

int64_t written_time_on(struct date date, int days_later, int second, int64_t near)
{
    auto_free char *day = date_text(date);
    int64_t time = 0;
    clock_parse_date(day, days_later + second / 86400, &time);
    second %= 86400;
    auto_free char *text = xformat("%sT%02d:%02d:%02d", clock_format_local(time + 12 * HOUR, "%F").text,
                                   second / 3600, second / 60 % 60, second % 60);
    clock_parse(text, near, &time);
    return time;
}
