/* Telling a row of headings from a title, a signature line or a patient. */
#pragma once

#include "base/json.h"

/* How many of a row's cells are known headings, or 0 if it can't head a table of patients. A `strict` row
 * also has no numbers, dates or "Label: value" in it. */
int log_heading_score(const json_t *row, bool strict);

/* The place of the first row of headings, or -1. */
int log_find_headings(const json_t *grid);

/* Whether `lower` goes on with the headings, as "In" and "Out" do under "Time". */
bool log_is_subheadings(const json_t *upper, const json_t *lower);

/* The heading above a column, or the nearest to its left, which may span it. Borrowed. */
const char *log_upper_heading(const json_t *upper, size_t column);
