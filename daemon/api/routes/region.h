/* What the region's routes share. */
#pragma once

#include "api/call.h"
#include "base/buffer.h"
#include "link/survey.h"

/* Adds a question of link/survey.h for each peer that has a daemon. */
void region_ask_all(json_t *questions, const char *name, const char *path, const json_t *body);

/* Adds "&NAME=VALUE" to the path of a question, unless `value` is NULL. */
void region_add_parameter(struct buffer *path, const char *name, const char *value);

/* A new list: each peer's capacity in call->kept's ledger, and any `questions`. The answers are remembered.
 */
json_t *region_questions(const struct call *call, json_t *questions);

/* Asks those, and then runs the query, with what was heard added to call->kept. */
void region_query(struct call *call, const char *query, json_t *questions);
