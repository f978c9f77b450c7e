#include "db/fitness.h"

#include "base/assets.h"
#include "base/clock.h"
#include "base/memory.h"
#include "db/connection.h"

#include <inttypes.h>
#include <stdlib.h>

/* 0 if it does not answer. */
static long number_from(PGconn *connection, const char *sql)
{
    auto_result PGresult *result =
        connection ? connection_run(connection, patience_for(2 * SECOND, NULL), sql, NULL) : NULL;
    return result_is_good(result) && PQntuples(result) ? strtol(PQgetvalue(result, 0, 0), NULL, 10) : 0;
}

/* A pooler gives its clients a process id of its own. In transaction mode it also lends one backend to two of
 * them, or several to one. */
static bool shares_backends(PGconn *connection, const char *url)
{
    static const char sql[] = "select pg_backend_pid()";
    long first = number_from(connection, sql);
    if (!first || first == PQbackendPID(connection))
        return false;
    PGconn *other = connection_open(url, NULL);
    long others = number_from(other, sql), second = number_from(connection, sql),
         third = number_from(connection, sql);
    connection_close(&other);
    return second && third && (others == first || second != first || third != first);
}

/* A restore makes the foreign keys last, and this one last of them. */
static bool has_whole_log(PGconn *connection)
{
    return number_from(connection, "select 1 from pg_constraint where conname = 'undo_steps_patient_fkey'") &&
           number_from(connection, "select 1 from public.events limit 1");
}

enum schema_result fitness_check(PGconn *connection, const char *url, int64_t known_events, char **why)
{
    auto_result PGresult *fault =
        connection_run(connection, patience_for(2 * SECOND, NULL), asset_find("sql/fitness.sql")->data, NULL);
    if (!result_is_good(fault)) {
        *why = xstrdup("it does not answer");
        return SCHEMA_AWAY;
    }
    if (PQntuples(fault)) {
        *why = xstrdup(PQgetvalue(fault, 0, 0));
        return SCHEMA_UNUSABLE;
    }
    if (shares_backends(connection, url)) {
        *why = xstrdup(
            "a connection pooler such as PgBouncer is in transaction or statement mode, where a session's "
            "settings and locks don't last; connect directly, or set its pool_mode = session");
        return SCHEMA_UNUSABLE;
    }
    if (!known_events || has_whole_log(connection))
        return SCHEMA_READY;
    *why = xformat("its log is empty or can't be read, though it had %" PRId64
                   " events. The spool waits until a backup "
                   "is restored. To start afresh instead, run intaked --new-token admin",
                   known_events);
    return SCHEMA_AWAY;
}
