/* One connection to PostgreSQL that never waits without limit. Private to db/; one thread owns each. */
#pragma once

#include <libpq-fe.h>
#include <stdbool.h>
#include <stdint.h>

#define auto_result __attribute__((cleanup(connection_clear)))
void connection_clear(PGresult **result);

/* How long to wait for an answer. */
struct patience {
    int64_t deadline;    /* by clock_steady */
    bool (*still)(void); /* if set, it is called 20 times a second, and waiting ends when it turns false */
};

struct patience patience_for(int64_t duration, bool (*still)(void));
struct patience patience_within(struct patience patience, int64_t duration); /* whichever ends first */

bool connection_url_is_valid(const char *url);
char *connection_url_user(const char *url); /* for the caller to free, or NULL */

/* To the first of the URL's hosts that takes writes. NULL on failure; then *why, if asked for, is the
 * caller's to free. */
PGconn *connection_open(const char *url, char **why);
void connection_close(PGconn **connection);

/* Followers go straight to where the leader is, so that all speak to one server, and only the leader waits
 * for name servers and dead hosts. NULL on failure. */
void connection_lead(const PGconn *connection);
PGconn *connection_follow(const char *url, struct patience patience);

/* A commit whose wait for the standby is cancelled still succeeds, with only a warning. True if this thread
 * has had such a one since it last asked. */
bool connection_skipped_standby(void);

/* Takes in what has come, without waiting. False if the connection is lost. */
bool connection_read(PGconn *connection);

/* Sends what is queued and waits until PQgetResult won't block. False if the connection is lost or
 * patience ends: close it then. */
bool connection_await(PGconn *connection, struct patience patience);

/* Runs one statement with parameters (ended by NULL), or with `parameters` NULL a whole script. Returns the
 * last result, or the error, or NULL as connection_await fails. */
PGresult *connection_run(PGconn *connection, struct patience patience, const char *sql,
                         const char *const *parameters);

/* The same, where it only matters whether it went well. */
bool connection_do(PGconn *connection, struct patience patience, const char *sql,
                   const char *const *parameters);

bool result_is_good(const PGresult *result);
bool result_has_state(const PGresult *result, const char *sqlstate_prefix);

/* No result, or an error that is the server's trouble and not the statement's. */
bool result_means_away(const PGresult *result);

/* Logs an error's code and place, never its text: that may quote a patient's name. */
void result_log(const PGresult *result, const char *doing);
