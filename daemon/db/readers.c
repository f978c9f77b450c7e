/* Queries run on connections of their own, with a time limit, so that a slow one never delays a patient. */
#include "base/clock.h"
#include "base/memory.h"
#include "base/thread.h"
#include "db/connection.h"
#include "db/live.h"
#include "db/threads.h"

#include <stdlib.h>

static struct {
    const struct settings *settings;
    struct queue *queue;
    pthread_t *threads;
} readers;

static PGconn *connect_reader(void)
{
    struct patience patience = patience_for(4 * SECOND, live_is_current);
    PGconn *connection = connection_follow(readers.settings->database_url, patience);
    auto_free char *seconds = xformat("%d", readers.settings->query_seconds);
    if (connection &&
        !connection_do(connection, patience, "select become_reader($1)", (const char *[]){seconds, NULL}))
        connection_close(&connection);
    return connection;
}

static PGresult *try_query(PGconn **connection, const struct job *job)
{
    if (!live_is_current() || (!*connection && !(*connection = connect_reader())))
        return NULL;
    struct patience patience = patience_for((readers.settings->query_seconds + 2) * SECOND, live_is_current);
    PGresult *result = connection_run(*connection, patience, "select * from run_query($1, $2, $3)",
                                      (const char *[]){job->name, job->caller, job->args, NULL});
    if (!result_means_away(result))
        return result;
    PQclear(result);
    connection_close(connection);
    return NULL;
}

static void run_query(PGconn **connection, struct job *job)
{
    bool was_connected = *connection != NULL;
    auto_result PGresult *result = try_query(connection, job);
    if (!result && was_connected) /* it may have died while idle */
        result = try_query(connection, job);

    if (result_is_good(result)) {
        job_answer(job, result);
    } else if (!result) {
        job_fail(job, DB_AWAY);
    } else if (result_has_state(result, "57014")) {
        job_fail(job, DB_TOO_SLOW);
    } else {
        result_log(result, job->name);
        job_fail(job, DB_FAILED);
    }
}

static void *read_all(void *unused)
{
    (void)unused;
    PGconn *connection = NULL;
    unsigned losses = 0;
    for (struct job *job; queue_take(readers.queue, &job, 1);) {
        if (losses != live_losses())
            connection_close(&connection);
        losses = live_losses();
        run_query(&connection, job);
    }
    connection_close(&connection);
    return NULL;
}

void readers_start(const struct settings *settings, struct queue *queue)
{
    readers.settings = settings;
    readers.queue = queue;
    readers.threads = xalloc((size_t)settings->readers * sizeof(pthread_t));
    for (int i = 0; i < settings->readers; i++)
        thread_start(&readers.threads[i], "reader", read_all);
}

void readers_join(void)
{
    for (int i = 0; i < readers.settings->readers; i++)
        pthread_join(readers.threads[i], NULL);
    free(readers.threads);
}
