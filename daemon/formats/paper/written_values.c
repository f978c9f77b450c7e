#include "formats/paper/written_values.h"

#include "base/memory.h"
#include "base/text.h"
#include "domain/colour.h"
#include "formats/paper/written_words.h"

#include <ctype.h>
#include <string.h>

/* "Red (Immediate)", "Priority 1" and "II" are colours too. Words that disagree, or say nothing, stay as
 * typed. */
char *written_colour(const char *text)
{
    static const char *const ranks[] = {"1", "2", "3", "i", "ii", "iii", NULL};
    static const char *const fillers[] = {"priority", "tag", "cat", "category", "wounded", NULL};
    static const char *const others[][2] = {{"expired", "black"}, {"yel", "yellow"},
                                            {"grn", "green"},     {"blk", "black"},
                                            {"imm", "red"},       {"immed", "red"},
                                            {"del", "yellow"},    {"delay", "yellow"},
                                            {"ylw", "yellow"},    {"min", "green"},
                                            {"walking", "green"}, {"doa", "black"},
                                            {"dec", "black"},     {0}};
    auto_free char *copy = xstrdup(text);
    enum colour agreed = COLOURS, colour;
    char *rest = NULL;
    for (char *word = strtok_r(copy, " /-(),.", &rest); word; word = strtok_r(NULL, " /-(),.", &rest)) {
        if (text_index(fillers, word) >= 0)
            continue;
        auto_free char *key = text_key(word);
        /* A letter beside its word, as in "D - Delayed". */
        if (strlen(word) == 1 && isalpha((unsigned char)*word) && rest && strlen(rest) > 2 &&
            tolower((unsigned char)rest[strspn(rest, " /-(),.")]) == *key)
            continue;
        const char *other = text_lookup(others, key);
        if (text_index(ranks, word) >= 0)
            colour = text_index(ranks, word) % 3;
        else if (!colour_parse(other ? other : word, &colour))
            return xstrdup(text);
        if (agreed != COLOURS && agreed != colour)
            return xstrdup(text);
        agreed = colour;
    }
    return xstrdup(agreed == COLOURS ? text : colour_name(agreed));
}

/* 10,004,869 or 10.004.869 as its digits, or else NULL. */
static char *ungrouped(const char *text)
{
    size_t first = strspn(text, "0123456789");
    char mark = text[first];
    if (!first || first > 3 || (mark != ',' && mark != '.'))
        return NULL;
    auto_buffer struct buffer digits = {0};
    buffer_add(&digits, text, first);
    for (text += first; *text == mark && strspn(text + 1, "0123456789") == 3; text += 4)
        buffer_add(&digits, text + 1, 3);
    return *text ? NULL : buffer_take(&digits);
}

/* Takes back what a spreadsheet does to a number: it may add thousands marks, ".0" or ="…". */
char *written_number(const char *text)
{
    size_t length = strlen(text), digits = strspn(text, "0123456789");
    if (length > 3 && !strncmp(text, "=\"", 2) && text[length - 1] == '"')
        return xstrndup(text + 2, length - 3);
    if (digits && strcasestr(text, "e+"))
        return NULL;
    char *number = ungrouped(text);
    if (number)
        return number;
    bool whole = digits && text[digits] && strchr(".,", text[digits]) &&
                 !text[digits + 1 + strspn(text + digits + 1, "0")] && length - digits < 4;
    return xstrndup(text, whole ? digits : length);
}

/* A spreadsheet also drops leading zeros. Rows that shared a tag such as "#DIV/0!" or "illegible" would
 * become one patient. */
char *written_tag(const char *text)
{
    auto_free char *tag = written_number(text);
    if (!tag || (*text != '=' && !has_digit(tag)) || !strcasecmp(tag, "#DIV/0!"))
        return NULL;
    size_t digits = strspn(tag, "0123456789");
    return xformat("%.*s%s", !tag[digits] && digits < 4 && *text != '=' ? 4 - (int)digits : 0, "000", tag);
}

bool looks_like_tag(const char *text)
{
    size_t letters = 0;
    for (const char *at = text; *at; at++) {
        if (*at == ' ' && letters >= 3)
            return false;
        letters = isalpha((unsigned char)*at) ? letters + 1 : 0;
    }
    return has_digit(text) && !strchr(text, ':') && text_length(text) < 20 &&
           !(strchr(text, ' ') && letters >= 3);
}

bool is_a_colour(const char *text)
{
    auto_free char *word = written_colour(text);
    enum colour colour;
    return colour_parse(word, &colour) || (strlen(text) == 1 && strchr("DMEBdmeb", *text));
}

bool is_check_mark(const char *text)
{
    static const char *const marks[] = {"x", "xx", "y", "yes", "1", "true", "*",      "✓", "✔",
                                        "√", "☑",  "☒", "✗",   "✘", "✅",    "✔️", NULL};
    return text_index(marks, text) >= 0;
}

bool is_unchecked(const char *text)
{
    static const char *const marks[] = {"n", "no", "0", "false", NULL};
    return !is_check_mark(text) && (says_nothing(text) || text_index(marks, text) >= 0);
}
