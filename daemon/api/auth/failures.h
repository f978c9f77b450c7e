/* Failed sign-ins, on their way to the audit trail. Any thread may call. */
#pragma once

#include "api/call.h"

/* Of call->who, or of nobody known if that is empty. What was typed is not kept: it may be a password. */
void failures_note(const struct call *call);
void failures_note_because(const struct call *call, const char *reason); /* which holds no secret */

void failures_tick(void);
