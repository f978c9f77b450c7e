/* A single sign-on that is under way. Its one secret is in a cookie of the browser that began it, and the
 * state, the nonce and PKCE's verifier are digests of that. So nobody else can finish it, any daemon can, and
 * beginning one stores nothing. Any thread may call. */
#pragma once

#include "api/call.h"

/* Each returns a new {state, nonce, verifier, redirect_uri}. */
json_t *flows_begin(struct call *call);

/* Drops the cookie. NULL if this browser began none with that state, or too long ago. */
json_t *flows_take(struct call *call, const char *state);
