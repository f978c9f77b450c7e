/* The OpenID Connect provider. It has threads of its own, so that nothing else ever waits for it. */
#pragma once

#include "base/json.h"
#include "config/settings.h"

enum provider_step {
    /* Whether sign-ins can work, as far as can be told without one. */
    PROVIDER_CHECK,
    /* {redirect_uri, state, nonce, verifier, ask_again} gives {url}, where the browser must go. */
    PROVIDER_BEGIN,
    /* The same, with the {code, error, iss} that the browser brought back, gives who signed in:
     * {issuer, subject, user, name, role, has_groups}. The names may be missing, and the role null. */
    PROVIDER_FINISH,
};

enum provider_outcome {
    PROVIDER_ANSWERED,
    PROVIDER_REFUSED, /* this sign-in */
    PROVIDER_REFUSES_CLIENT,
    PROVIDER_UNAVAILABLE,
    PROVIDER_BUSY, /* it was not asked */
};

struct provider_answer {
    enum provider_outcome outcome;
    json_t *body;
    char *why; /* sentences that hold no secret, and nobody's name */
};

/* Called exactly once, on any thread, perhaps before provider_ask returns. The answer is borrowed. */
typedef void provider_done(void *context, const struct provider_answer *answer);

/* For any thread. `given` is copied. One client's address gets only a part of the queue. */
void provider_ask(enum provider_step step, const json_t *given, const char *address, provider_done *done,
                  void *context);

/* For link.c. Each comes after the outbox's, whose stop also ends the requests that are under way. */
void provider_start(const struct oidc_settings *oidc);
void provider_stop(void);
