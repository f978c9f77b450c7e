#include "base/text.h"

#include "base/memory.h"

#include <ctype.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <utf8proc.h>

enum {
    KEY_CHARACTERS = 200, /* a PostgreSQL index entry holds about 2,700 bytes */
    REPLACEMENT = 0xFFFD,
};

bool text_is_utf8(const char *bytes, size_t length)
{
    for (size_t at = 0; at < length;) {
        int32_t character;
        ssize_t size = utf8proc_iterate((const uint8_t *)bytes + at, (ssize_t)(length - at), &character);
        if (size <= 0 || !character)
            return false;
        at += (size_t)size;
    }
    return true;
}

int32_t text_next(const char **cursor)
{
    if (!**cursor)
        return 0;
    int32_t character;
    ssize_t size = utf8proc_iterate((const uint8_t *)*cursor, (ssize_t)strnlen(*cursor, 4), &character);
    *cursor += size > 0 ? size : 1;
    return size > 0 ? character : REPLACEMENT;
}

void text_add_character(struct buffer *out, int32_t character)
{
    uint8_t bytes[4];
    buffer_add(out, bytes, (size_t)utf8proc_encode_char(character, bytes));
}

size_t text_length(const char *text)
{
    size_t length = 0;
    while (text_next(&text))
        length++;
    return length;
}

size_t text_width(const char *text)
{
    size_t width = 0;
    for (int32_t character; (character = text_next(&text));)
        width += (size_t)utf8proc_charwidth(character);
    return width;
}

static bool is_space_or_control(int32_t character)
{
    utf8proc_category_t category = utf8proc_category(character);
    return category == UTF8PROC_CATEGORY_ZS || category == UTF8PROC_CATEGORY_ZL ||
           category == UTF8PROC_CATEGORY_ZP || category == UTF8PROC_CATEGORY_CC;
}

bool text_is_blank(int32_t character)
{
    return is_space_or_control(character) || utf8proc_category(character) == UTF8PROC_CATEGORY_CF;
}

char *text_trim(const char *text)
{
    const char *start = NULL, *end = NULL, *before = text;
    for (int32_t character; (character = text_next(&text)); before = text) {
        if (is_space_or_control(character))
            continue;
        start = start ? start : before;
        end = text;
    }
    return start ? xstrndup(start, (size_t)(end - start)) : xstrdup("");
}

/* These would reorder the rest of the line. */
static bool overrides_direction(int32_t character)
{
    return (character >= 0x202A && character <= 0x202E) || (character >= 0x2066 && character <= 0x2069);
}

char *text_one_line(const char *text)
{
    struct buffer line = {0};
    bool gap = false;
    for (int32_t character; (character = text_next(&text));) {
        if (is_space_or_control(character) || overrides_direction(character)) {
            gap = line.length > 0;
            continue;
        }
        if (gap)
            buffer_add_text(&line, " ");
        gap = false;
        text_add_character(&line, character);
    }
    return buffer_take(&line);
}

static char *mapped(const char *text, int options)
{
    uint8_t *out = NULL;
    options |= UTF8PROC_NULLTERM | UTF8PROC_STABLE | UTF8PROC_COMPOSE | UTF8PROC_COMPAT;
    return utf8proc_map((const uint8_t *)text, 0, &out, options) < 0 ? xstrdup(text) : (char *)out;
}

char *text_plain(const char *text)
{
    return mapped(text, 0);
}

char *text_key(const char *text)
{
    auto_free char *folded = mapped(text, UTF8PROC_CASEFOLD);
    const char *cursor = folded;
    struct buffer key = {0};
    int kept = 0;
    for (int32_t character; kept < KEY_CHARACTERS && (character = text_next(&cursor));) {
        if (text_is_blank(character))
            continue;
        text_add_character(&key, character);
        kept++;
    }
    return buffer_take(&key);
}

/* Letters that Unicode doesn't take apart, as people type them on a plain keyboard. */
static const char *typed_as(int32_t character)
{
    static const struct {
        int32_t letter;
        const char *plain;
    } letters[] = {{L'ø', "o"},  {L'ł', "l"},  {L'đ', "d"}, {L'ð', "d"}, {L'þ', "th"},
                   {L'æ', "ae"}, {L'œ', "oe"}, {L'ı', "i"}, {L'ʼ', ""},  {L'ʻ', ""}};
    for (size_t i = 0; i < COUNT(letters); i++)
        if (letters[i].letter == character)
            return letters[i].plain;
    return NULL;
}

static bool is_letter_or_digit(int32_t character)
{
    utf8proc_category_t category = utf8proc_category(character);
    return (category >= UTF8PROC_CATEGORY_LU && category <= UTF8PROC_CATEGORY_LO) ||
           (category >= UTF8PROC_CATEGORY_ND && category <= UTF8PROC_CATEGORY_NO);
}

char *text_search_key(const char *text)
{
    auto_free char *folded = mapped(text, UTF8PROC_CASEFOLD | UTF8PROC_STRIPMARK);
    const char *cursor = folded;
    struct buffer key = {0};
    for (int32_t character; (character = text_next(&cursor));) {
        const char *plain = typed_as(character);
        if (plain)
            buffer_add_text(&key, plain);
        else if (is_letter_or_digit(character))
            text_add_character(&key, character);
    }
    return buffer_take(&key);
}

bool text_to_integer(const char *text, int64_t min, int64_t max, int64_t *value)
{
    if (!isdigit((unsigned char)text[text[0] == '-']))
        return false;
    char *end;
    errno = 0;
    *value = strtoll(text, &end, 10);
    return !errno && !*end && *value >= min && *value <= max;
}

bool text_to_boolean(const char *text, bool *value)
{
    static const char *const words[] = {"false", "true", "no", "yes", "off", "on", "0", "1", NULL};
    int index = text_index(words, text);
    *value = index % 2 == 1;
    return index >= 0;
}

int text_index(const char *const *words, const char *text)
{
    for (int i = 0; words[i]; i++)
        if (!strcasecmp(words[i], text))
            return i;
    return -1;
}

const char *text_lookup(const char *const pairs[][2], const char *text)
{
    for (size_t i = 0; text && pairs[i][0]; i++)
        if (!strcmp(pairs[i][0], text))
            return pairs[i][1];
    return NULL;
}

char *text_choices(const char *const *words)
{
    struct buffer list = {0};
    for (; *words; words++)
        buffer_join(&list, words[1] ? ", " : " or ", *words);
    return buffer_take(&list);
}
