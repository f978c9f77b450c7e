#pragma once

#include "api/call.h"

/* Reads what a browser brought back from the provider, and finds out who signed in. If they may come in,
 * fills call->who and runs `then`, which must end the call. Otherwise refuses it. This makes no session. */
void sign_on_identify(struct call *call, void (*then)(struct call *call));
