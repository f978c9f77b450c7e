#include "formats/paper/written_values.h"

#include "base/memory.h"
#include "base/text.h"
#include "domain/colour.h"

#include <ctype.h>
#include <string.h>

/* "Red (Immediate)", "Priority 1" and "II" are colours too. Words that disagree, or say nothing, stay as
 * typed. */
char *written_colour(const char *text)
{
    static const char *const ranks[] = {"1", "2", "3", "i", "ii", "iii", NULL};
    static const char *const fillers[] = {"priority", "tag", NULL};
    static const char *const others[][2] = {
        {"expired", "black"}, {"yel", "yellow"}, {"grn", "green"}, {"blk", "black"}, {0}};
    auto_free char *copy = xstrdup(text);
    enum colour agreed = COLOURS, colour;
    char *rest = NULL;
    for (char *word = strtok_r(copy, " /-(),.", &rest); word; word = strtok_r(NULL, " /-(),.", &rest)) {
        if (text_index(fillers, word) >= 0)
            continue;
        auto_free char *key = text_key(word);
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

/* "34 M", "34/f", "F 6 mo" and "34M". A letter that is a word of its own, or follows a digit, is the sex. */
json_t *written_age_and_sex(const char *text)
{
    size_t length = strlen(text);
    const char *sex = NULL;
    if (length && strchr("MFmf", text[length - 1]) &&
        (length == 1 || !isalpha((unsigned char)text[length - 2]))) {
        sex = text + --length;
    } else if (length && strchr("MFmf", *text) && !isalpha((unsigned char)text[1])) {
        sex = text++;
        length--;
    }
    for (; length && strchr(" /,-", *text); length--)
        text++;
    while (length && strchr(" /,-", text[length - 1]))
        length--;
    return json_pack("{so* so*}", "age", length ? json_stringn(text, length) : NULL, "sex",
                     sex ? json_stringn(sex, 1) : NULL);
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

/* Takes back what a spreadsheet does to a number: it drops leading zeros, and may add thousands marks, ".0"
 * or ="…". NULL for one that it has rounded to 1.2E+11, and for "#DIV/0!" or "illegible": rows that shared
 * such a tag would become one patient. */
char *written_tag(const char *text)
{
    size_t length = strlen(text), digits = strspn(text, "0123456789");
    if (length > 3 && !strncmp(text, "=\"", 2) && text[length - 1] == '"')
        return xstrndup(text + 2, length - 3);
    if ((digits && strcasestr(text, "e+")) || !strpbrk(text, "0123456789") || !strcasecmp(text, "#DIV/0!"))
        return NULL;
    char *number = ungrouped(text);
    if (number)
        return number;
    bool whole = digits && (!text[digits] ||
                            (strchr(".,", text[digits]) &&
                             !text[digits + 1 + strspn(text + digits + 1, "0")] && length - digits < 4));
    return whole ? xformat("%.*s%.*s", digits < 4 ? 4 - (int)digits : 0, "000", (int)digits, text)
                 : xstrdup(text);
}
