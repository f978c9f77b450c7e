/* A cell's value as its format shows it, by ECMA-376 part 1, 18.8.30 and 18.8.31. The caller frees each
 * result. */
#pragma once

#include <stdbool.h>

/* The code of a format that a workbook names only by its id. Every date and time has the same one. */
const char *number_format_built_in(long id);

/* A date or a time comes as grid.h says. Thousands marks are left out, and scientific notation and fractions
 * give the plain number, since they would lose a tag's digits. */
char *number_format_show(const char *code, double number, bool from_1904);

char *number_format_show_text(const char *code, const char *text);
