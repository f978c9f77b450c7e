#include "domain/tag.h"

#include "base/json.h"
#include "base/memory.h"
#include "base/text.h"
#include "domain/filler.h"
#include "domain/keyboard.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <utf8proc.h>

#define DIGITS "0123456789"
#define CAPITALS "ABCDEFGHIJKLMNOPQRSTUVWXYZ"

enum {
    LONGEST_SCAN = 8 * TAG_MAX_LENGTH /* bytes */
};

/* Each gives the character to put in the place of this one, or 0 for none. */
typedef int32_t character_map(int32_t character);

static int32_t unless_blank(int32_t character)
{
    return text_is_blank(character) ? 0 : character;
}

static int32_t as_stored(int32_t character)
{
    bool hyphen = utf8proc_category(character) == UTF8PROC_CATEGORY_PD || character == L'−';
    return hyphen ? 0 : utf8proc_toupper(unless_blank(character));
}

/* Unicode keeps the digits of every script in rows of ten, from zero. It also has pictures of control
 * characters, which some scanners' programs type in their place. */
static int32_t as_plain(int32_t character)
{
    if (character >= L'␀' && character <= L'␤')
        return 0;
    int32_t place = 0;
    while (utf8proc_category(character - place) == UTF8PROC_CATEGORY_ND)
        place++;
    return place ? '0' + (place - 1) % 10 : unless_blank(character);
}

static char *mapped(const char *text, character_map *map)
{
    struct buffer kept = {0};
    for (int32_t character; (character = text_next(&text));)
        if (map(character))
            text_add_character(&kept, map(character));
    return buffer_take(&kept);
}

struct wrapping {
    const char *before, *after;
};

static const struct wrapping usual_wrappings[] = {{"#", ""}, {"*", "*"}, {0}};

/* Also quotes, a card reader's sentinels, and control characters that were spelled out. */
static const struct wrapping all_wrappings[] = {
    {"#", ""},     {"*", "*"},    {"\"", "\""},    {"'", "'"},      {"%", "?"},         {";", "?"},
    {"<STX>", ""}, {"<GS>", ""},  {"<FNC1>", ""},  {"^B", ""},      {"", "<ETX>"},      {"", "<EOT>"},
    {"", "<CR>"},  {"", "<LF>"},  {"", "<TAB>"},   {"", "<ENTER>"}, {"", "<GS>"},       {"", "[CR]"},
    {"", "[LF]"},  {"", "{TAB}"}, {"", "{ENTER}"}, {"", "\\R"},     {"", "\\N"},        {"", "\\T"},
    {"", "^M"},    {"", "^J"},    {"", "^C"},      {"", "_X000D_"}, {"[200~", "[201~"}, {0}};

/* A scanner may begin with "]", a letter for the kind of barcode, and one more character. */
static bool has_symbology_prefix(const char *tag)
{
    return tag[0] == ']' && isalpha((unsigned char)tag[1]) && isalnum((unsigned char)tag[2]);
}

/* What is inside the outermost wrapping, or NULL if there is none. */
static char *inside(char *tag, const struct wrapping *wrapping)
{
    if (has_symbology_prefix(tag))
        return tag + 3;
    for (size_t length = strlen(tag); wrapping->before; wrapping++) {
        size_t before = strlen(wrapping->before), after = strlen(wrapping->after);
        if (length >= before + after && !strncasecmp(tag, wrapping->before, before) &&
            !strcasecmp(tag + length - after, wrapping->after)) {
            tag[length - after] = '\0';
            return tag + before;
        }
    }
    return NULL;
}

/* Strips until nothing changes, so that a stored tag typed back in is the same tag. */
static char *unwrapped(const char *text, character_map *map, const struct wrapping *wrappings)
{
    auto_free char *plain = text_plain(text);
    auto_free char *whole = mapped(plain, map);
    char *tag = whole;
    for (char *inner; (inner = inside(tag, wrappings));)
        tag = inner;
    return xstrdup(tag);
}

static bool is_clean(const char *tag)
{
    return *tag && !tag[strspn(tag, CAPITALS DIGITS)] && strlen(tag) <= TAG_MAX_LENGTH;
}

static bool has_three_digits_in_a_row(const char *tag)
{
    for (; *tag; tag++)
        if (strspn(tag, DIGITS) >= 3)
            return true;
    return false;
}

/* "CEDQRèEJQ" for CEDAR7EJA: too few digits to go by, but nobody writes a word so. */
static bool is_capitals_and_a_small_accent(const char *text, const char *tag)
{
    if (strpbrk(text, DIGITS "abcdefghijklmnopqrstuvwxyz") || !strpbrk(tag, DIGITS))
        return false;
    for (int32_t character; (character = text_next(&text));)
        if (utf8proc_category(character) == UTF8PROC_CATEGORY_LL)
            return true;
    return false;
}

/* "--- (none) ---" is no number, though a French keyboard could have made it of one. */
static bool is_decorated_filler(const char *text)
{
    auto_free char *key = text_search_key(text);
    return strlen(key) > 1 && text_length(text) == strlen(text) && !strchr(text, '&') &&
           filler_words_only(key);
}

/* Adds what each keyboard would have been sent, once each, if that looks like a tag. */
static void add_readings(json_t *readings, const char *text)
{
    if (is_decorated_filler(text))
        return;
    for (int keyboard = 0; keyboard < KEYBOARDS; keyboard++) {
        auto_free char *meant = keyboard_undo(keyboard, text);
        auto_free char *tag = unwrapped(meant ? meant : "", as_stored, usual_wrappings);
        if (is_clean(tag) && (has_three_digits_in_a_row(tag) || is_capitals_and_a_small_accent(text, tag)))
            json_object_set_new(readings, tag, json_true());
    }
}

struct straightened {
    char *tag; /* of any length */
    size_t
        readings; /* how many tags a keyboard could have bent into the text. Only one is a reading to use */
};

/* What is stripped from a tag may be a bent digit, so the text is first tried whole. It is last tried as it
 * would be stored, so that what is stored never reads as another tag. */
static struct straightened straighten(const char *text)
{
    auto_free char *plain = text_plain(text);
    auto_free char *digits = mapped(plain, as_plain);
    /* Twice, since an accent may join a letter once a hyphen between them is gone. */
    auto_free char *once = unwrapped(digits, as_stored, usual_wrappings);
    char *stored = unwrapped(once, as_stored, usual_wrappings);
    if (is_clean(stored) || strlen(digits) > LONGEST_SCAN)
        return (struct straightened){stored};

    auto_free char *whole = mapped(text, as_plain);
    auto_free char *inner = unwrapped(digits, as_plain, all_wrappings);
    auto_free char *bare = unwrapped(stored, as_stored, all_wrappings);
    /* A stuck Shift doesn't explain the stars of "*E!@#$*". */
    bool starred = *whole == '*' && isalpha((unsigned char)whole[1]);
    const char *forms[] = {starred ? inner : whole, inner, stored, bare};
    json_auto_t *readings = json_object();
    for (size_t i = 0; i < COUNT(forms) && !json_object_size(readings); i++)
        add_readings(readings, forms[i]);

    size_t count = json_object_size(readings);
    const char *tag = count == 1 ? json_object_iter_key(json_object_iter(readings)) : bare;
    if (count > 1 || !is_clean(tag))
        return (struct straightened){stored, count};
    free(stored);
    return (struct straightened){xstrdup(tag), count};
}

static char *if_it_fits(const char *tag)
{
    return *tag && text_length(tag) <= TAG_MAX_LENGTH ? xstrdup(tag) : NULL;
}

char *tag_normalize(const char *text)
{
    auto_free char *tag = straighten(text).tag;
    return if_it_fits(tag);
}

char *tag_as_typed(const char *text)
{
    auto_free char *tag = unwrapped(text, as_stored, usual_wrappings);
    return if_it_fits(tag);
}

bool tag_is_reread(const char *text)
{
    struct straightened read = straighten(text);
    free(read.tag);
    return read.readings == 1;
}

bool tag_is_filler(const char *text)
{
    struct straightened read = straighten(text);
    auto_free char *tag = read.tag;
    return read.readings <= 1 && filler_words_only(*tag ? tag : text);
}
