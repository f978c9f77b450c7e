#include "formats/paper/log_rows.h"

#include "base/memory.h"
#include "base/text.h"
#include "domain/tag.h"
#include "formats/paper/log_remarks.h"
#include "formats/paper/written_outcome.h"
#include "formats/paper/written_values.h"
#include "formats/paper/written_words.h"

#include <ctype.h>
#include <string.h>

const char *log_label_in(const char *cell)
{
    size_t digits = strspn(cell, "0123456789");
    if (!digits || digits > 2 || !cell[digits] || !strchr(".)", cell[digits]))
        return cell;
    const char *label = cell + digits + 1 + strspn(cell + digits + 1, " ");
    return isalpha((unsigned char)*label) ? label : cell;
}

static bool is_merged(const struct log_reading *reading, size_t row, int column)
{
    return column >= 0 && grid_is_marked(reading->sheet, GRID_MERGED, (int)row, column);
}

/* Its own text, without a line's number, a printed rule or what a merged cell repeats. */
static char *own_cell(const struct log_reading *reading, size_t row, int column)
{
    const struct log_column *of = &reading->rows[row].table->columns[column];
    bool numbering =
        (of->meanings.first == COLUMN_NUMBER && !of->meanings.second) || (!column && !of->meanings.first);
    char *text = paper_cell(reading, row, column);
    if (*text &&
        (!text[strspn(text, numbering ? "0123456789.)_-= " : "_-= ")] || is_merged(reading, row, column)))
        *text = '\0';
    return text;
}

/* What forms print around their tables. */
static bool is_label(const char *cell)
{
    static const char *const openings[] = {"prepared by",   "completed by",
                                           "approved by",   "reviewed by",
                                           "recorded by",   "submitted by",
                                           "entered by",    "print name",
                                           "printed",       "grand total",
                                           "sub total",     "incident name",
                                           "continued ",    "operational period",
                                           "hics 2",        "ics 2",
                                           "end of ",       "date time ",
                                           "signature ",    "signed ",
                                           "subtotal ",     "totals ",
                                           "total ",        "summary ",
                                           "confidential ", "rev ",
                                           "revised "};
    auto_free char *bare = words_of(log_label_in(cell));
    auto_free char *words = xformat("%s ", bare);
    for (size_t i = 0; i < COUNT(openings); i++)
        if (!strncmp(words, openings[i], strlen(openings[i])))
            return true;
    const char *label = log_label_in(cell), *colon = strchr(label, ':');
    return (!strncmp(words, "page ", 5) && isdigit((unsigned char)words[5])) ||
           (colon && colon > label && isalpha((unsigned char)colon[-1]) && (!colon[1] || colon[1] == ' '));
}

static bool is_in_title(const json_t *titles, const char *cell)
{
    auto_free char *key = text_search_key(cell);
    return json_object_get(titles, key);
}

/* "Red", "Admitted: 3" or "12". */
static bool is_part_of_count(const char *cell)
{
    auto_free char *words = words_of(cell);
    size_t length = strlen(words), digits = 0;
    while (digits < length && isdigit((unsigned char)words[length - digits - 1]))
        digits++;
    if (digits > 3 || (digits < length && digits && words[length - digits - 1] != ' '))
        return false;
    words[length - digits - (digits && digits < length)] = '\0';
    length = strlen(words);
    if (length > 3 && words[length - 1] == 's') /* "Reds" */
        words[length - 1] = '\0';
    return !*words || (length > 2 && (is_a_colour(words) || written_outcome(words).outcome));
}

struct evidence {
    int cells, facts;
    bool tag, colour, time; /* each is what its column says */
    bool prose;             /* several words where the tag belongs, such as a signer's name */
    bool label, total;
    bool only_counts, stray_word; /* the second: a count's word outside the column for it */
};

static void weigh_cell(const struct log_reading *reading, const json_t *titles, size_t row, int column,
                       struct evidence *found)
{
    auto_free char *cell = own_cell(reading, row, column);
    if (!*cell)
        return;
    enum meaning meaning = reading->rows[row].table->columns[column].meanings.first;
    bool free_text = meaning == COLUMN_COMPLAINT || meaning == COLUMN_TREATMENT ||
                     meaning == COLUMN_MECHANISM || (!meaning && column),
         first = !found->cells++;
    if (has_letter(cell) && (first || !free_text) && meaning != COLUMN_IGNORED) {
        auto_free char *words = words_of(cell);
        found->total = found->total ||
                       (first && !free_text && words_begin_with(words, " total totals subtotal ")) ||
                       (first && (!strcmp(words, "example") || !strcmp(words, "sample")) &&
                        meaning != COLUMN_DESTINATION) ||
                       (first && !strncmp(words, "e g ", 4));
        found->label = found->label || is_label(cell) || (first && !column && is_in_title(titles, cell));
    }
    found->only_counts = found->only_counts && is_part_of_count(cell);
    found->stray_word = found->stray_word ||
                        (has_letter(cell) &&
                         (has_digit(cell) || (meaning != COLUMN_COLOUR && meaning != COLUMN_OUTCOME &&
                                              meaning != COLUMN_HOSPITAL_COLOUR && meaning != COLUMN_STATUS &&
                                              meaning != COLUMN_DESTINATION && first)));
}

static struct evidence weigh(const struct log_reading *reading, const json_t *titles, size_t row)
{
    struct evidence found = {.only_counts = true};
    for (int column = 0; column < paper_width(reading, row); column++)
        weigh_cell(reading, titles, row, column, &found);
    for (enum meaning meaning = COLUMN_NOTIFIED; found.cells && meaning <= COLUMN_SEX; meaning++) {
        int column = paper_column(reading, row, meaning);
        if (column < 0 || !*grid_cell(reading->grid, row, (size_t)column))
            continue;
        auto_free char *fact = paper_fact(reading, row, meaning);
        struct written_time time;
        if (meaning >= COLUMN_RED && meaning <= COLUMN_DIED && is_unchecked(fact))
            continue;
        found.facts += *fact || meaning == reading->rows[row].table->columns[column].meanings.first;
        found.tag = found.tag || ((meaning == COLUMN_TAG || meaning == COLUMN_MRN) && looks_like_tag(fact) &&
                                  !is_label(fact));
        found.prose = found.prose || (meaning == COLUMN_TAG && strchr(fact, ' ') && !looks_like_tag(fact) &&
                                      !tag_is_filler(fact));
        found.colour = found.colour ||
                       ((meaning == COLUMN_COLOUR || meaning == COLUMN_HOSPITAL_COLOUR) && is_a_colour(fact));
        found.time = found.time || (meaning <= COLUMN_DEPARTED && !written_time_parse(fact, false, &time));
    }
    return found;
}

/* "3/8/2026", or "Date:" and that, with nothing else in the row. */
static bool is_date_line(const struct log_reading *reading, size_t row)
{
    int dates = 0;
    for (int column = 0; column < paper_width(reading, row); column++) {
        auto_free char *cell = own_cell(reading, row, column);
        const char *text = strncasecmp(cell, "date", 4) ? cell : cell + 4 + strspn(cell + 4, ": ");
        struct written_time time;
        if (*text && (!text[strspn(text, "0123456789.")] || written_time_parse(text, true, &time) ||
                      !time.day.date.month || time.second >= 0))
            return false;
        dates += *text != '\0';
    }
    return dates == 1;
}

/* Below a total or a signature line, a row must do more to pass for a patient. */
static bool is_a_patient(struct evidence found, bool in_footer)
{
    if (found.total || (found.only_counts && found.stray_word))
        return false;
    if (found.label)
        return (found.tag && found.facts >= 3) || (found.colour && (found.tag || found.time));
    if (found.prose && !found.tag && !found.colour)
        return !in_footer && found.facts >= 4;
    if (in_footer)
        return found.only_counts ? found.tag && found.colour : found.tag || found.colour || found.facts >= 4;
    return found.tag || found.colour || found.facts >= 2;
}

/* A patient who takes two rows has a tag, or failing that a number or a name, that is merged across both. */
static bool continues_patient(const struct log_reading *reading, size_t row)
{
    static const enum meaning keys[] = {COLUMN_TAG, COLUMN_MRN, COLUMN_NAME, COLUMN_NUMBER};
    for (size_t i = 0; i < COUNT(keys); i++) {
        int column = paper_column(reading, row, keys[i]);
        auto_free char *fact = paper_fact(reading, row, keys[i]);
        if (!says_nothing(fact))
            return is_merged(reading, row, column);
    }
    return false;
}

static void fold_into(struct log_reading *reading, size_t patient, size_t row)
{
    json_t *cells = json_array_get(reading->grid, patient);
    for (int column = 0; column < paper_width(reading, row); column++) {
        auto_free char *own = own_cell(reading, row, column);
        const char *above = grid_cell(reading->grid, patient, (size_t)column);
        if (!*own || !strcmp(own, above))
            continue;
        json_t *both = json_pack("s++", above, *above ? " " : "", own);
        while ((int)json_array_size(cells) <= column)
            json_array_append_new(cells, json_string(""));
        json_array_set_new(cells, (size_t)column, both);
    }
    paper_log_warn(reading->log, WARNING_VALUE_ASSUMED, row, -1,
                   "is merged with row %zu, and is read as more about that patient", patient + 1);
}

/* A later page may repeat these. */
static json_t *title_keys(const struct log_reading *reading)
{
    json_t *keys = json_object();
    for (size_t row = 0; row < reading->row_count && reading->rows[row].kind == ROW_TITLE; row++) {
        auto_free char *key = text_search_key(grid_cell(reading->grid, row, 0));
        if (strlen(key) > 3 && !is_a_colour(key))
            json_object_set_new(keys, key, json_true());
    }
    return keys;
}

void log_sort_rows(struct log_reading *reading)
{
    json_auto_t *titles = title_keys(reading);
    bool in_footer = false;
    size_t patient = SIZE_MAX; /* the last */
    for (size_t row = 0; row < reading->row_count; row++) {
        struct log_row *here = &reading->rows[row];
        in_footer = in_footer && here->kind != ROW_HEADINGS;
        if (here->kind != ROW_OTHER)
            continue;
        struct evidence found = weigh(reading, titles, row);
        if (!found.cells) {
            here->kind = ROW_BLANK;
        } else if (!here->include && patient < row && row < patient + 10 && !here->skip &&
                   continues_patient(reading, row)) {
            here->kind = ROW_CONTINUED;
            fold_into(reading, patient, row);
        } else if (!here->include && found.cells <= 2 && is_date_line(reading, row)) {
            here->kind = in_footer ? ROW_OTHER : ROW_DATE;
        } else if (here->include || (!here->table->is_tally && is_a_patient(found, in_footer))) {
            here->kind = ROW_PATIENT;
        }
        patient = here->kind == ROW_PATIENT ? row : patient;
        in_footer =
            here->kind != ROW_PATIENT &&
            (in_footer || (here->kind == ROW_OTHER && (found.label || found.total || found.only_counts)));
    }
}
