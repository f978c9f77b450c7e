/* Who is calling: a bearer token, or the cookie of a session. Each refuses the call when it returns false. */
#pragma once

#include "api/call.h"

/* Fills call->who, if the credential is valid and its role is one of `roles`. */
bool auth_admit(struct call *call, unsigned roles);

/* Fills call->who from a token, or a cookie's value. */
bool auth_identify(struct call *call, const char *secret);

/* A browser sends cookies by itself, so what relies on one must come from our own pages. */
bool auth_check_origin(struct call *call);
