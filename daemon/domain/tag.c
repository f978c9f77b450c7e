#include "domain/tag.h"

#include "base/memory.h"
#include "base/text.h"

#include <ctype.h>
#include <string.h>
#include <utf8proc.h>

static bool is_hyphen(int32_t character)
{
    return utf8proc_category(character) == UTF8PROC_CATEGORY_PD || character == L'−';
}

/* A scanner may begin with "]", a letter for the kind of barcode, and one more character. */
static bool has_symbology_prefix(const char *tag)
{
    return tag[0] == ']' && isalpha((unsigned char)tag[1]) && isalnum((unsigned char)tag[2]);
}

/* Strips until nothing changes, so that a stored tag typed back in is the same tag. */
static char *unwrapped(char *tag)
{
    for (;;) {
        size_t length = strlen(tag);
        if (has_symbology_prefix(tag)) {
            tag += 3;
        } else if (tag[0] == '#') {
            tag++;
        } else if (length >= 2 && tag[0] == '*' && tag[length - 1] == '*') {
            tag[length - 1] = '\0';
            tag++;
        } else {
            return tag;
        }
    }
}

char *tag_normalize(const char *text)
{
    auto_free char *plain = text_plain(text);
    const char *cursor = plain;
    struct buffer kept = {0};
    for (int32_t character; (character = text_next(&cursor));)
        if (!text_is_blank(character) && !is_hyphen(character))
            text_add_character(&kept, utf8proc_toupper(character));
    auto_free char *whole = buffer_take(&kept);
    const char *tag = unwrapped(whole);
    return *tag && text_length(tag) <= TAG_MAX_LENGTH ? xstrdup(tag) : NULL;
}
