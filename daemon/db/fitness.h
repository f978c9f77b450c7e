/* Whether a database is one that the daemon can work with. Private to db/. */
#pragma once

#include <libpq-fe.h>
#include <stdint.h>

enum schema_result {
    SCHEMA_READY,
    SCHEMA_AWAY,     /* try again */
    SCHEMA_UNUSABLE, /* trying again won't help */
};

/* `url` is that of the connection. If the daemon has seen `known_events` before, a database without a log is
 * waiting to be restored, and is left alone. Unless ready, *why is the caller's to free. */
enum schema_result fitness_check(PGconn *connection, const char *url, int64_t known_events, char **why);
