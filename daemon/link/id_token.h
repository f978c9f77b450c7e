/* Checking an ID token, as OpenID Connect Core 3.1.3.7 says. The only place that knows cjose. Private to
 * link/. Any thread may call. */
#pragma once

#include "base/json.h"

struct id_token_terms {
    const json_t *keys; /* the provider's JWK set */
    const char *issuer, *client_id, *nonce;
    int64_t now;
};

/* Its claims, new. Or NULL, and in *fault a static text that goes on from "The ID token". */
json_t *id_token_claims(const char *token, const struct id_token_terms *terms, const char **fault);

/* Whether a JWK set has a key that could sign a token that we take. */
bool id_token_has_key(const json_t *keys);

/* PKCE's S256 challenge, for the caller to free. */
char *id_token_challenge(const char *verifier);
