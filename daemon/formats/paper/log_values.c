#include "formats/paper/log_values.h"

#include "base/memory.h"
#include "base/text.h"
#include "formats/paper/log_destination.h"
#include "formats/paper/log_remarks.h"
#include "formats/paper/written_outcome.h"
#include "formats/paper/written_pairs.h"
#include "formats/paper/written_words.h"

#include <string.h>

/* Of a column. `cells` are those that say anything. */
struct census {
    int blanks, cells, ours, hospitals, outcomes, wards_and_homes, timed_outcomes;
};

static struct census census_of(const struct log_reading *reading, const struct log_table *table, int column)
{
    struct census found = {0};
    for (size_t row = 0; row < reading->row_count && found.cells < 1000; row++) {
        auto_free char *cell = paper_is_patient_of(reading, row, table)
                                   ? paper_cell_or_ditto(reading, row, column)
                                   : xstrdup("");
        found.blanks += !*cell && paper_is_patient_of(reading, row, table);
        if (says_nothing(cell))
            continue;
        auto_free char *words = words_of(cell);
        auto_free char *what = NULL;
        auto_free char *when = NULL;
        if (has_digit(cell) && has_letter(cell))
            written_pair(cell, (struct meanings){COLUMN_OUTCOME, COLUMN_DEPARTED}, &what, &when);
        const char *outcome = written_outcome(what && *what ? what : cell).outcome;
        found.cells++;
        found.ours += log_destination(reading->setting, cell) == DESTINATION_OURS;
        found.hospitals += words_overlap(words, " hospital hosp medical memorial regional clinic center ");
        found.outcomes += outcome != NULL;
        found.wards_and_homes += outcome && strlen(cell) > 1 && strcmp(outcome, "died") != 0;
        found.timed_outcomes += what && *what && *when;
    }
    return found;
}

static bool is_guessed(const struct log_table *table, enum meaning meaning)
{
    int column = table->column_of[meaning];
    return column >= 0 && !table->columns[column].chosen && !table->columns[column].meanings.second;
}

static void take_as(struct log_reading *reading, struct log_table *table, int column, enum meaning meaning,
                    const char *what)
{
    paper_assign(table, column, (struct meanings){meaning});
    paper_log_warn(reading->log, WARNING_VALUE_ASSUMED, (size_t)table->headings, column,
                   "is taken as %s, going by what is in it; change the mapping if that is wrong", what);
}

/* In the ED's own log, "Destination" and "Unit" are where a patient went from there. In a crew's,
 * "Disposition" may be the hospital. */
static void settle_places(struct log_reading *reading, struct log_table *table)
{
    static const enum meaning places[] = {COLUMN_DESTINATION, COLUMN_UNIT};
    int *column_of = table->column_of;
    struct census outcomes = census_of(reading, table, column_of[COLUMN_OUTCOME]);
    if (is_guessed(table, COLUMN_OUTCOME) && outcomes.ours && !outcomes.wards_and_homes &&
        column_of[COLUMN_DESTINATION] < 0)
        take_as(reading, table, column_of[COLUMN_OUTCOME], COLUMN_DESTINATION,
                "the hospital that each went to");
    for (size_t i = 0; i < COUNT(places); i++) {
        if (!is_guessed(table, places[i]))
            continue;
        int column = column_of[places[i]], outcome = column_of[COLUMN_OUTCOME];
        struct census found = census_of(reading, table, column);
        bool follows_outcome = places[i] == COLUMN_DESTINATION && outcome >= 0 && outcome < column &&
                               2 * outcomes.outcomes > outcomes.cells && column_of[COLUMN_NOTIFIED] < 0;
        enum meaning meaning = outcome < 0 ? COLUMN_OUTCOME : COLUMN_DEPARTED_TO;
        if (found.cells && !found.ours && (2 * found.wards_and_homes > found.cells || follows_outcome) &&
            column_of[meaning] < 0)
            take_as(reading, table, column, meaning, "where patients went from the ED");
        else if (places[i] == COLUMN_DESTINATION && found.cells && !found.ours && !found.blanks)
            table->columns[column].in_doubt = true;
    }
}

/* "A 1510" stands under "Disposition/Time", but also under "Disposition" or "Disposition time". */
static void settle_timed_outcomes(const struct log_reading *reading, struct log_table *table)
{
    int outcome = table->column_of[COLUMN_OUTCOME], departed = table->column_of[COLUMN_DEPARTED];
    struct meanings both = {COLUMN_OUTCOME, COLUMN_DEPARTED};
    if (is_guessed(table, COLUMN_OUTCOME) && departed < 0 &&
        census_of(reading, table, outcome).timed_outcomes)
        paper_assign(table, outcome, both);
    else if (is_guessed(table, COLUMN_DEPARTED) && outcome < 0 &&
             census_of(reading, table, departed).outcomes)
        paper_assign(table, departed, both);
}

/* -1 if it has none. */
static int second_in(const struct log_reading *reading, size_t row, enum meaning meaning)
{
    auto_free char *fact = paper_fact(reading, row, meaning);
    struct written_time time;
    return written_time_parse(fact, false, &time) ? -1 : time.second;
}

/* A log's only times may stand with its dates. */
static void settle_date(struct log_reading *reading, struct log_table *table)
{
    int column = table->column_of[COLUMN_DATE], dates = 0, times = 0;
    if (!is_guessed(table, COLUMN_DATE) || table->column_of[COLUMN_NOTIFIED] >= 0 ||
        table->column_of[COLUMN_ARRIVED] >= 0)
        return;
    for (size_t row = 0; row < reading->row_count; row++) {
        dates += paper_is_patient_of(reading, row, table);
        times += paper_is_patient_of(reading, row, table) && second_in(reading, row, COLUMN_DATE) >= 0;
    }
    bool arrival = strcasestr(table->columns[column].heading, "arriv");
    if (2 * times > dates)
        take_as(reading, table, column, arrival ? COLUMN_ARRIVED : COLUMN_NOTIFIED,
                arrival ? "when the patient arrived" : "when the crew called");
}

/* A crew is out before it is in, and the ED's patients are in before they are out. With no such row to go by,
 * columns run in the order of events. */
static bool is_out_after_in(const struct log_reading *reading, const struct log_table *table)
{
    const int day = 24 * 3600, longest_ride = 3 * 3600;
    int votes = 0;
    for (size_t row = 0; row < reading->row_count; row++) {
        int in = paper_is_patient_of(reading, row, table) ? second_in(reading, row, COLUMN_ARRIVED) : -1;
        int out = in < 0 ? -1 : second_in(reading, row, COLUMN_NOTIFIED);
        if (out >= 0 && out != in)
            votes += (in - out + day) % day <= longest_ride ? -1 : 1;
    }
    return votes ? votes > 0 : table->column_of[COLUMN_NOTIFIED] > table->column_of[COLUMN_ARRIVED];
}

static void settle_time_out(struct log_reading *reading, struct log_table *table)
{
    int out = table->column_of[COLUMN_NOTIFIED], in = table->column_of[COLUMN_ARRIVED];
    if (!is_guessed(table, COLUMN_NOTIFIED) || !log_heading_says_out(table->columns[out].heading) || in < 0 ||
        table->column_of[COLUMN_DEPARTED] >= 0 || !is_out_after_in(reading, table))
        return;
    /* At the scene, patients come into the treatment area, and go out to a hospital. */
    if (table->column_of[COLUMN_DESTINATION] >= 0 && table->column_of[COLUMN_OUTCOME] < 0 &&
        !table->columns[in].chosen && !strcasestr(table->columns[in].heading, "hospital")) {
        take_as(reading, table, out, COLUMN_NOTIFIED, "when they left the scene");
        paper_assign(table, in, (struct meanings){0});
    } else {
        paper_assign(table, out, (struct meanings){COLUMN_DEPARTED});
    }
}

static bool may_say_where(const struct log_reading *reading, const struct log_table *table, int column)
{
    auto_free char *words = words_of(table->columns[column].heading);
    struct census found = census_of(reading, table, column);
    if (words_overlap(words, " procedure procedures "))
        return false;
    return words_overlap(words,
                         " where went sent taken moved transported transport dest destination hospital "
                         "hosp facility receiving dispo disp disposition outcome result status location "
                         "area ward floor left admit admitted admission discharge discharged transfer "
                         "transferred released expired died deceased morgue to ") ||
           found.ours || found.hospitals || found.wards_and_homes || 2 * found.outcomes > found.cells;
}

static void gather(struct log_reading *reading, struct log_table *table, int column)
{
    struct log_column *here = &table->columns[column];
    json_auto_t *lone_words = json_object();
    static const enum meaning lettered[] = {COLUMN_COLOUR, COLUMN_HOSPITAL_COLOUR, COLUMN_OUTCOME,
                                            COLUMN_STATUS};
    bool shows[DAY_FIRST + 1] = {0};
    for (size_t row = 0; row < reading->row_count; row++) {
        const char *cell = grid_cell(reading->grid, row, (size_t)column);
        if (!paper_is_patient_of(reading, row, table) || !cell[strspn(cell, " ")])
            continue;
        here->example = here->example ? here->example : cell;
        for (size_t i = 0; i < COUNT(lettered) && json_object_size(lone_words) < 100; i++) {
            auto_free char *fact =
                table->column_of[lettered[i]] == column ? paper_fact(reading, row, lettered[i]) : NULL;
            auto_free char *key = fact ? text_search_key(fact) : NULL;
            if (key && *key)
                json_object_set_new(lone_words, key, json_true());
        }
        auto_free char *born = table->column_of[COLUMN_BIRTH_DATE] == column
                                   ? paper_fact(reading, row, COLUMN_BIRTH_DATE)
                                   : NULL;
        struct written_date date;
        if (born && written_date_of_birth(born, MONTH_FIRST, reading->setting->now, &date))
            shows[date.shows] = true;
    }
    here->order = shows[MONTH_FIRST] == shows[DAY_FIRST] ? ORDER_UNKNOWN
                  : shows[DAY_FIRST]                     ? DAY_FIRST
                                                         : MONTH_FIRST;
    struct buffer list = {0};
    for (void *at = json_object_iter(lone_words); at; at = json_object_iter_next(lone_words, at))
        buffer_join(&list, " ", json_object_iter_key(at));
    here->lone_words = buffer_take(&list);
}

static void remark_on(struct log_reading *reading, struct log_table *table, int column)
{
    struct log_column *here = &table->columns[column];
    size_t row = table->headings < 0 ? 0 : (size_t)table->headings;
    if (here->example && here->meanings.first > COLUMN_NUMBER && !here->chosen &&
        grid_is_marked(reading->sheet, GRID_HIDDEN, -1, column))
        paper_log_warn(reading->log, WARNING_VALUE_ASSUMED, row, column,
                       "is hidden in the workbook, and is read like the others");
    if (here->meanings.first || here->chosen ||
        (!*here->heading && (!here->example || (column && table->headings >= 0))))
        return;
    here->in_doubt = here->example && may_say_where(reading, table, column);
    auto_free char *heading = text_one_line(here->heading);
    /* A first column with no heading mostly numbers the lines. */
    if (!*heading && here->example && table->headings >= 0 && !has_letter(here->example) &&
        strlen(here->example) <= 4)
        paper_assign(table, column, (struct meanings){COLUMN_NUMBER});
    else
        paper_log_warn(
            reading->log, WARNING_COLUMN_IGNORED, row, column,
            "%s%s%s was not understood, so what is under it is only saved as typed%s",
            *heading ? "(\"" : "has no heading, and", heading, *heading ? "\")" : "",
            here->in_doubt ? "; it may say where patients went, so give it a meaning in the mapping" : "");
}

void log_weigh_values(struct log_reading *reading, struct log_table *table)
{
    settle_timed_outcomes(reading, table);
    settle_places(reading, table);
    settle_time_out(reading, table);
    settle_date(reading, table);
    for (int column = 0; column < table->width; column++) {
        gather(reading, table, column);
        remark_on(reading, table, column);
    }
    table->places = json_object();
    for (enum meaning meaning = COLUMN_NUMBER; meaning < MEANINGS; meaning++)
        if (table->column_of[meaning] >= 0)
            json_object_set_new(table->places, log_meaning_name(meaning),
                                json_integer(table->column_of[meaning]));
}
