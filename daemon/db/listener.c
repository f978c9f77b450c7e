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

enum {
    /* The daemon listens after this long, whatever the database is doing. */
    LONGEST_START = 8 * SECOND,
    /* Between two reads, so that a flood of polls shares them. */
    SHORTEST_PAUSE = 4,
    /* Well within window_attendance. */
    ATTENDANCE_PAUSE = 3 * SECOND,
};

static struct {
    const struct settings *_Atomic settings;
    const struct settings *told; /* to the database */
    const char *daemon_id;       /* empty for a program that serves nobody */
    PGconn *connection;
    struct stamp connected;
    char *last_complaint;
    int64_t told_of_board_at; /* 0 if the database was last told that there is none */
    atomic_bool stopping, unusable, has_tried;
    pthread_t thread;
} listener;

static bool is_running(void)
{
    return !listener.stopping;
}

/* Once for each reason, however often connecting fails. */
static void complain(const char *why)
{
    if (listener.last_complaint && !strcmp(listener.last_complaint, why))
        return;
    log_warning("the database is away: %s", why);
    free(listener.last_complaint);
    listener.last_complaint = xstrdup(why);
}

static void lose_database(const char *why)
{
    complain(why);
    connection_close(&listener.connection);
    live_lose();
}

/* Each of these returns NULL, or why the database must be taken as away. */
static const char *run(const char *sql, const char *const *parameters, PGresult **result)
{
    *result = connection_run(listener.connection, patience_for(2 * SECOND, NULL), sql, parameters);
    if (result_is_good(*result))
        return NULL;
    if (!*result || result_has_state(*result, "57014"))
        return "the connection was lost, or it did not answer within 2 seconds";
    result_log(*result, "reading the live state");
    return "its state can't be read";
}

static bool is_true(const PGresult *result, int column)
{
    return *PQgetvalue(result, 0, column) == 't';
}

static const char *refresh(bool from_scratch)
{
    struct live_ticket ticket = live_ticket();
    auto_free char *seen = xformat("%" PRId64, from_scratch ? 0 : ticket.seq);
    auto_result PGresult *result = NULL;
    const char *why = run("select live_state($1), takes_writes(), has_company($2)",
                          (const char *[]){seen, listener.daemon_id, NULL}, &result);
    if (why || !is_true(result, 1))
        return why ? why : "it has become read-only, so it is no longer the primary";
    if (is_true(result, 2))
        trust_note_company();
    ticket.stamp.losses = listener.connected.losses;
    live_apply(ticket, PQgetvalue(result, 0, 0));
    return trust_holds(listener.connected) ? NULL : "it takes no writes, or its log has gone back";
}

static const char *tell_settings(void)
{
    listener.told = listener.settings;
    auto_free char *site = site_json(listener.told);
    auto_result PGresult *result = NULL;
    return run("select become_listener($1, $2)", (const char *[]){site, listener.daemon_id, NULL}, &result);
}

static const char *tell_attendance(void)
{
    bool has_board = live_has_board();
    int64_t told_at = listener.told_of_board_at;
    if (has_board ? told_at && clock_steady() < told_at + ATTENDANCE_PAUSE : !told_at)
        return NULL;
    listener.told_of_board_at = has_board ? clock_steady() : 0;
    auto_result PGresult *result = NULL;
    return run("select note_attendance($1, $2)",
               (const char *[]){listener.daemon_id, has_board ? "true" : "false", NULL}, &result);
}

static const char *look_for_rewind(const json_t *memory)
{
    auto_free char *text = json_write(memory);
    auto_result PGresult *result = NULL;
    const char *why = run("select note_rewind($1)", (const char *[]){text, NULL}, &result);
    if (why || PQgetisnull(result, 0, 0))
        return why;
    log_error("%s", PQgetvalue(result, 0, 0));
    live_forget_events();
    return NULL;
}

static void find_database(void)
{
    auto_free char *cause = NULL;
    json_auto_t *memory = live_memory();
    listener.connected = trust_stamp();
    enum schema_result schema =
        schema_connect(listener.settings, json_int(memory, "seq"), is_running, &listener.connection, &cause);
    if (schema == SCHEMA_UNUSABLE) {
        log_error("%s", cause);
        listener.unusable = true;
        return;
    }
    if (schema == SCHEMA_AWAY) {
        complain(cause);
        return;
    }
    connection_lead(listener.connection);
    const char *why = tell_settings();
    why = why ? why : look_for_rewind(memory);
    why = why ? why : tell_attendance();
    why = why ? why : refresh(true);
    if (why) {
        lose_database(why);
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

static bool doorbell_rang(void)
{
    eventfd_t rings;
    return !eventfd_read(trust_doorbell(), &rings);
}

static const char *follow_news(void)
{
    int64_t deadline = clock_steady() + SECOND / 2;
    clock_sleep(SHORTEST_PAUSE);
    for (int64_t left;
         !doorbell_rang() && !another_daemon_wrote() && (left = deadline - clock_steady()) > 0;) {
        poll((struct pollfd[]){{trust_doorbell(), POLLIN, 0}, {PQsocket(listener.connection), POLLIN, 0}}, 2,
             (int)left);
        if (!connection_read(listener.connection))
            return "the connection was lost";
    }
    const char *why = listener.told != listener.settings ? tell_settings() : NULL;
    why = why ? why : tell_attendance();
    return why || listener.stopping ? why : refresh(false);
}

static void *listen_all(void *unused)
{
    find_database();
    listener.has_tried = true;
    while (!listener.stopping && !listener.unusable) {
        if (!listener.connection) {
            clock_sleep(200);
            find_database();
            continue;
        }
        const char *why = follow_news();
        if (why)
            lose_database(why);
    }
    return unused;
}

bool listener_start(const struct settings *settings, const char *daemon_id)
{
    listener.settings = settings;
    listener.daemon_id = daemon_id;
    thread_start(&listener.thread, "listener", listen_all);
    for (int64_t deadline = clock_steady() + (*daemon_id ? LONGEST_START : HOUR);
         !listener.has_tried && clock_steady() < deadline;)
        clock_sleep(2);
    if (!listener.unusable)
        return true;
    listener_stop();
    return false;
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
    eventfd_write(trust_doorbell(), 1);
    pthread_join(listener.thread, NULL);
    connection_close(&listener.connection);
    free(listener.last_complaint);
}
