/* Requests held until a poll stops waiting. Any thread may call. */
#pragma once

#include "api/call.h"

/* Takes the call. `seq` is that at which the poll was seen waiting. */
void waiting_add(struct call *call, const char *poll_id, int64_t seq, int64_t duration);

/* Answers those that have waited enough. */
void waiting_check(void);
