#include "formats/paper/log_letters.h"

#include "base/memory.h"
#include "base/text.h"
#include "formats/paper/log_remarks.h"
#include "formats/paper/written_outcome.h"
#include "formats/paper/written_values.h"
#include "formats/paper/written_words.h"

#include <ctype.h>
#include <string.h>

static bool is_code(const char *fact)
{
    return strlen(fact) == 1 && isalnum((unsigned char)*fact);
}

/* The word for a code in "D = Died", "(D) Died", "D-Died" or "(D)ied"; or NULL. */
static char *explained_in(const char *text, char code)
{
    for (const char *at = text; *at; at++) {
        if (toupper((unsigned char)*at) != toupper((unsigned char)code) ||
            (at > text && isalnum((unsigned char)at[-1])))
            continue;
        size_t gap = strspn(at + 1, " )=:-"), length = 0;
        const char *word = at + 1 + gap;
        while (isalpha((unsigned char)word[length]))
            length++;
        if (length > 1 && strspn(at + 1, " ") < gap)
            return xformat("%.*s%.*s", gap == 1 && at[1] == ')', at, (int)length, word);
    }
    return NULL;
}

static bool is_an_outcome(const char *word)
{
    return written_outcome(word).outcome;
}

/* A form has its key in the heading, or in a line above or below the table. One there that is no word of this
 * kind belongs to another column. */
static char *from_key(const struct log_reading *reading, size_t row, int column, char code,
                      bool (*is_of_kind)(const char *word))
{
    char *word = explained_in(reading->rows[row].table->columns[column].heading, code);
    for (size_t i = 0; !word && i < json_array_size(reading->keys); i++) {
        auto_free char *found = explained_in(json_string_value(json_array_get(reading->keys, i)), code);
        word = found && is_of_kind(found) ? xstrdup(found) : NULL;
    }
    return word;
}

static char *colour_of_letter(struct log_reading *reading, size_t row, int column, const char *fact)
{
    const char *others = reading->rows[row].table->columns[column].lone_words;
    bool by_category =
        words_overlap(others, " i ") || (words_overlap(others, " d ") && words_overlap(others, " m "));
    switch (toupper((unsigned char)*fact)) {
    case 'D':
        return xstrdup(by_category || !words_overlap(others, " r y g yellow delayed ") ? "yellow" : fact);
    case 'M':
        return xstrdup(by_category || !words_overlap(others, " r y g green minor ") ? "green" : fact);
    case 'E':
        paper_log_warn(reading->log, WARNING_VALUE_ASSUMED, row, column,
                       "is taken as Expectant (gray); if it is Expired, write that out");
        return xstrdup("gray");
    case 'B':
        if (words_overlap(others, " blue black "))
            return xstrdup(fact);
        paper_log_warn(reading->log, WARNING_VALUE_ASSUMED, row, column,
                       "is taken as black; if it is another color, write that out");
        return xstrdup("black");
    default:
        /* A scale that goes to 5 is ESI, whose levels are no colors. */
        return isdigit((unsigned char)*fact) && words_overlap(others, " 5 ") ? xstrdup(fact)
                                                                             : written_colour(fact);
    }
}

char *log_colour_word(struct log_reading *reading, size_t row, int column, const char *fact)
{
    if (!is_code(fact))
        return written_colour(fact);
    auto_free char *word = from_key(reading, row, column, *fact, is_a_colour);
    return word && is_a_colour(word) ? written_colour(word) : colour_of_letter(reading, row, column, fact);
}

char *log_outcome_word(struct log_reading *reading, size_t row, int column, const char *fact)
{
    char *word = is_code(fact) ? from_key(reading, row, column, *fact, is_an_outcome) : NULL;
    if (word)
        return word;
    /* Where going home has another code, D may be a death. */
    bool doubtful = !strcasecmp(fact, "d") &&
                    words_overlap(reading->rows[row].table->columns[column].lone_words, " h dc ") &&
                    !words_overlap(reading->rows[row].table->columns[column].lone_words, " m ");
    return xstrdup(doubtful ? "D?" : fact);
}

void log_find_keys(struct log_reading *reading)
{
    for (size_t row = 0; row < reading->row_count; row++) {
        bool outside = reading->rows[row].kind == ROW_TITLE || reading->rows[row].kind == ROW_OTHER;
        for (int column = 0; outside && column < paper_width(reading, row); column++) {
            const char *cell = grid_cell(reading->grid, row, (size_t)column);
            if (strchr(cell, '=') && strlen(cell) < 500 && json_array_size(reading->keys) < 20)
                json_array_append_new(reading->keys, json_string(cell));
        }
    }
}
