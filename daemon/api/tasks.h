/* Long work that is stored as a task, and done in short steps by whichever daemon has the database. */
#pragma once

#include "api/call.h"

/* Takes the call, from any thread, until the task has ended. Then query_NAME answers it, through
 * call->finish if that is set. Its arguments are call->kept and the task. `name` must be static. */
void tasks_await(struct call *call, int64_t task, const char *name);

/* For the main thread: takes up tasks that nobody is doing. */
void tasks_tick(void);

/* After running_stop. Tells those who wait that their task goes on. */
void tasks_stop(void);
