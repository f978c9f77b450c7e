/* Answering with a table, as CSV, xlsx or HTML. */
#pragma once

#include "api/call.h"
#include "formats/sheets/sheet.h"

/* Answers with a sheet, in the `format` and under the name `form` of call->kept. */
call_finisher sheets_respond;

/* Sets the headers of such an answer. `name` is one of ours, never a user's. */
void sheets_name_file(struct call *call, const struct sheet_format *format, const char *name);
