/* Sends what sql/functions/outbox.sql holds. Each channel has a thread, so that none waits for another.
 * Private to link/. */
#pragma once

#include "base/json.h"
#include "config/settings.h"

enum outcome {
    DELIVERED,
    REJECTED, /* set aside for a person */
    FAILED,   /* tried again, before any other */
    DEFERRED, /* tried again, while the others go ahead */
};

/* Its receiver frees `why` and `reply`. */
struct attempt {
    enum outcome outcome;
    char *why;
    json_t *reply;
};

/* How letters of one kind of channel travel. */
struct carrier {
    const char *kind;
    int64_t longest_pause; /* between attempts: it doubles up to this */
    size_t state_size;     /* zeroed at first, and kept between letters */

    /* A letter is {id, key, kind, attempts, created_at, payload}. An attempt must take under 15 seconds. */
    struct attempt (*carry)(const void *target, void *state, const json_t *letter);
    void (*close)(void *state);
};

void outbox_start(const struct settings *settings);

/* Starts the channel "kind.ID", or with no id "kind". */
void outbox_open(const struct carrier *carrier, const char *id, const void *target);
void outbox_stop(void);

/* For any thread. The daemon's name among those that share a database is the same after a restart. */
const char *outbox_daemon_name(void);
void outbox_wake(void);
bool outbox_is_stopping(void);
