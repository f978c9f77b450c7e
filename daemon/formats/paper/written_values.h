/* Colors, numbers and check marks as people and spreadsheets write them. The caller frees each `char *`. */
#pragma once

#include <stdbool.h>

/* A color's name, or else the text as it is. */
char *written_colour(const char *text);

char *written_number(const char *text); /* NULL for one that a spreadsheet has rounded to 1.2E+11 */
char *written_tag(const char *text);    /* NULL if it is none */

/* "N 271-0853" does, and "Page 2" doesn't. */
bool looks_like_tag(const char *text);

/* Also of a letter that only its column can explain. */
bool is_a_colour(const char *text);

/* A cell may be neither. */
bool is_check_mark(const char *text);
bool is_unchecked(const char *text);
