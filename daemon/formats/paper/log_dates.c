#include "formats/paper/log_dates.h"

#include "base/clock.h"
#include "base/memory.h"
#include "formats/paper/log_remarks.h"
#include "formats/paper/log_rows.h"
#include "formats/paper/written_words.h"

#include <stdlib.h>
#include <string.h>

int64_t log_known_time(const struct log_reading *reading)
{
    return reading->setting->date ? reading->setting->date : reading->setting->declared_at;
}

static int64_t distance(struct date date, int64_t time)
{
    return llabs(written_time_on(date, 0, 12 * 3600, time) - time);
}

static bool is_same_day(struct date a, struct date b)
{
    return a.year == b.year && a.month == b.month && a.day == b.day;
}

/* "3/7" is the one nearest to the incident. */
static struct date with_year(const struct log_reading *reading, struct date date)
{
    int64_t known = log_known_time(reading);
    struct date best = date;
    for (int year = date_of(known).year - 1; !date.year && year <= date_of(known).year + 1; year++) {
        struct date tried = {year, date.month, date.day};
        if (!best.year || distance(tried, known) < distance(best, known))
            best = tried;
    }
    return best;
}

/* 3/7/2026 is read as other dates in the file are, or else as lies near the day that is known. */
struct date log_settled_date(struct log_reading *reading, struct written_date written, size_t row, int column)
{
    if (!written.date.month)
        return written.date;
    struct date by_month = with_year(reading, written.date);
    if (!written.either_order)
        return by_month;
    struct date by_day = with_year(reading, date_swapped(written.date));
    bool month_fits = distance(by_month, log_known_time(reading)) < 3 * DAY,
         day_fits = distance(by_day, log_known_time(reading)) < 3 * DAY;
    if (!reading->order && month_fits != day_fits) {
        reading->order = day_fits ? DAY_FIRST : MONTH_FIRST;
    } else if (!reading->order) {
        reading->order = reading->setting->custom;
        if (reading->order == MONTH_FIRST || written.dotted)
            paper_log_warn(reading->log, WARNING_VALUE_ASSUMED, row, column,
                           "could have the day or the month first, and is read with the %s first; give the "
                           "log's date to settle it",
                           reading->order == MONTH_FIRST ? "month" : "day");
        else
            paper_log_error(reading->log, row, column,
                            "could have the day or the month first; give the log's date to settle it");
    }
    return reading->order == DAY_FIRST ? by_day : by_month;
}

static void find_order(struct log_reading *reading)
{
    reading->order = reading->setting->choices.order;
    for (size_t row = 0; !reading->order && row < reading->row_count; row++) {
        for (enum meaning meaning = COLUMN_DATE;
             reading->rows[row].kind == ROW_PATIENT && !reading->order && meaning <= COLUMN_DEPARTED;
             meaning++) {
            auto_free char *text = paper_fact(reading, row, meaning);
            struct written_time written;
            if (strpbrk(text, "/-.") && !written_time_parse(text, meaning < COLUMN_NOTIFIED, &written))
                reading->order = written.day.shows;
        }
    }
}

/* The first date in a text, at the start of a word. Nothing may come before one with no year. */
static bool find_date_in(const char *text, struct written_date *day)
{
    struct written_time whole;
    if (!written_time_parse(text, true, &whole) && whole.day.date.month) {
        *day = whole.day;
        return true;
    }
    for (const char *at = text, *rest; *at && at < text + 200;
         at += strcspn(at, " :("), at += strspn(at, " :(")) {
        rest = at;
        if (written_date_take(&rest, day) && day->date.year >= 2000 && date_is_real(day->date))
            return true;
    }
    return false;
}

/* How surely a cell above the headings gives the log's date: 3 for "Date:", 2 for a form's operational
 * period, 1 for any other title, and 0 for when the form was printed or prepared. */
static int rank_of_label(const char *cell)
{
    auto_free char *words = words_of(log_label_in(cell));
    if (words_overlap(words, " prepared printed rev revised revision updated version effective completed "))
        return 0;
    if (!strncmp(words, "incident date", 13) || !strncmp(words, "event date", 10) ||
        words_begin_with(words, " date "))
        return 3;
    return strstr(words, "operational period") || words_begin_with(words, " from ") ? 2 : 1;
}

struct title_date {
    int rank, column;
    size_t row;
    struct written_date day;
};

/* A date is in its label's cell, or in the next that has anything. */
static void consider_title(const struct log_reading *reading, size_t row, struct title_date *best)
{
    int label_rank = 1;
    for (int column = 0; column < paper_width(reading, row); column++) {
        auto_free char *cell = paper_cell(reading, row, column);
        struct written_date day;
        if (!*cell)
            continue;
        int own = rank_of_label(cell), rank = own == 1 ? label_rank : own;
        const char *text = log_label_in(cell), *colon = strchr(text, ':');
        bool bare_number = !has_letter(text) && !strpbrk(text, "/-");
        if (rank > best->rank && (rank > 1 || !bare_number) &&
            (find_date_in(text, &day) || (rank > 1 && colon && find_date_in(colon + 1, &day))) &&
            (day.date.year || rank > 1))
            *best = (struct title_date){rank, column, row, day};
        label_rank = has_digit(text) && own != 2 ? 1 : own;
    }
}

void log_find_date(struct log_reading *reading)
{
    struct title_date title = {0};
    find_order(reading);
    for (size_t row = 0; row < reading->row_count && reading->rows[row].kind != ROW_PATIENT && row < 200;
         row++)
        if (reading->rows[row].kind == ROW_TITLE || reading->rows[row].kind == ROW_OTHER)
            consider_title(reading, row, &title);
    if (reading->setting->date) {
        reading->date = date_of(reading->setting->date);
        if (title.rank > 1 && !is_same_day(with_year(reading, title.day.date), reading->date) &&
            !(title.day.either_order &&
              is_same_day(with_year(reading, date_swapped(title.day.date)), reading->date)))
            paper_log_warn(reading->log, WARNING_VALUE_IGNORED, title.row, title.column,
                           "differs from the date that was given, which is used");
    } else if (title.rank > 1 ||
               (title.rank && (distance(title.day.date, log_known_time(reading)) < 3 * DAY))) {
        reading->date = log_settled_date(reading, title.day, title.row, title.column);
    }
    reading->first_date = reading->date;
}

void log_read_date_line(struct log_reading *reading, size_t row)
{
    struct title_date line = {0};
    for (int column = 0; column < paper_width(reading, row) && !line.rank; column++) {
        auto_free char *cell = paper_cell(reading, row, column);
        const char *colon = strchr(cell, ':');
        line.rank = find_date_in(colon ? colon + 1 : cell, &line.day);
        line.column = column;
    }
    struct date date = line.rank ? log_settled_date(reading, line.day, row, line.column) : reading->date;
    /* A page may repeat the first day after the log has run past midnight. */
    if (!line.rank || is_same_day(date, reading->date) || written_time_on(date, 0, 0, 0) < reading->previous)
        return;
    reading->date = date;
    reading->first_date = reading->first_date.year ? reading->first_date : date;
    reading->previous = 0;
    auto_free char *text = date_text(date);
    paper_log_warn(reading->log, WARNING_VALUE_ASSUMED, row, line.column,
                   "is taken as the date of the rows below, %s", text);
}

int64_t log_anchor(const struct log_reading *reading)
{
    int64_t declared_at = reading->setting->declared_at;
    return !reading->date.year || is_same_day(reading->date, date_of(declared_at))
               ? declared_at
               : written_time_on(reading->date, 0, 0, declared_at);
}
