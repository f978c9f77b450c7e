/* Asks the peers side by side, on a thread of its own. Any thread may call survey_ask. */
#pragma once

#include "base/json.h"
#include "config/settings.h"

/* Called once, on any thread. `heard` is {ID: {reachable, trouble, heard_at, NAME: its answer}}, and
 * borrowed. */
typedef void survey_done(void *context, json_t *heard);

/* `questions` is a list of {peer, name, path}, each perhaps with
 *   body:     it is a POST
 *   remember: if no answer comes, the last one to this path stands in, with its `heard_at`
 *   drill:    the ledger that it is about
 *   doubtful: the peer is probably away
 * `name` is a kind of peer_answers.h, and an answer that is not of that kind counts as none.
 * A peer is reachable if it answered all that it was asked. One that is probably away is asked too, but is
 * waited for only a moment, counted from the oldest question that it has left unanswered. */
void survey_ask(const json_t *questions, survey_done *done, void *context);

/* Asks every peer for its capacity, so that the next survey finds connections open and knows who is dead. */
void survey_open_connections(const struct settings *settings);

/* For link.c. */
void survey_start(const struct settings *settings);
void survey_stop(void);
