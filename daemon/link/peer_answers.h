/* What a peer's answers must look like before anything uses them. Private to link/. */
#pragma once

#include "base/json.h"

/* Why this is not the answer of that peer to such a request, in words that quote nothing but a hospital's id,
 * for the caller to free; or NULL. `kind` is capacity, poll, found, inquiry, notification, or any other
 * letter's. */
char *peer_answer_fault(const char *peer, const char *kind, json_t *answer);

/* The same, but only whether a capacity document names another hospital. */
char *peer_answer_other_hospital(const char *peer, const json_t *capacity);
