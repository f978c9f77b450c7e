#include "formats/paper/log_headings.h"

#include "base/memory.h"
#include "base/text.h"
#include "formats/paper/log_columns.h"
#include "formats/paper/written_values.h"
#include "formats/paper/written_words.h"

#include <string.h>

#define DIGITS "0123456789"

static const char *cell_at(const json_t *row, size_t column)
{
    const char *text = json_string_value(json_array_get(row, column));
    return text ? text + strspn(text, " ") : "";
}

static bool has_number(const json_t *row)
{
    for (size_t i = 0; i < json_array_size(row); i++) {
        const char *text = cell_at(row, i);
        if (has_digit(text) && (!has_letter(text) || strspn(text + strspn(text, DIGITS), ":/") ||
                                (looks_like_tag(text) && strspn(strpbrk(text, DIGITS), DIGITS) > 2)))
            return true;
    }
    return false;
}

static bool is_clinical(enum meaning meaning)
{
    return meaning == COLUMN_ARRIVED || meaning == COLUMN_OUTCOME || meaning == COLUMN_AGE ||
           meaning == COLUMN_BIRTH_DATE || meaning == COLUMN_COMPLAINT || meaning == COLUMN_SEX;
}

int log_heading_score(const json_t *row, bool strict)
{
    if (strict && has_number(row))
        return 0;
    bool found[MEANINGS] = {0}, clinical = false, after_label = false;
    int score = 0, unknown = 0;
    for (size_t i = 0; i < json_array_size(row); i++) {
        const char *text = cell_at(row, i);
        struct meanings meanings = log_heading_meanings(text);
        const char *colon = strchr(text, ':');
        if (strict && ((after_label && *text && !meanings.first) ||
                       (colon && colon[1] == ' ' && !strpbrk(text, "(\n=") && has_digit(colon))))
            return 0;
        after_label = colon && !colon[1];
        score += meanings.first != COLUMN_UNKNOWN;
        unknown += *text && !meanings.first;
        found[meanings.first] = found[meanings.second] = true;
        clinical = clinical || is_clinical(meanings.first) || is_clinical(meanings.second);
    }
    bool of_patients = found[COLUMN_TAG] || found[COLUMN_COLOUR] || found[COLUMN_HOSPITAL_COLOUR] ||
                       (clinical && (found[COLUMN_NAME] || found[COLUMN_LAST_NAME] || found[COLUMN_MRN]));
    return of_patients && score >= 2 && (!strict || 2 * score >= unknown) ? score : 0;
}

/* Headings stand near the top, but may be below a summary or instructions. */
int log_find_headings(const json_t *grid)
{
    int loose = -1, loose_score = 0;
    for (size_t i = 0; i < json_array_size(grid) && i < 200; i++) {
        int score = log_heading_score(json_array_get(grid, i), false);
        if (score && log_heading_score(json_array_get(grid, i), true))
            return loose_score >= score ? loose : (int)i;
        if (score > loose_score) {
            loose = (int)i;
            loose_score = score;
        }
    }
    return loose;
}

const char *log_upper_heading(const json_t *upper, size_t column)
{
    while (column && !*cell_at(upper, column))
        column--;
    return cell_at(upper, column);
}

bool log_is_subheadings(const json_t *upper, const json_t *lower)
{
    int fitting = 0, others = 0, colours = 0;
    for (size_t i = 0; i < json_array_size(lower); i++) {
        const char *text = cell_at(lower, i), *above = log_upper_heading(upper, i);
        if (!*text)
            continue;
        if (has_digit(text) && *text != '(' && !log_heading_meanings(text).first)
            return false;
        enum meaning meaning = log_subheading_meanings(above, text).first;
        colours += meaning >= COLUMN_RED && meaning <= COLUMN_BLACK;
        /* A color or an outcome under its own heading is a patient's, unless the next column has one too. */
        bool value = meaning >= COLUMN_RED && meaning <= COLUMN_DIED && *cell_at(upper, i) &&
                     (*cell_at(upper, i + 1) || !*cell_at(lower, i + 1));
        if (value || (says_nothing(text) && !strchr(text, '#')))
            return false;
        if (meaning || *text == '(' || !strcmp(text, above))
            fitting++;
        else
            others++;
    }
    return fitting > others && colours != 1;
}
