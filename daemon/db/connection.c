#include "db/connection.h"

#include "base/assets.h"
#include "base/clock.h"
#include "base/log.h"
#include "base/memory.h"

#include <poll.h>
#include <string.h>

void connection_clear(PGresult **result)
{
    PQclear(*result);
}

struct patience patience_for(int64_t duration, bool (*still)(void))
{
    return (struct patience){clock_steady() + duration, still};
}

bool connection_url_is_valid(const char *url)
{
    PQconninfoOption *options = PQconninfoParse(url, NULL);
    bool valid = options != NULL;
    PQconninfoFree(options);
    return valid;
}

char *connection_url_user(const char *url)
{
    PQconninfoOption *options = PQconninfoParse(url, NULL);
    char *user = NULL;
    for (const PQconninfoOption *option = options; option && option->keyword && !user; option++)
        user = !strcmp(option->keyword, "user") && option->val ? xstrdup(option->val) : NULL;
    PQconninfoFree(options);
    return user;
}

static void ignore_notice(void *context, const char *message)
{
    (void)context;
    (void)message;
}

PGconn *connection_open(const char *url, char **why)
{
    /* The URL comes after the defaults, so that it can override them. */
    const char *const names[] = {"connect_timeout",  "keepalives_idle",      "keepalives_interval",
                                 "keepalives_count", "target_session_attrs", "fallback_application_name",
                                 "dbname",           "client_encoding",      NULL};
    const char *const values[] = {"2", "5", "1", "3", "read-write", "intaked", url, "UTF8", NULL};
    PGconn *connection = PQconnectdbParams(names, values, true);
    if (PQstatus(connection) == CONNECTION_OK && !PQsetnonblocking(connection, true)) {
        PQsetNoticeProcessor(connection, ignore_notice, NULL);
        auto_result PGresult *result = connection_run(connection, patience_for(2 * SECOND, NULL),
                                                      asset_find("sql/session.sql")->data, NULL);
        if (result_is_good(result))
            return connection;
    }
    if (why)
        *why = xstrdup(*PQerrorMessage(connection) ? PQerrorMessage(connection) : "it does not answer");
    PQfinish(connection);
    return NULL;
}

void connection_close(PGconn **connection)
{
    PQfinish(*connection);
    *connection = NULL;
}

bool connection_await(PGconn *connection, struct patience patience)
{
    for (;;) {
        int unsent = PQflush(connection);
        if (unsent < 0)
            return false;
        if (!PQisBusy(connection))
            return PQstatus(connection) == CONNECTION_OK;
        struct pollfd socket = {PQsocket(connection), unsent ? POLLIN | POLLOUT : POLLIN, 0};
        if (poll(&socket, 1, 100) > 0) {
            if (!PQconsumeInput(connection))
                return false;
        } else if (clock_steady() > patience.deadline || (patience.still && !patience.still())) {
            return false;
        }
    }
}

PGresult *connection_run(PGconn *connection, struct patience patience, const char *sql,
                         const char *const *parameters)
{
    int count = 0;
    while (parameters && parameters[count])
        count++;
    if (!(parameters ? PQsendQueryParams(connection, sql, count, NULL, parameters, NULL, NULL, 0)
                     : PQsendQuery(connection, sql)))
        return NULL;
    PGresult *last = NULL;
    while (connection_await(connection, patience)) {
        PGresult *result = PQgetResult(connection);
        if (!result)
            return last;
        PQclear(last);
        last = result;
    }
    PQclear(last);
    return NULL;
}

bool result_is_good(const PGresult *result)
{
    return PQresultStatus(result) == PGRES_COMMAND_OK || PQresultStatus(result) == PGRES_TUPLES_OK;
}

bool result_has_state(const PGresult *result, const char *sqlstate_prefix)
{
    const char *state = PQresultErrorField(result, PG_DIAG_SQLSTATE);
    return state && !strncmp(state, sqlstate_prefix, strlen(sqlstate_prefix));
}

bool result_means_away(const PGresult *result)
{
    /* Lost; out of disk or memory; shutting down; I/O; read-only; the log's lock held too long. */
    static const char *const states[] = {"08", "53", "57P", "58", "25006", "55P03"};
    for (size_t i = 0; i < COUNT(states); i++)
        if (result_has_state(result, states[i]))
            return true;
    return PQresultStatus(result) == PGRES_FATAL_ERROR && !result_has_state(result, "");
}

void result_log(const PGresult *result, const char *doing)
{
    const char *state = PQresultErrorField(result, PG_DIAG_SQLSTATE);
    const char *constraint = PQresultErrorField(result, PG_DIAG_CONSTRAINT_NAME);
    const char *context = PQresultErrorField(result, PG_DIAG_CONTEXT);
    /* The context's first lines may quote data; those of functions come last. */
    const char *place = context ? strstr(context, "\nPL/pgSQL function ") : NULL;
    if (context && !strncmp(context, "PL/pgSQL function ", 18))
        place = context;
    else
        place = place ? place + 1 : "";
    log_error("%s failed: SQLSTATE %s %s %.*s", doing, state ? state : "none", constraint ? constraint : "",
              (int)strcspn(place, "\n"), place);
}
