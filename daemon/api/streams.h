/* The event log as server-sent events. */
#pragma once

#include "api/call.h"

/* Ends the call with a stream of the events after a seq. `drill` is true, false, or NULL for both ledgers. */
void streams_open(struct call *call, int64_t after, const json_t *drill, bool is_board);

/* Wakes those with something to do. Any thread may call. */
void streams_check(void);
int streams_count(void);

/* For `attended`. The first takes every signed-in request as a sign of life; one thread calls the second
 * several times a second. */
void streams_note_request(const struct call *call);
void streams_count_boards(void);
