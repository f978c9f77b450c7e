/* Where commits wait for a standby, makes one twice a second. Its answer shows that a patient could be
 * recorded, and that this server is still the primary: a standby that has been promoted confirms nothing. */
#include "base/clock.h"
#include "base/log.h"
#include "base/thread.h"
#include "db/connection.h"
#include "db/live.h"
#include "db/threads.h"

#include <stdatomic.h>

static struct {
    const struct settings *settings;
    const char *daemon_id;
    PGconn *connection;
    struct stamp connected;
    bool said_gone;
    atomic_bool stopping;
    pthread_t thread;
} standby;

static void tell_of_change(void)
{
    enum standby state = trust_standby();
    if (state == STANDBY_GONE && !standby.said_gone)
        log_error(
            "the synchronous standby does not answer, so nothing can be recorded; the spool takes over");
    else if (state == STANDBY_FOLLOWING && standby.said_gone)
        log_info("the synchronous standby answers again");
    else
        return;
    standby.said_gone = state == STANDBY_GONE;
}

static bool is_worth_waiting(void)
{
    tell_of_change();
    return !standby.stopping && trust_holds(standby.connected) && trust_standby() != STANDBY_NONE;
}

static bool connect_if_needed(void)
{
    if (standby.connection && trust_holds(standby.connected))
        return true;
    connection_close(&standby.connection);
    standby.connected = trust_stamp();
    struct patience patience = patience_for(2 * SECOND, is_worth_waiting);
    standby.connection = connection_follow(standby.settings->database_url, patience);
    return standby.connection &&
           connection_do(standby.connection, patience, "select take_over('standby', $1)",
                         (const char *[]){standby.daemon_id, NULL});
}

/* The wait ends by itself when the standby is back. The limit is for a backend that has frozen. */
static bool ask_standby(void)
{
    struct stamp stamp = trust_stamp();
    json_auto_t *mark = live_mark();
    connection_skipped_standby();
    if (!connection_do(standby.connection, patience_for(6 * SECOND, is_worth_waiting),
                       "select write_for_standby()", NULL) ||
        connection_skipped_standby() || !trust_holds(standby.connected))
        return false;
    live_vouch(stamp, mark);
    return true;
}

static void *ask_all_along(void *unused)
{
    for (int64_t next = 0; !standby.stopping; clock_sleep(50)) {
        bool needed = live_is_current() && trust_standby() != STANDBY_NONE;
        if (needed && clock_steady() < next)
            continue;
        next = needed ? clock_steady() + SECOND / 2 : 0;
        if (!needed || !connect_if_needed() || !ask_standby())
            connection_close(&standby.connection);
        tell_of_change();
    }
    connection_close(&standby.connection);
    return unused;
}

void standby_start(const struct settings *settings, const char *daemon_id)
{
    standby.settings = settings;
    standby.daemon_id = daemon_id;
    thread_start(&standby.thread, "standby", ask_all_along);
}

void standby_stop(void)
{
    standby.stopping = true;
    pthread_join(standby.thread, NULL);
}
