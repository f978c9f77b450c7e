/* Holds requests and answers to docs/openapi.yaml, so that it can't drift from the daemon. */
#pragma once

#include "support/client.h"

const json_t *openapi(void);

/* NULL if all is as documented. An object with `properties` may have no others. A request is checked only if
 * it was accepted with no warning. */
const char *contract_breach(const char *method, const char *target, const char *body,
                            const struct reply *reply);
