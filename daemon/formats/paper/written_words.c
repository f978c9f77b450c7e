#include "formats/paper/written_words.h"

#include "base/memory.h"
#include "base/text.h"

#include <ctype.h>
#include <string.h>

char *words_of(const char *text)
{
    auto_free char *line = text_one_line(text);
    struct buffer words = {0};
    char *rest = NULL;
    static const char between[] = " !\"#&'()*+,-./:;=?@[]_|";
    for (char *word = strtok_r(line, between, &rest); word; word = strtok_r(NULL, between, &rest)) {
        auto_free char *key = text_search_key(word);
        if (*key)
            buffer_join(&words, " ", key);
    }
    return buffer_take(&words);
}

bool words_begin_with(const char *words, const char *list)
{
    auto_free char *word = xformat(" %.*s ", (int)strcspn(words, " "), words);
    return *words && strstr(list, word);
}

static const char *next_word(const char *words)
{
    words += strcspn(words, " ");
    return words + (*words == ' ');
}

bool words_overlap(const char *words, const char *list)
{
    while (*words && !words_begin_with(words, list))
        words = next_word(words);
    return *words;
}

char *words_without(const char *words, const char *list)
{
    struct buffer kept = {0};
    for (; *words; words = next_word(words)) {
        auto_free char *word = xstrndup(words, strcspn(words, " "));
        if (!words_begin_with(word, list))
            buffer_join(&kept, " ", word);
    }
    return buffer_take(&kept);
}

bool says_nothing(const char *text)
{
    static const char *const words[] = {"", "na", "none", "unk", "unknown", "notag", "null", NULL};
    auto_free char *key = *text ? text_search_key(text) : NULL;
    return !key || text_index(words, key) >= 0;
}

bool has_digit(const char *text)
{
    return strpbrk(text, "0123456789");
}

bool has_letter(const char *text)
{
    while (*text && !isalpha((unsigned char)*text) && isascii((unsigned char)*text))
        text++;
    return *text;
}
