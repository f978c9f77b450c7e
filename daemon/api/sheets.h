#pragma once

#include "api/call.h"

/* Ends the call with every patient that the search finds, as a file that is written while it is sent. `args`
 * has its `format`. */
void sheets_export(struct call *call, const json_t *args);

/* Answers with a sheet, in the `format` and under the name `form` of call->kept. */
call_finisher sheets_respond;
