/* Asking the other hospitals whether they may have someone. */
#pragma once

#include "api/call.h"

/* Whom a family is looking for: name, description, age and sex. */
extern const struct member sought_members[];

/* Ends the call with `answer`, which gains `hospitals`: this one's `verdict`, and what each peer says to
 * `question`. That has the members above as text, and `drill`. All three are borrowed. */
void inquiring_respond(struct call *call, int status, const json_t *answer, const json_t *question,
                       const json_t *verdict);
