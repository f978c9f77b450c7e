#include "formats/paper/log_times.h"

#include "base/clock.h"
#include "base/memory.h"
#include "base/text.h"
#include "formats/paper/log_dates.h"
#include "formats/paper/log_remarks.h"
#include "formats/paper/written_values.h"
#include "formats/paper/written_words.h"

#include <stdlib.h>
#include <string.h>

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
static void report_bad_time(struct log_reading *reading, size_t row, enum meaning meaning, const char *why)
{
    if (meaning == COLUMN_ETA || meaning == COLUMN_ETA_MINUTES)
        paper_log_warn(reading->log, WARNING_VALUE_IGNORED, row, paper_column(reading, row, meaning), "%s",
                       why);
    else
        paper_log_error(reading->log, row, paper_column(reading, row, meaning), why);
}

static bool read_fact(struct log_reading *reading, size_t row, enum meaning meaning,
                      struct written_time *written)
{
    auto_free char *text = paper_fact(reading, row, meaning);
    /* A check mark says that it happened, though not when. */
    if (says_nothing(text) && !is_check_mark(text))
        return false;
    int column = paper_column(reading, row, meaning);
    const char *why = written_time_parse(text, meaning < COLUMN_NOTIFIED, written);
    if (!why && meaning < COLUMN_NOTIFIED && !written->day.date.month && !written->exact)
        why = "is not a date such as 3/7/2026";
    if (why && meaning == COLUMN_DEPARTED && !has_digit(text)) /* "still here" */
        paper_log_warn(reading->log, WARNING_VALUE_IGNORED, row, column, "%s", why);
    else if (why)
        report_bad_time(reading, row, meaning, why);
    if (why)
        return false;
    written->day.date = log_settled_date(reading, written->day, row, column);
    auto_free char *heading = words_of(reading->rows[row].table->columns[column].heading);
    if (words_overlap(heading, " pm ") && !words_overlap(heading, " am ") && !has_letter(text) &&
        written->second >= 3600 && written->second < 12 * 3600)
        written->second += 12 * 3600;
    return true;
}

/* Dispositions are in no order, so each is held against the log's beginning. */
static int64_t since_the_beginning(struct log_reading *reading, int second, size_t row, int column)
{
    if (!reading->date.year)
        first_time(reading, second, row, column);
    int64_t anchor = log_anchor(reading), same_day = written_time_on(reading->date, 0, second, anchor);
    int64_t time = same_day < anchor - HOUR ? after(anchor, second) : same_day;
    if (time == same_day || time > reading->setting->now)
        return same_day;
    paper_log_warn(reading->log, WARNING_VALUE_ASSUMED, row, column,
                   "is before the incident on that day, so it is read as on %s; check for a missing PM",
                   clock_format_local(time, "%F").text);
    return time;
}

/* 0 if the row has none. `start` is the row's own time, where this is a later one. */
static int64_t time_in(struct log_reading *reading, size_t row, enum meaning meaning, int64_t start)
{
    int column = paper_column(reading, row, meaning);
    struct written_time written, day;
    if (!read_fact(reading, row, meaning, &written))
        return 0;
    if (written.exact)
        return written.instant;
    if (written.second < 0) {
        report_bad_time(reading, row, meaning, "has a date but no time of day");
        return 0;
    }
    struct date date = written.day.date;
    if (!date.year && meaning > COLUMN_ARRIVED && meaning != COLUMN_ETA && meaning != COLUMN_ETA_MINUTES &&
        read_fact(reading, row, COLUMN_DEPARTED_DATE, &day))
        date = day.day.date;
    if (!date.year && !start && read_fact(reading, row, COLUMN_DATE, &day))
        date = day.exact ? date_of(day.instant) : day.day.date;
    if (!date.year && start)
        return after(start, written.second);
    if (!date.year)
        return (meaning > COLUMN_ARRIVED ? since_the_beginning : following_on)(reading, written.second, row,
                                                                               column);
    reading->date = reading->date.year ? reading->date : date;
    int64_t time = written_time_on(date, 0, written.second, start ? start : reading->previous);
    if (time < log_known_time(reading) - 300 * DAY)
        paper_log_warn(reading->log, WARNING_VALUE_ASSUMED, row, column,
                       "is in %d, long before the incident; check the year", date.year);
    return time;
}

/* Minutes, or a time. */
static int64_t eta_in(struct log_reading *reading, size_t row, int64_t at)
{
    enum meaning meaning = paper_column(reading, row, COLUMN_ETA) < 0 ? COLUMN_ETA_MINUTES : COLUMN_ETA;
    auto_free char *text = paper_fact(reading, row, meaning);
    size_t digits = strspn(text, "0123456789");
    const char *unit = text + digits + strspn(text + digits, " ");
    bool in_minutes =
        !strncasecmp(unit, "min", 3) || (!*unit && (digits <= 2 || meaning == COLUMN_ETA_MINUTES));
    if (!at && !says_nothing(text))
        report_bad_time(reading, row, meaning, "is not used, since the row has no time of a call");
    if (!at)
        return 0;
    return digits && digits <= 3 && in_minutes ? at + strtol(text, NULL, 10) * MINUTE
                                               : time_in(reading, row, meaning, at);
}

/* It has a column of its own, or stands in that of its outcome. */
static enum meaning departure_in(const struct log_reading *reading, size_t row)
{
    for (enum meaning meaning = COLUMN_ADMITTED; meaning <= COLUMN_DIED; meaning++) {
        auto_free char *text = paper_fact(reading, row, meaning);
        struct written_time time;
        if (strlen(text) > 2 && !written_time_parse(text, false, &time) && (time.exact || time.second >= 0))
            return meaning;
    }
    return COLUMN_DEPARTED;
}

static void set_time(json_t *out, const char *name, int64_t time)
{
    if (time)
        json_set_text(out, name, clock_format(time).text);
}

void log_read_times(struct log_reading *reading, size_t row, json_t *out)
{
    struct paper_log *log = reading->log;
    size_t errors = json_array_size(log->errors);
    int64_t at = time_in(reading, row, COLUMN_NOTIFIED, 0),
            arrived = time_in(reading, row, COLUMN_ARRIVED, at);
    int called = paper_column(reading, row, COLUMN_NOTIFIED),
        came = paper_column(reading, row, COLUMN_ARRIVED);
    if (at || arrived) {
        reading->previous = at ? at : arrived;
    } else if (json_array_size(log->errors) == errors && (called >= 0 || came >= 0)) {
        paper_log_warn(log, WARNING_VALUE_ASSUMED, row, called >= 0 ? called : came,
                       "has no time, so the row records no call and no arrival");
        json_object_set_new(out, "warned", json_true());
    }
    if (at && arrived > at + 6 * HOUR)
        paper_log_warn(log, WARNING_VALUE_ASSUMED, row, came,
                       "is over 6 hours after the row's time; check for a missing PM");
    enum meaning leaving = departure_in(reading, row);
    int64_t start = arrived ? arrived : at, departed = time_in(reading, row, leaving, start);
    if (start && departed > start + 12 * HOUR && departed < start + DAY)
        paper_log_warn(log, WARNING_VALUE_ASSUMED, row, paper_column(reading, row, leaving),
                       "is over 12 hours after the row's other times; check for a missing PM");
    set_time(out, "at", at);
    set_time(out, "arrived_at", arrived);
    set_time(out, "departed_at", departed);
    set_time(out, "eta", eta_in(reading, row, at));
    set_time(out, "near", start ? 0 : reading->previous ? reading->previous : log_anchor(reading));
    reading->first_date = reading->first_date.year ? reading->first_date : reading->date;
}
