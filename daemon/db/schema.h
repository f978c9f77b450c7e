/* Brings the database up to this binary: migrations, functions and grants, in one transaction under a lock.
 * Private to db/. */
#pragma once

#include "config/settings.h"

#include <libpq-fe.h>

enum schema_result {
    SCHEMA_READY,
    SCHEMA_AWAY,     /* try again */
    SCHEMA_UNUSABLE, /* trying again won't help */
};

/* Connects as the owner. `role` is the one that the daemon works as. Unless ready, *why is the caller's to
 * free. */
enum schema_result schema_upgrade(const struct settings *settings, const char *role, char **why);

/* Asked as the daemon's own role, so that it needs no way to connect as the owner. */
bool schema_is_current(PGconn *connection);
