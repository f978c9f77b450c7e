/* What to ask one peer to get its news, and what its answers add up to. It does no I/O. Private to link/. */
#pragma once

#include "base/json.h"

/* Start from {peer}. */
struct news_reader {
    const char *peer;
    bool is_known, is_older; /* it has said who it is, and so which release it runs */
    int64_t after;           /* its seq up to which all is stored; 0 to read everything */
    json_t *asked;           /* of the round under way: the requests that are left, [{kind, path}] */
    json_t *news;            /* and what it has gathered */
};

/* The path of the next request. It begins a round if none is under way. */
const char *news_reader_path(struct news_reader *reader);

/* Takes that request's answer. `incidents` are the peer's ids of those that concern us. Returns what is wrong
 * with it, for the caller to free, or NULL. */
char *news_reader_take(struct news_reader *reader, int status, json_t *answer, const json_t *incidents);

/* Once a round is over, hands over its news, as command_take_news takes it. NULL until then. */
json_t *news_reader_finish(struct news_reader *reader);

/* Forgets all, and frees it. The next round asks who is there, and reads everything. */
void news_reader_reset(struct news_reader *reader);

enum {
    NEWS_WAIT_SECONDS = 3 /* a peer holds a request this long if nothing happens */
};
