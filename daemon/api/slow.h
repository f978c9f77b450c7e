/* Threads for work that would hold up a server thread. Paper logs have their own, so that nobody's password
 * waits for one. */
#pragma once

#include "api/call.h"

/* Must end the call. Its arguments are in call->kept. */
typedef void slow_work(struct call *call);

void slow_start(void);
void slow_stop(void); /* refuses what is still waiting */

/* Each takes the call, from any thread. Refuses it if too many wait. */
void slow_run(struct call *call, slow_work *work);
void slow_run_paper(struct call *call, slow_work *work);
