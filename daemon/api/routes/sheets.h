/* Answering with a table, as CSV, xlsx or HTML. */
#pragma once

#include "api/call.h"
#include "formats/sheets/sheet.h"

/* For a route that answers with JSON unless it is asked for a sheet. */
extern const char *const SHEETS_OR_JSON[];
// clang-format off
#define SHEET_FORMAT_MEMBER {"format", read_word, .words = SHEETS_OR_JSON}
// clang-format on

/* Fills in a line above the table, unless `value` is NULL. */
void sheets_set_fact(json_t *sheet, const char *name, const char *value);

/* Answers with a sheet, in the `format` and under the name `form` of call->kept. */
call_finisher sheets_respond;

/* Sets the headers of such an answer. `name` is one of ours, never a user's. */
void sheets_name_file(struct call *call, const struct sheet_format *format, const char *name);
