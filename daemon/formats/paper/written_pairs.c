#include "formats/paper/written_pairs.h"

#include "base/clock.h"
#include "base/memory.h"
#include "base/text.h"
#include "domain/person.h"
#include "formats/paper/written_outcome.h"
#include "formats/paper/written_time.h"
#include "formats/paper/written_values.h"
#include "formats/paper/written_words.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#define BETWEEN " \n/,;-@()"

enum {
    LONGEST_PAIR = 200
};

/* Anything could be a name or a complaint. Other facts show what they are. */
static bool is_free_text(enum meaning meaning)
{
    return meaning == COLUMN_DESTINATION || meaning == COLUMN_STATUS ||
           (meaning >= COLUMN_DEPARTED_TO && meaning <= COLUMN_DIED) ||
           (meaning >= COLUMN_COMPLAINT && meaning != COLUMN_SEX && meaning != COLUMN_GCS);
}

/* Beside a name or a ward, 305 is more likely a part of that. */
static bool is_a_time(const char *text, enum meaning meaning, bool beside_words)
{
    struct written_time time;
    if (written_time_parse(text, meaning < COLUMN_NOTIFIED, &time))
        return false;
    if (meaning < COLUMN_NOTIFIED)
        return time.day.date.month && time.second < 0;
    return (time.exact || time.second >= 0) && (strlen(text) >= 4 || (!beside_words && strlen(text) == 3));
}

static bool fits(const char *text, enum meaning meaning, const char *beside)
{
    auto_free char *plain = text_plain(text);
    int64_t number;
    if (says_nothing(text))
        return true;
    switch (meaning) {
    case COLUMN_DATE:
    case COLUMN_DEPARTED_DATE:
    case COLUMN_NOTIFIED:
    case COLUMN_ARRIVED:
    case COLUMN_DEPARTED:
        return is_a_time(plain, meaning, has_letter(beside) && strlen(beside) > 1);
    case COLUMN_ETA:
        return is_a_time(plain, meaning, true) || text_to_integer(plain, 0, 99, &number);
    case COLUMN_NUMBER:
    case COLUMN_ETA_MINUTES:
    case COLUMN_GCS:
        return text_to_integer(plain, 0, 9999, &number);
    case COLUMN_OUTCOME:
        return written_outcome(text).outcome;
    case COLUMN_TAG:
    case COLUMN_MRN:
        return looks_like_tag(plain) && !strpbrk(plain, "/\n");
    case COLUMN_COLOUR:
    case COLUMN_HOSPITAL_COLOUR:
        return is_a_colour(plain);
    case COLUMN_AGE:
        return age_parse(plain, 0, &(struct age){0});
    case COLUMN_BIRTH_DATE:
        return written_date_of_birth(plain, MONTH_FIRST, INT64_MAX / 2, &(struct written_date){0});
    case COLUMN_SEX:
        return sex_parse(text);
    default:
        return meaning != COLUMN_NAME || has_letter(text);
    }
}

static char *part_of(const char *text, size_t length)
{
    for (; length && strchr(BETWEEN, *text); length--)
        text++;
    while (length && strchr(BETWEEN, text[length - 1]))
        length--;
    return xstrndup(text, length);
}

static int count_alphanumeric(const char *text)
{
    int count = 0;
    for (; *text; text++)
        count += isalnum((unsigned char)*text) != 0;
    return count;
}

/* Of the ways to read a cell, the best explains most of it by facts that show what they are. */
struct reading {
    char *facts[2];
    int score; /* 0 for none yet */
};

static void consider(struct reading *best, struct meanings meanings, const char *first, const char *second,
                     int bonus)
{
    if (!fits(first, meanings.first, second) || !fits(second, meanings.second, first))
        return;
    int score = 1 + bonus +
                8 * ((is_free_text(meanings.first) ? 0 : count_alphanumeric(first)) +
                     (is_free_text(meanings.second) ? 0 : count_alphanumeric(second)));
    if (score <= best->score)
        return;
    free(best->facts[0]);
    free(best->facts[1]);
    *best = (struct reading){{xstrdup(first), xstrdup(second)}, score};
}

static bool is_plain_joint(const char *at)
{
    return strchr("/\n;", *at) || !strncmp(at, " - ", 3) || !strncmp(at, " to ", 4);
}

/* "34M" and "A1510" need nothing between their facts. In "R1234" the R is the tag's own. */
static bool may_split(const char *text, size_t at, struct meanings meanings)
{
    if (is_plain_joint(text + at))
        return true;
    if (is_free_text(meanings.first) && is_free_text(meanings.second))
        return false;
    bool numbered = meanings.first == COLUMN_TAG || meanings.first == COLUMN_MRN ||
                    meanings.second == COLUMN_TAG || meanings.second == COLUMN_MRN;
    if (strchr(BETWEEN, text[at]))
        return !numbered || text[at] != '-';
    return at && !numbered && !is_free_text(meanings.first) && !is_free_text(meanings.second) &&
           ((isdigit((unsigned char)text[at - 1]) && isalpha((unsigned char)text[at])) ||
            (isalpha((unsigned char)text[at - 1]) && isdigit((unsigned char)text[at])));
}

/* In "Admit, room 1204" the number is no time. */
static bool ends_in_a_room(const char *text)
{
    auto_free char *words = words_of(text);
    return strrchr(words, ' ') && words_begin_with(strrchr(words, ' ') + 1, " room rm bed ");
}

bool written_pair(const char *text, struct meanings meanings, char **first, char **second)
{
    struct reading best = {0};
    size_t length = strlen(text);
    bool both_free = is_free_text(meanings.first) && is_free_text(meanings.second);
    for (size_t at = 0; at < length && length <= LONGEST_PAIR; at++) {
        if (!may_split(text, at, meanings))
            continue;
        size_t skipped = both_free && !strncmp(text + at, " to ", 4) ? 4 : 0;
        auto_free char *left = part_of(text, at);
        auto_free char *right = part_of(text + at + skipped, length - at - skipped);
        if (ends_in_a_room(left))
            continue;
        consider(&best, meanings, left, right, is_plain_joint(text + at) ? 4 : 3);
        if (!both_free)
            consider(&best, meanings, right, left, 2);
    }
    if (!both_free || says_nothing(text)) {
        consider(&best, meanings, text, "", 1);
        consider(&best, meanings, "", text, 0);
    }
    *first = best.score ? best.facts[0] : xstrdup("");
    *second = best.score ? best.facts[1] : xstrdup("");
    return best.score;
}
