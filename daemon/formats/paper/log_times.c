#include "formats/paper/log_times.h"

#include "base/clock.h"
#include "base/memory.h"
#include "base/text.h"
#include "formats/paper/log_remarks.h"

#include <stdlib.h>
#include <string.h>

static const enum meaning time_columns[] = {COLUMN_DATE, COLUMN_TIME, COLUMN_ARRIVED, COLUMN_DEPARTED};

static struct date date_of(int64_t time)
{
    struct written_time written;
    written_time_parse(clock_format_local(time, "%F").text, &written);
    return written.date;
}

static struct date swapped(struct date date)
{
    return (struct date){date.year, date.day, date.month};
}

static bool is_near(struct date date, int64_t time)
{
    return llabs(written_time_on(date, 0, 12 * 3600, time) - time) < 3 * DAY;
}

/* 3/7/2026 is read as other dates in the file are, or else as lies near the day that is known. */
static struct date settled(struct log_reading *reading, const struct written_time *written, size_t row,
                           int column)
{
    const struct paper_log_setting *setting = reading->setting;
    if (!written->either_order)
        return written->date;
    if (!reading->order) {
        int64_t known = setting->date ? setting->date : setting->declared_at;
        bool month_first = is_near(written->date, known), day_first = is_near(swapped(written->date), known);
        reading->order = day_first && !month_first ? DAY_FIRST : MONTH_FIRST;
        if (month_first == day_first && setting->month_first)
            paper_log_warn(reading->log, WARNING_VALUE_ASSUMED, row, column,
                           "could have the day or the month first, and is read with the month first; give "
                           "the log's date to settle it");
        else if (month_first == day_first)
            paper_log_error(reading->log, row, column,
                            "could have the day or the month first; give the log's date to settle it");
    }
    return reading->order == DAY_FIRST ? swapped(written->date) : written->date;
}

static void find_order(struct log_reading *reading)
{
    for (size_t row = reading->headings + 1; !reading->order && row < json_array_size(reading->grid); row++) {
        for (size_t i = 0; i < COUNT(time_columns); i++) {
            auto_free char *text = paper_cell(reading, row, reading->column_of[time_columns[i]]);
            struct written_time written;
            if (strpbrk(text, "/-") && !written_time_parse(text, &written) &&
                (written.day_first || written.month_first))
                reading->order = written.day_first ? DAY_FIRST : MONTH_FIRST;
        }
    }
}

/* What follows the label, or NULL if it is not the log's date. */
static const char *after_date_label(const char *text)
{
    static const char *const labels[] = {"date of incident", "incident date", "event date", "date/time",
                                         "date"};
    for (size_t i = 0; i < COUNT(labels); i++) {
        size_t length = strlen(labels[i]);
        if (!strncasecmp(text, labels[i], length))
            return text + length + strspn(text + length, ": ");
    }
    return NULL;
}

/* "Date: 3/7/2026" above the headings, in one cell or two. */
static void read_title_date(struct log_reading *reading, size_t row, int column)
{
    auto_free char *label = paper_cell(reading, row, column);
    const char *rest = after_date_label(label);
    if (!rest)
        return;
    auto_free char *text = *rest ? xstrdup(rest) : paper_cell(reading, row, ++column);
    struct written_time written;
    if (written_time_parse(text, &written) || !written.date.year)
        return;
    if (!reading->setting->date) {
        reading->date = settled(reading, &written, row, column);
        return;
    }
    struct date other = written.either_order ? swapped(written.date) : written.date;
    if (memcmp(&written.date, &reading->date, sizeof other) != 0 &&
        memcmp(&other, &reading->date, sizeof other) != 0)
        paper_log_warn(reading->log, WARNING_VALUE_IGNORED, row, column,
                       "differs from the date that was given, which is used");
}

void log_find_date(struct log_reading *reading)
{
    if (reading->setting->date)
        reading->date = date_of(reading->setting->date);
    find_order(reading);
    for (size_t row = 0; row < reading->headings; row++)
        for (size_t column = 0; column < json_array_size(json_array_get(reading->grid, row)); column++)
            read_title_date(reading, row, (int)column);
}

static bool is_soon_after(int64_t time, int64_t declared_at)
{
    return time > declared_at - HOUR && time < declared_at + 3 * HOUR;
}

/* The first row has none above it, so it is held against the incident. */
static int64_t first_time(struct log_reading *reading, int second, size_t row, int column)
{
    int64_t declared_at = reading->setting->declared_at;
    if (!reading->date.year) {
        bool next_day = is_soon_after(written_time_on(date_of(declared_at), 1, second, 0), declared_at);
        int64_t noon = written_time_on(date_of(declared_at), next_day, 12 * 3600, 0);
        reading->date = date_of(noon);
        paper_log_warn(reading->log, WARNING_VALUE_ASSUMED, row, column,
                       "has no date, nor has the log; %s, %s, is used",
                       next_day ? "the day after the incident's" : "the incident's",
                       clock_format_local(noon, "%F").text);
    }
    int64_t time = written_time_on(reading->date, 0, second, 0);
    if (second < 12 * 3600 && is_soon_after(time + 12 * HOUR, declared_at))
        paper_log_warn(reading->log, WARNING_VALUE_ASSUMED, row, column,
                       "is about 12 hours before the incident; check for a missing PM");
    return time;
}

/* On the day that puts it nearest to the row before, but not before the log begins. */
static int64_t following_on(struct log_reading *reading, int second, size_t row, int column)
{
    int64_t previous = reading->previous;
    if (!previous)
        return first_time(reading, second, row, column);
    reading->date = reading->date.year ? reading->date : date_of(previous);
    int64_t first = written_time_on(reading->date, 0, second, previous);
    int64_t time = written_time_on(date_of(previous), 0, second, previous);
    int days = time < previous - 12 * HOUR ? 1 : time > previous + 12 * HOUR && time > first ? -1 : 0;
    time = written_time_on(date_of(previous), days, second, previous);
    if (days > 0 && !reading->past_midnight)
        paper_log_warn(reading->log, WARNING_VALUE_ASSUMED, row, column, "is read as past midnight, on %s",
                       clock_format_local(time, "%F").text);
    else if (time < previous - 6 * HOUR)
        paper_log_warn(reading->log, WARNING_VALUE_ASSUMED, row, column,
                       "is over 6 hours before the row above; check for a missing PM or date");
    reading->past_midnight = reading->past_midnight || days > 0;
    return time;
}

/* The first such time of day from an hour before the row's own time. */
static int64_t after(int64_t start, int second)
{
    int64_t time = 0;
    for (int days = -1; days <= 1 && time < start - HOUR; days++)
        time = written_time_on(date_of(start), days, second, start);
    return time;
}

/* A row can do without its ETA, but not without any other time that it has. */
static void report_bad_time(struct log_reading *reading, size_t row, int column, const char *why)
{
    if (column == reading->column_of[COLUMN_ETA])
        paper_log_warn(reading->log, WARNING_VALUE_IGNORED, row, column, "%s", why);
    else
        paper_log_error(reading->log, row, column, why);
}

static bool read_cell(struct log_reading *reading, size_t row, int column, struct written_time *written)
{
    auto_free char *text = paper_cell_or_ditto(reading, row, column);
    auto_free char *key = text_search_key(text);
    /* A tick says that it happened, though not when. */
    bool ticked = strstr(text, "✓") || strstr(text, "✔") || strstr(text, "√") || strstr(text, "☑");
    if ((!*key && !ticked) || !strcmp(key, "na"))
        return false;
    const char *why = written_time_parse(text, written);
    if (why)
        report_bad_time(reading, row, column, why);
    else
        written->date = settled(reading, written, row, column);
    return !why;
}

/* 0 if the cell has none. `start` is the row's own time, where this is a later one. */
static int64_t time_in(struct log_reading *reading, size_t row, enum meaning meaning, int64_t start)
{
    int column = reading->column_of[meaning];
    struct written_time written, day;
    if (!read_cell(reading, row, column, &written))
        return 0;
    if (written.exact)
        return written.instant;
    if (written.second < 0) {
        report_bad_time(reading, row, column, "has a date but no time of day");
        return 0;
    }
    if (!written.date.year && !start && read_cell(reading, row, reading->column_of[COLUMN_DATE], &day))
        written.date = day.date;
    if (!written.date.year)
        return start ? after(start, written.second) : following_on(reading, written.second, row, column);
    reading->date = reading->date.year ? reading->date : written.date;
    return written_time_on(written.date, 0, written.second, start ? start : reading->previous);
}

/* Minutes, or a time. */
static int64_t eta_in(struct log_reading *reading, size_t row, int64_t at)
{
    auto_free char *text = paper_cell_or_ditto(reading, row, reading->column_of[COLUMN_ETA]);
    size_t digits = strspn(text, "0123456789");
    const char *unit = text + digits + strspn(text + digits, " ");
    if (digits && digits <= 2 && (!*unit || !strncasecmp(unit, "min", 3)))
        return at + strtol(text, NULL, 10) * MINUTE;
    return time_in(reading, row, COLUMN_ETA, at);
}

static void set_time(json_t *out, const char *name, int64_t time)
{
    if (time)
        json_set_text(out, name, clock_format(time).text);
}

void log_read_times(struct log_reading *reading, size_t row, json_t *out)
{
    size_t errors = json_array_size(reading->log->errors);
    int64_t at = time_in(reading, row, COLUMN_TIME, 0), arrived = time_in(reading, row, COLUMN_ARRIVED, at);
    if (!at && !arrived && json_array_size(reading->log->errors) == errors) {
        at = reading->previous ? reading->previous : reading->setting->declared_at;
        paper_log_warn(reading->log, WARNING_VALUE_ASSUMED, row, reading->column_of[COLUMN_TIME],
                       "has no time, and gets that of %s",
                       reading->previous ? "the row above" : "the incident");
        json_object_set_new(out, "undated", json_true());
    } else if (at || arrived) {
        reading->previous = at ? at : arrived;
    }
    if (at && arrived > at + 6 * HOUR)
        paper_log_warn(reading->log, WARNING_VALUE_ASSUMED, row, reading->column_of[COLUMN_ARRIVED],
                       "is over 6 hours after the row's time; check for a missing PM");
    set_time(out, "at", at);
    set_time(out, "arrived_at", arrived);
    set_time(out, "departed_at", arrived ? time_in(reading, row, COLUMN_DEPARTED, arrived) : 0);
    set_time(out, "eta", at ? eta_in(reading, row, at) : 0);
}
