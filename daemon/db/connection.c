#include "db/connection.h"

#include "base/assets.h"
#include "base/clock.h"
#include "base/log.h"
#include "base/memory.h"
#include "base/thread.h"

#include <netdb.h>
#include <openssl/ssl.h>
#include <poll.h>
#include <string.h>

/* libpq ignores those that are empty. */
struct address {
    char host[NI_MAXHOST], number[NI_MAXHOST], port[NI_MAXSERV];
};

void connection_clear(PGresult **result)
{
    PQclear(*result);
}

struct patience patience_for(int64_t duration, bool (*still)(void))
{
    return (struct patience){clock_steady() + duration, still};
}

struct patience patience_within(struct patience patience, int64_t duration)
{
    struct patience shorter = patience_for(duration, patience.still);
    return shorter.deadline < patience.deadline ? shorter : patience;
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

static _Thread_local bool wait_was_cancelled;

/* The warning may be in any language, and has no code of its own. */
static void note_warning(void *context, const PGresult *warning)
{
    (void)context;
    const char *file = PQresultErrorField(warning, PG_DIAG_SOURCE_FILE);
    wait_was_cancelled = wait_was_cancelled || !file || !strcmp(file, "syncrep.c");
}

bool connection_skipped_standby(void)
{
    bool skipped = wait_was_cancelled;
    wait_was_cancelled = false;
    return skipped;
}

static bool has_run_out(struct patience patience)
{
    return (patience.still && !patience.still()) || clock_steady() > patience.deadline;
}

static void wait_a_little(PGconn *connection, short events)
{
    poll(&(struct pollfd){PQsocket(connection), events, 0}, 1, 50);
}

/* The URL comes after the defaults, so that it can override them. */
static PGconn *connect_with(PGconn *(*connect)(const char *const *, const char *const *, int),
                            const char *url, const struct address *address)
{
    const char *const settings[][2] = {
        {"connect_timeout", "2"},
        {"keepalives_idle", "5"},
        {"keepalives_interval", "1"},
        {"keepalives_count", "3"},
        {"target_session_attrs", "read-write"},
        {"fallback_application_name", "intaked"},
        {"dbname", url},
        {"client_encoding", "UTF8"},
        {"host", address->host},
        {"hostaddr", address->number},
        {"port", address->port},
    };
    const char *names[COUNT(settings) + 1] = {0}, *values[COUNT(settings) + 1] = {0};
    for (size_t i = 0; i < COUNT(settings); i++) {
        names[i] = settings[i][0];
        values[i] = settings[i][1];
    }
    return connect(names, values, true);
}

static bool begin_session(PGconn *connection, struct patience patience)
{
    if (PQstatus(connection) != CONNECTION_OK || PQsetnonblocking(connection, true))
        return false;
    PQsetNoticeReceiver(connection, note_warning, NULL);
    return connection_do(connection, patience, asset_find("sql/session.sql")->data, NULL);
}

PGconn *connection_open(const char *url, char **why)
{
    PGconn *connection = connect_with(PQconnectdbParams, url, &(struct address){0});
    if (begin_session(connection, patience_for(2 * SECOND, NULL)))
        return connection;
    if (why)
        *why = xstrdup(*PQerrorMessage(connection) ? PQerrorMessage(connection) : "it does not answer");
    PQfinish(connection);
    return NULL;
}

static pthread_mutex_t leader_lock = PTHREAD_MUTEX_INITIALIZER;
static struct address leader;

void connection_lead(const PGconn *connection)
{
    HOLD(&leader_lock);
    snprintf(leader.host, sizeof leader.host, "%s", PQhost(connection));
    snprintf(leader.number, sizeof leader.number, "%s", PQhostaddr(connection));
    snprintf(leader.port, sizeof leader.port, "%s", PQport(connection));
}

static struct address leader_address(void)
{
    HOLD(&leader_lock);
    return leader;
}

PGconn *connection_follow(const char *url, struct patience patience)
{
    struct address address = leader_address();
    PGconn *connection = connect_with(PQconnectStartParams, url, &address);
    PostgresPollingStatusType step = PGRES_POLLING_WRITING;
    while (PQstatus(connection) != CONNECTION_BAD && step != PGRES_POLLING_OK && !has_run_out(patience)) {
        struct pollfd socket = {PQsocket(connection), step == PGRES_POLLING_READING ? POLLIN : POLLOUT, 0};
        if (poll(&socket, 1, 50) > 0)
            step = PQconnectPoll(connection);
    }
    if (!begin_session(connection, patience))
        connection_close(&connection);
    return connection;
}

void connection_close(PGconn **connection)
{
    PQfinish(*connection);
    *connection = NULL;
}

/* libpq may read only part of a TLS record over 8 kB, as proxies send them. The rest waits inside OpenSSL,
 * where poll can't see it. */
static bool has_unread_bytes(PGconn *connection)
{
    const SSL *tls = PQsslStruct(connection, "OpenSSL");
    return tls && SSL_pending(tls) > 0;
}

bool connection_read(PGconn *connection)
{
    do {
        if (!PQconsumeInput(connection))
            return false;
    } while (has_unread_bytes(connection));
    return true;
}

bool connection_await(PGconn *connection, struct patience patience)
{
    for (bool has_read = false;; has_read = true) {
        int unsent = PQflush(connection);
        if (unsent < 0)
            return false;
        if (!PQisBusy(connection))
            return PQstatus(connection) == CONNECTION_OK;
        if (has_read && has_run_out(patience))
            return false;
        if (!has_unread_bytes(connection))
            wait_a_little(connection, unsent ? POLLIN | POLLOUT : POLLIN);
        if (!connection_read(connection))
            return false;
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

bool connection_do(PGconn *connection, struct patience patience, const char *sql,
                   const char *const *parameters)
{
    auto_result PGresult *result = connection_run(connection, patience, sql, parameters);
    return result_is_good(result);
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
