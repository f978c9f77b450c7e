/* Decides whether the database is there, and keeps db/live.h current: at once when another daemon commits,
 * and twice a second anyway, since capacity also changes as time passes. */
#include "base/clock.h"
#include "base/log.h"
#include "base/memory.h"
#include "base/thread.h"
#include "db/connection.h"
#include "db/live.h"
#include "db/schema.h"
#include "db/site.h"
#include "db/threads.h"

#include <inttypes.h>
#include <poll.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <sys/eventfd.h>
#include <unistd.h>

static struct {
    const struct settings *_Atomic settings;
    const struct settings *told; /* to the database */
    const char *daemon_id;
    PGconn *connection;
    char *last_complaint;
    int stop_event;
    atomic_bool stopping, unusable;
    pthread_t thread;
} listener;

/* Once for each reason, however often connecting fails. */
static void complain(const char *why)
{
    if (listener.last_complaint && !strcmp(listener.last_complaint, why))
        return;
    log_warning("the database is away: %s", why);
    free(listener.last_complaint);
    listener.last_complaint = xstrdup(why);
}

static void lose_database(void)
{
    complain("the connection was lost, or it did not answer within 2 seconds");
    connection_close(&listener.connection);
    live_lose();
}

static bool run(const char *sql, const char *parameter, PGresult **result)
{
    *result = connection_run(listener.connection, patience_for(2 * SECOND, NULL), sql,
                             (const char *[]){parameter, NULL});
    if (*result && !result_is_good(*result))
        result_log(*result, "reading the live state");
    return result_is_good(*result);
}

static bool refresh(bool from_scratch)
{
    struct live_ticket ticket = live_ticket();
    auto_free char *seen = xformat("%" PRId64, from_scratch ? 0 : ticket.seq);
    auto_result PGresult *result = NULL;
    if (!run("select live_state($1)", seen, &result))
        return false;
    live_apply(ticket, PQgetvalue(result, 0, 0));
    return true;
}

static bool tell_settings(void)
{
    listener.told = listener.settings;
    auto_free char *site = site_json(listener.told);
    auto_result PGresult *result = NULL;
    return run("select become_listener($1)", site, &result);
}

static enum schema_result connect_and_upgrade(char **why)
{
    listener.connection = connection_open(listener.settings->database_url, why);
    if (!listener.connection)
        return SCHEMA_AWAY;
    if (schema_is_current(listener.connection))
        return SCHEMA_READY;
    return schema_upgrade(listener.settings, PQuser(listener.connection), why);
}

static void find_database(void)
{
    auto_free char *why = NULL;
    enum schema_result schema = connect_and_upgrade(&why);
    if (schema != SCHEMA_READY) {
        if (schema == SCHEMA_UNUSABLE)
            log_error("%s", why);
        else
            complain(why);
        listener.unusable = schema == SCHEMA_UNUSABLE;
        connection_close(&listener.connection);
        return;
    }
    if (!tell_settings() || !refresh(true)) {
        lose_database();
        return;
    }
    log_info("the database is ready");
    free(listener.last_complaint);
    listener.last_complaint = NULL;
}

static bool another_daemon_wrote(void)
{
    bool wrote = false;
    for (PGnotify *notice; (notice = PQnotifies(listener.connection)); PQfreemem(notice))
        wrote = wrote || strcmp(notice->extra, listener.daemon_id) != 0;
    return wrote;
}

static void wait_for(int socket, int64_t duration)
{
    poll((struct pollfd[]){{listener.stop_event, POLLIN, 0}, {socket, POLLIN, 0}}, 2, (int)duration);
}

/* False if the connection is lost. */
static bool wait_for_news(void)
{
    int64_t deadline = clock_steady() + SECOND / 2;
    for (int64_t left;
         !listener.stopping && !another_daemon_wrote() && (left = deadline - clock_steady()) > 0;) {
        wait_for(PQsocket(listener.connection), left);
        if (!PQconsumeInput(listener.connection))
            return false;
    }
    return true;
}

static void *listen_all(void *unused)
{
    (void)unused;
    while (!listener.stopping && !listener.unusable) {
        if (!listener.connection) {
            wait_for(-1, 200);
            find_database();
        } else if (!wait_for_news() || (listener.told != listener.settings && !tell_settings()) ||
                   !refresh(false)) {
            lose_database();
        }
    }
    return NULL;
}

bool listener_start(const struct settings *settings, const char *daemon_id)
{
    listener.settings = settings;
    listener.daemon_id = daemon_id;
    find_database();
    if (listener.unusable)
        return false;
    listener.stop_event = eventfd(0, EFD_CLOEXEC);
    thread_start(&listener.thread, "listener", listen_all);
    return true;
}

void listener_reload(const struct settings *settings)
{
    listener.settings = settings;
}

bool db_is_unusable(void)
{
    return listener.unusable;
}

void listener_stop(void)
{
    listener.stopping = true;
    eventfd_write(listener.stop_event, 1);
    pthread_join(listener.thread, NULL);
    close(listener.stop_event);
    connection_close(&listener.connection);
    free(listener.last_complaint);
}
