/* Importing paper logs into an incident of March 7, 2026, declared at 13:45. */
#pragma once

#include "support/client.h"

/* Each story begins with that incident. */
#define PAPER_STORY(test) cmocka_unit_test_setup(test, paper_reset)
int paper_reset(void **state);

/* `query` is "" or begins with "&". A workbook is one of tests/support/workbooks.py, by its name. */
json_t *import_text(int status, const char *query, const char *log);
json_t *import_workbook(int status, const char *query, const char *name);
const char *workbook_path(const char *name);
#define preview(log) import_text(200, "&dry_run=true", log)
#define preview_workbook(name) import_workbook(200, "&dry_run=true", name)

/* The whole of an answer. A line for each patient has what is known of: tag, color, name, birth date, age,
 * sex, MRN, unit, "call 14:02", "in 14:20", "out 8th 01:10", outcome and where to. A last line, if there is
 * any of it, has "skipped 5 6" and "warned 2/B 4". */
#define assert_read(answer, expected) assert_string_equal(import_summary(answer), expected)
const char *import_summary(const json_t *answer);
