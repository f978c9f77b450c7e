/* Two facts in one cell, such as "34 M", "A 1510" or "11/25/1985 (40)". */
#pragma once

#include "formats/paper/log_columns.h"

/* Sets both facts, for the caller to free; one that the cell lacks is "". False if it can't be told which is
 * which, and then both are "". */
bool written_pair(const char *text, struct meanings meanings, char **first, char **second);
