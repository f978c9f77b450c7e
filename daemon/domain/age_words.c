#include "domain/age_words.h"

#include "base/memory.h"
#include "base/text.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define DIGITS "0123456789"

/* Fractions come first: as plain characters, "2½" would be 21/2. */
static char *with_plain_signs(const char *text)
{
    static const struct {
        int32_t sign;
        const char *plain;
    } signs[] = {{L'½', " 1/2"}, {L'¼', " 1/4"}, {L'¾', " 3/4"}, {L'–', "-"}, {L'—', "-"},
                 {L'−', "-"},    {L'≈', "~"},    {L'’', "'"},    {L'≥', ">"}};
    auto_buffer struct buffer out = {0};
    for (int32_t character; (character = text_next(&text));) {
        size_t i = 0;
        while (i < COUNT(signs) && signs[i].sign != character)
            i++;
        if (i < COUNT(signs))
            buffer_add_text(&out, signs[i].plain);
        else
            text_add_character(&out, character);
    }
    auto_free char *plain = text_plain(buffer_text(&out));
    return text_one_line(plain);
}

static bool set_text(struct age_word *word, const char *text, size_t length)
{
    snprintf(word->text, sizeof word->text, "%.*s", (int)length, text);
    return length && length < sizeof word->text;
}

/* A comma is a decimal point, unless it could be a thousands mark. */
static bool take_number(const char **cursor, struct age_word *word)
{
    static const char *const fractions[] = {" 1/4", " 1/2", " 3/4"};
    size_t whole = strspn(*cursor, DIGITS);
    char mark = (*cursor)[whole];
    size_t decimals = mark == '.' || mark == ',' ? strspn(*cursor + whole + 1, DIGITS) : 0;
    size_t length = whole + (decimals ? decimals + 1 : 0);
    if (!set_text(word, *cursor, length) || (mark == ',' && decimals > 2))
        return false;
    if (decimals)
        word->text[whole] = '.';
    word->is_number = true;
    word->number = strtod(word->text, NULL);
    *cursor += length;
    for (size_t i = 0; !decimals && i < COUNT(fractions); i++) {
        if (!strncmp(*cursor, fractions[i], 4)) {
            word->number += (double)(i + 1) / 4;
            *cursor += 4;
            break;
        }
    }
    return **cursor != '.' || !isdigit((unsigned char)(*cursor)[1]);
}

static bool is_letter(char byte)
{
    return isalpha((unsigned char)byte) || (unsigned char)byte >= 0x80;
}

static bool take_letters(const char **cursor, struct age_word *word)
{
    size_t length = 0;
    while (is_letter((*cursor)[length]))
        length++;
    auto_free char *letters = xstrndup(*cursor, length);
    auto_free char *key = text_search_key(letters);
    word->capital = isupper((unsigned char)**cursor);
    *cursor += length + ((*cursor)[length] == '.');
    return text_length(key) == text_length(letters) && set_text(word, key, strlen(key));
}

static void read_number_word(struct age_word *word)
{
    static const char *const small[] = {"one",     "two",       "three",    "four",     "five",
                                        "six",     "seven",     "eight",    "nine",     "ten",
                                        "eleven",  "twelve",    "thirteen", "fourteen", "fifteen",
                                        "sixteen", "seventeen", "eighteen", "nineteen", NULL};
    static const char *const tens[] = {"twenty",  "thirty", "forty",  "fifty", "sixty",
                                       "seventy", "eighty", "ninety", NULL};
    int as_small = text_index(small, word->text), as_tens = text_index(tens, word->text);
    word->is_number = as_small >= 0 || as_tens >= 0;
    word->number = as_small >= 0 ? as_small + 1 : (as_tens + 2) * 10;
}

/* "forty-five" is one number. Returns how many words there are then. */
static size_t join_number_words(struct age_word *words, size_t count)
{
    const struct age_word *last = &words[count - 1];
    size_t gap = count > 2 && !strcmp(last[-1].text, "-") ? 2 : 1;
    if (count <= gap || !last->is_number || last->number > 9)
        return count;
    struct age_word *tens = &words[count - 1 - gap];
    if (!tens->is_number || !isalpha((unsigned char)*tens->text) || tens->number < 20 ||
        (int)tens->number % 10)
        return count;
    tens->number += last->number;
    return count - gap;
}

/* "45yom" is 45, yo, male. */
static size_t part_unit_and_sex(struct age_word *words, size_t count)
{
    static const char *const joined[] = {"yom", "yof", "om", "of", "mom", "mof", NULL};
    struct age_word *last = &words[count - 1];
    bool after_y = count > 1 && (!strcmp(last[-1].text, "y") || !strcmp(last[-1].text, "/"));
    if (text_index(joined, last->text) < 0 || (*last->text == 'o' && !after_y) || count == MOST_AGE_WORDS)
        return count;
    char *sex = last->text + strlen(last->text) - 1;
    last[1] = *sex == 'm' ? (struct age_word){"male"} : (struct age_word){"female"};
    *sex = 0;
    return count + 1;
}

bool age_words_split(const char *text, struct age_word words[MOST_AGE_WORDS + 1])
{
    auto_free char *line = with_plain_signs(text);
    size_t count = 0;
    for (const char *cursor = line; *(cursor += strspn(cursor, " ()'"));) {
        if (*cursor == '.' && count && !isdigit((unsigned char)cursor[1])) {
            cursor++;
            continue;
        }
        if (count == MOST_AGE_WORDS)
            return false;
        struct age_word *word = &words[count++];
        *word = (struct age_word){0};
        if (isdigit((unsigned char)*cursor)) {
            if (!take_number(&cursor, word))
                return false;
        } else if (is_letter(*cursor)) {
            if (!take_letters(&cursor, word))
                return false;
            read_number_word(word);
            count = part_unit_and_sex(words, join_number_words(words, count));
        } else {
            set_text(word, cursor++, 1);
        }
    }
    words[count] = (struct age_word){0};
    return true;
}
