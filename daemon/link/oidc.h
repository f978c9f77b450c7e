/* The requests of OpenID Connect's code flow. Each blocks. Private to link/.
 *
 * Nothing of the provider's is cached. Sign-ins are few, and so a new key or endpoint works at once, and a
 * withdrawn key stops at once. */
#pragma once

#include "link/provider.h"

/* Each takes and gives what its step in link/provider.h says. */
typedef struct provider_answer oidc_step(const struct oidc_settings *oidc, const json_t *given);
oidc_step oidc_check, oidc_begin, oidc_finish;
