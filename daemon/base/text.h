/* UTF-8 text. Every `char *` returned is the caller's to free. Any thread may call. */
#pragma once

#include "base/buffer.h"

#include <stdint.h>

bool text_is_utf8(const char *bytes, size_t length); /* and holds no NUL */
size_t text_length(const char *text);                /* in characters */
size_t text_width(const char *text);                 /* in a terminal's columns */

/* Steps over one character. 0 at the end, U+FFFD for a broken one. */
int32_t text_next(const char **cursor);
void text_add_character(struct buffer *out, int32_t character);

/* Spaces of any width, control characters, and marks that print nothing. */
bool text_is_blank(int32_t character);

char *text_trim(const char *text);

/* Safe for a log or a terminal: each run of spaces and control characters is one space. */
char *text_one_line(const char *text);

/* Full-width and other compatibility forms as their plain equivalents. */
char *text_plain(const char *text);

/* Equal for texts that differ only in letter case and spacing. Short enough to index. */
char *text_key(const char *text);

/* Also without accents and punctuation: what a search compares. */
char *text_search_key(const char *text);

/* The whole text as a decimal number between the bounds. */
bool text_to_integer(const char *text, int64_t min, int64_t max, int64_t *value);

/* true, yes, on and 1, or their opposites, in any letter case. */
bool text_to_boolean(const char *text, bool *value);

/* The place of `text` in a list that ends with NULL, in any letter case, or -1. */
int text_index(const char *const *words, const char *text);

/* What a table of pairs, which ends with an empty row, has beside `text`; or NULL, also if `text` is. */
const char *text_lookup(const char *const pairs[][2], const char *text);

/* "a, b or c" */
char *text_choices(const char *const *words);
