#pragma once

#include "api/call.h"

/* Signs this browser in as call->who, and ends the call. call->kept must be an object. */
void sessions_start(struct call *call);
