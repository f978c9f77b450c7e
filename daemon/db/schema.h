/* Brings the database up to this binary: migrations, functions and grants, in one transaction under a lock.
 * Private to db/. */
#pragma once

#include "config/settings.h"
#include "db/fitness.h"

/* Connects as the owner. `role` is the one that the daemon works as, and `known_events` is as for
 * fitness_check. It gives up when `still`, if set, turns false. Unless ready, *why is the caller's to free.
 */
enum schema_result schema_upgrade(const struct settings *settings, const char *role, int64_t known_events,
                                  bool (*still)(void), char **why);

/* Connects as the daemon's own role, and upgrades if need be. */
enum schema_result schema_connect(const struct settings *settings, int64_t known_events, bool (*still)(void),
                                  PGconn **connection, char **why);
