/* What a peer's answers must look like before anything uses them. Private to link/. */
#pragma once

#include "base/json.h"

/* Why this is not the answer of that peer to such a request, in words that quote nothing but a hospital's id,
 * for the caller to free; or NULL. `kind` is one of the shapes in peer_answers.c, or any letter's. */
char *peer_answer_fault(const char *peer, const char *kind, json_t *answer);

/* The same, but only whether a capacity document names another hospital. */
char *peer_answer_other_hospital(const char *peer, const json_t *capacity);

/* Whether this capacity document is from release 0.1.0. */
bool peer_answer_is_older(const json_t *capacity);
