#include "formats/paper/log_patient.h"

#include "base/clock.h"
#include "base/memory.h"
#include "base/text.h"
#include "domain/colour.h"
#include "domain/tag.h"
#include "formats/paper/log_dates.h"
#include "formats/paper/log_letters.h"
#include "formats/paper/log_remarks.h"
#include "formats/paper/log_times.h"
#include "formats/paper/written_outcome.h"
#include "formats/paper/written_pairs.h"
#include "formats/paper/written_values.h"
#include "formats/paper/written_words.h"

#include <stdlib.h>
#include <string.h>

struct patient_row {
    struct log_reading *reading;
    size_t row;
    struct log_table *table;
    json_t *out, *members, *unread;
};

static char *fact_of(const struct patient_row *at, enum meaning meaning)
{
    return paper_fact(at->reading, at->row, meaning);
}

static void keep_unread(const struct patient_row *at, enum meaning meaning, const char *text, const char *why)
{
    json_set_text(at->unread, log_meaning_name(meaning), text);
    paper_log_warn(at->reading->log, WARNING_UNREAD, at->row, at->table->column_of[meaning],
                   "%s; saved as typed", why);
}

static bool has_bent_digits(const char *text)
{
    auto_free char *tag = tag_normalize(text);
    return tag && has_digit(tag) && !has_digit(text);
}

static void read_tag(const struct patient_row *at)
{
    auto_free char *text = fact_of(at, COLUMN_TAG);
    if (!*text)
        return;
    bool filler = tag_is_filler(text);
    auto_free char *tag = filler ? NULL : has_bent_digits(text) ? xstrdup(text) : written_tag(text);
    json_set_text(tag ? at->members : at->unread, "tag", tag ? tag : text);
    if (filler)
        paper_log_warn(at->reading->log, WARNING_NO_TAG, at->row, at->table->column_of[COLUMN_TAG],
                       TAG_FILLER_WARNING);
    else if (!tag)
        keep_unread(at, COLUMN_TAG, text, "is no tag number, or one that a spreadsheet has rounded");
    else if (strstr(tag, " - ") || strstr(tag, ", ") || strstr(tag, " & ") || strcasestr(tag, " thru ") ||
             strcasestr(tag, " to "))
        paper_log_warn(at->reading->log, WARNING_VALUE_ASSUMED, at->row, at->table->column_of[COLUMN_TAG],
                       "is taken as one tag; if it is several, give each patient a row");
}

static void read_mrn(const struct patient_row *at)
{
    auto_free char *text = fact_of(at, COLUMN_MRN);
    auto_free char *mrn = written_number(text);
    if (!mrn)
        keep_unread(at, COLUMN_MRN, text, "is a number that a spreadsheet has rounded");
    else if (!says_nothing(text))
        json_set_text(at->members, "mrn", strchr(text, '.') && !strstr(text, ".0") ? text : mrn);
}

/* The one that is checked of the columns from `first` to `last`, or COLUMN_UNKNOWN. A column of an outcome
 * may have its time in place of a mark. */
static enum meaning checked_among(const struct patient_row *at, enum meaning first, enum meaning last)
{
    enum meaning checked = COLUMN_UNKNOWN;
    int count = 0;
    for (enum meaning meaning = first; meaning <= last; meaning++) {
        auto_free char *text = fact_of(at, meaning);
        auto_free char *word = written_colour(text);
        struct written_time time;
        if (is_unchecked(text))
            continue;
        if (!is_check_mark(text) && (has_digit(text) || strcmp(word, log_meaning_name(meaning)) != 0) &&
            (first == COLUMN_RED || strlen(text) < 3 || written_time_parse(text, false, &time)))
            keep_unread(at, meaning, text, "is not a check mark such as X");
        else if (count++)
            keep_unread(at, meaning, text, "is the row's second check mark, so neither is used");
        else
            checked = meaning;
    }
    return count == 1 ? checked : COLUMN_UNKNOWN;
}

static void read_colours(const struct patient_row *at)
{
    for (enum meaning meaning = COLUMN_COLOUR; meaning <= COLUMN_HOSPITAL_COLOUR; meaning++) {
        auto_free char *text = fact_of(at, meaning);
        if (says_nothing(text))
            continue;
        auto_free char *word = log_colour_word(at->reading, at->row, at->table->column_of[meaning], text);
        json_set_text(at->members, log_meaning_name(meaning), word);
    }
    enum meaning checked = checked_among(at, COLUMN_RED, COLUMN_BLACK);
    if (checked && !json_text(at->members, "field_triage"))
        json_set_text(at->members, "field_triage", log_meaning_name(checked));
    else if (checked && !json_text_is(at->members, "field_triage", log_meaning_name(checked)))
        keep_unread(at, checked, "X", "differs from the row's color");
}

/* A heading's unit goes with a bare number. Years and months may have a column each. */
static void read_age(const struct patient_row *at)
{
    static const struct {
        enum meaning meaning;
        const char *unit;
    } parts[] = {{COLUMN_AGE, " y"},
                 {COLUMN_AGE_MONTHS, " mo"},
                 {COLUMN_AGE_WEEKS, " wk"},
                 {COLUMN_AGE_DAYS, " days"}};
    auto_buffer struct buffer age = {0};
    auto_free char *years = fact_of(at, COLUMN_AGE);
    bool only_years = true;
    for (size_t i = 0; i < COUNT(parts); i++) {
        auto_free char *text = fact_of(at, parts[i].meaning);
        auto_free char *part = xformat("%s%s", text, has_letter(text) ? "" : parts[i].unit);
        if (says_nothing(text))
            continue;
        buffer_join(&age, " ", part);
        only_years = !i;
    }
    if (age.length)
        json_set_text(at->members, "age", only_years ? years : buffer_text(&age));
}

static void read_birth_date(const struct patient_row *at)
{
    struct log_reading *reading = at->reading;
    auto_free char *text = fact_of(at, COLUMN_BIRTH_DATE);
    if (says_nothing(text))
        return;
    int place = at->table->column_of[COLUMN_BIRTH_DATE];
    struct log_column *column = &at->table->columns[place];
    const enum date_order orders[] = {reading->setting->choices.order, column->order, reading->order,
                                      reading->setting->custom};
    enum date_order order = ORDER_UNKNOWN;
    for (size_t i = 0; i < COUNT(orders) && !order; i++)
        order = orders[i];
    struct written_date born;
    if (!written_date_of_birth(text, order, log_anchor(reading) + 7 * DAY, &born) &&
        !written_date_of_birth(text, order, reading->setting->now, &born)) {
        keep_unread(at, COLUMN_BIRTH_DATE, text, "is not a past date such as 11/25/1985");
        return;
    }
    auto_free char *date = date_text(born.date);
    json_set_text(at->members, "birth_date", date);
    reading->birth_order = born.either_order ? order : reading->birth_order;
    if (born.either_order && !column->order_said && !reading->setting->choices.order)
        paper_log_warn(
            reading->log, WARNING_VALUE_ASSUMED, at->row, place,
            "could have the day or the month first; it and all such birth dates are read with the %s first",
            order == DAY_FIRST ? "day" : "month");
    if (born.short_year && !column->century_said)
        paper_log_warn(reading->log, WARNING_VALUE_ASSUMED, at->row, place,
                       "has a two-digit year; it and all such birth dates get the latest year that is not in "
                       "the future, here %d",
                       born.date.year);
    column->order_said = column->order_said || born.either_order;
    column->century_said = column->century_said || born.short_year;
}

static void read_plain_members(const struct patient_row *at)
{
    for (enum meaning meaning = COLUMN_COMPLAINT; meaning < MEANINGS; meaning++) {
        auto_free char *text = fact_of(at, meaning);
        bool may_be_none =
            meaning == COLUMN_COMPLAINT || meaning == COLUMN_NAME || meaning == COLUMN_ALLERGIES;
        if (*text && (may_be_none || !says_nothing(text)))
            json_set_text(at->members, log_meaning_name(meaning), text);
    }
}

/* As "Last, First", the form that HL7 can take apart. Beside just one such column, "Name" is the other. */
static void read_name_in_parts(const struct patient_row *at)
{
    bool has_last = at->table->column_of[COLUMN_LAST_NAME] >= 0,
         has_first = at->table->column_of[COLUMN_FIRST_NAME] >= 0;
    if (has_last == has_first && json_text(at->members, "name"))
        return;
    auto_free char *last = fact_of(at, has_last ? COLUMN_LAST_NAME : COLUMN_NAME);
    auto_free char *first = fact_of(at, has_first ? COLUMN_FIRST_NAME : COLUMN_NAME);
    auto_free char *name = xformat("%s%s%s", last, *last && *first ? ", " : "", first);
    if (*name)
        json_set_text(at->members, "name", name);
}

static void save_as_typed(const struct patient_row *at, int column, const char *text)
{
    auto_free char *letters = grid_column_letters((size_t)column);
    const char *heading = at->table->columns[column].heading;
    auto_free char *name =
        *heading && !json_object_get(at->unread, heading) ? xstrdup(heading) : xformat("column %s", letters);
    json_set_text(at->unread, name, text);
}

/* No cell is passed over without a word. */
static void account_for(const struct patient_row *at, int column)
{
    struct paper_log *log = at->reading->log;
    const struct log_column *of = &at->table->columns[column];
    auto_free char *text = paper_cell_or_ditto(at->reading, at->row, column);
    auto_free char *first = NULL;
    auto_free char *second = NULL;
    if (of->meanings.first != COLUMN_IGNORED &&
        grid_is_marked(at->reading->sheet, GRID_UNCOMPUTED, (int)at->row, column))
        paper_log_warn(
            log, WARNING_VALUE_IGNORED, at->row, column,
            "is a formula with no saved result; open the file in a spreadsheet, and save it again");
    if (!*text)
        return;
    if (!of->meanings.first && !*of->heading && !of->chosen && column > 0 && at->table->headings >= 0) {
        paper_log_error(log, at->row, column,
                        "has no heading; give it one, or put quotes around a cell that has a comma");
    } else if (!of->meanings.first) {
        save_as_typed(at, column, text);
    } else if (of->meanings.second && !written_pair(text, of->meanings, &first, &second)) {
        save_as_typed(at, column, text);
        paper_log_warn(log, WARNING_UNREAD, at->row, column, "could not be read as %s and %s; saved as typed",
                       log_meaning_name(of->meanings.first), log_meaning_name(of->meanings.second));
    }
}

static void set_outcome(const struct patient_row *at, struct written_outcome read)
{
    json_set_text(at->members, "outcome", read.outcome);
    if (read.to && !json_text(at->members, "to"))
        json_set_text(at->members, "to", read.to);
}

/* False if the row has an outcome that can't be read. */
static bool read_outcome(const struct patient_row *at)
{
    auto_free char *to = fact_of(at, COLUMN_DEPARTED_TO);
    auto_free char *text = fact_of(at, COLUMN_OUTCOME);
    enum meaning checked = checked_among(at, COLUMN_ADMITTED, COLUMN_DIED);
    if (!says_nothing(to))
        json_set_text(at->members, "to", to);
    if (says_nothing(text)) {
        if (checked || written_outcome(to).outcome)
            set_outcome(at,
                        checked ? (struct written_outcome){log_meaning_name(checked)} : written_outcome(to));
        return true;
    }
    auto_free char *word = log_outcome_word(at->reading, at->row, at->table->column_of[COLUMN_OUTCOME], text);
    struct written_outcome read = written_outcome(word);
    bool agreed = read.outcome && (!checked || !strcmp(read.outcome, log_meaning_name(checked)));
    if (agreed)
        set_outcome(at, read);
    else
        keep_unread(at, COLUMN_OUTCOME, text,
                    read.outcome ? "differs from the outcome that is checked"
                                 : "is not clearly admitted, discharged, transferred, died or left");
    return agreed;
}

/* Some logs call the color or the outcome "status". Any other says nothing that the times don't. */
static void read_status(const struct patient_row *at)
{
    static const char *const ours[] = {"inbound", "arrived", "departed", NULL};
    auto_free char *status = fact_of(at, COLUMN_STATUS);
    if (says_nothing(status) || text_index(ours, status) >= 0)
        return;
    auto_free char *word = written_colour(status);
    enum colour colour;
    if (at->table->column_of[COLUMN_COLOUR] < 0 && colour_parse(word, &colour))
        json_set_text(at->members, "field_triage", word);
    else if (at->table->column_of[COLUMN_OUTCOME] < 0 && strlen(status) > 1 &&
             written_outcome(status).outcome)
        set_outcome(at, written_outcome(status));
    else
        keep_unread(at, COLUMN_STATUS, status, "is not a status such as arrived or diverted");
}

static void remark_on_looks(const struct patient_row *at)
{
    struct log_reading *reading = at->reading;
    int struck = 0;
    while (struck < at->table->width && !grid_is_marked(reading->sheet, GRID_STRUCK, (int)at->row, struck))
        struck++;
    if (reading->rows[at->row].include)
        return;
    if (struck < at->table->width)
        paper_log_warn(reading->log, WARNING_VALUE_ASSUMED, at->row, struck,
                       "is crossed out, and is imported anyway; leave the row out if it was a mistake");
    if (grid_is_marked(reading->sheet, GRID_HIDDEN, (int)at->row, -1))
        paper_log_warn(reading->log, WARNING_VALUE_ASSUMED, at->row, -1,
                       "is hidden or filtered out, and is imported anyway; leave it out if it is no patient");
}

json_t *log_read_patient(struct log_reading *reading, size_t row)
{
    struct log_table *table = reading->rows[row].table;
    json_t *out = json_pack("{sI sO}", "row", (json_int_t)row + 1, "columns", table->places);
    struct patient_row at = {reading, row, table, out, json_child(out, "members"), json_child(out, "unread")};
    remark_on_looks(&at);
    read_tag(&at);
    read_mrn(&at);
    read_colours(&at);
    read_age(&at);
    read_plain_members(&at);
    read_name_in_parts(&at);
    for (int column = 0; column < paper_width(reading, row); column++)
        account_for(&at, column);
    log_read_times(reading, row, out);
    read_birth_date(&at);
    /* The time beside "CT" or "pending" is not that of leaving. */
    if (!read_outcome(&at) && json_text(out, "departed_at")) {
        json_object_set(at.unread, "departed_at", json_object_get(out, "departed_at"));
        json_object_del(out, "departed_at");
    }
    read_status(&at);
    if (json_text(at.members, "to") && !json_text(at.members, "outcome") && !json_text(out, "departed_at")) {
        keep_unread(&at, COLUMN_DEPARTED_TO, json_text(at.members, "to"), "has no outcome beside it");
        json_object_del(at.members, "to");
    }
    return out;
}
