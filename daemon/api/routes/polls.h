/* What polling this hospital and polling the region have in common. */
#pragma once

#include "api/call.h"

/* call_read for a new poll, with the plan's defaults. */
json_t *polls_read(struct call *call);
