/* What the region's routes share. */
#pragma once

#include "api/call.h"
#include "link/survey.h"

/* Adds a question of link/survey.h for each peer that has a daemon. */
void region_ask_all(json_t *questions, const char *name, const char *path, const json_t *body);

/* Asks for each peer's capacity in call->kept's ledger, beside any `questions`, and then runs the query, with
 * what was heard added to call->kept. */
void region_query(struct call *call, const char *query, json_t *questions);
