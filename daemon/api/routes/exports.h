/* Every patient that a search finds, as a file that is written while it is sent. */
#pragma once

#include "api/call.h"

/* Ends the call. `args` is the search, with its `format`. */
void exports_send(struct call *call, const json_t *args);
