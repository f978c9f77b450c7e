/* All that a search finds, as a file that is written while it is sent. */
#pragma once

#include "api/call.h"

/* Ends the call. `subject` is "patients" or "audit", and `args` is the search, with its `format`. */
void exports_send(struct call *call, const char *subject, const json_t *args);
