/* A cell as plain words, to look up in lists. A list has a space before and after each word. The caller frees
 * each `char *`. */
#pragma once

#include <stdbool.h>

/* "Pt's D/C-time" as "pt s d c time". */
char *words_of(const char *text);

bool words_overlap(const char *words, const char *list);
bool words_begin_with(const char *words, const char *list);
char *words_without(const char *words, const char *list);

/* "", "-", "N/A", "unknown" and the like. */
bool says_nothing(const char *text);

bool has_digit(const char *text);
bool has_letter(const char *text);
