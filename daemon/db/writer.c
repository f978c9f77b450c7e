/* Takes whatever commands are waiting, sends them down one pipeline as one transaction, and answers them
 * after its commit. */
#include "base/clock.h"
#include "base/memory.h"
#include "base/thread.h"
#include "db/connection.h"
#include "db/live.h"
#include "db/threads.h"

#include <inttypes.h>

enum {
    /* Each command is a subtransaction, and PostgreSQL keeps 64 of those in shared memory. */
    BATCH = 60,
    FIRST_COMMAND = 2, /* after BEGIN and begin_batch */
    STATEMENTS = BATCH + 4,
};

enum ending {
    COMMITTED,
    ROLLED_BACK, /* by an error of one of its commands */
    TURNED_AWAY, /* by the server's own trouble, before the commit */
    LOST,        /* with no word on the commit */
};

struct batch {
    struct job **jobs;
    size_t count;
    PGresult *results[STATEMENTS];
    struct live_ticket ticket;
};

static struct {
    const struct settings *settings;
    const char *daemon_id;
    struct queue *queue;
    PGconn *connection;
    pthread_t thread;
} writer;

static bool connect_writer(void)
{
    if (writer.connection)
        return true;
    writer.connection = connection_open(writer.settings->database_url, NULL);
    if (!writer.connection)
        return false;
    auto_result PGresult *result =
        connection_run(writer.connection, patience_for(2 * SECOND, NULL), "select become_writer()", NULL);
    if (!result_is_good(result))
        connection_close(&writer.connection);
    return writer.connection != NULL;
}

static bool send_statement(const char *sql, int count, const char *const *values)
{
    return PQsendQueryParams(writer.connection, sql, count, NULL, values, NULL, NULL, 0);
}

static bool send_batch(struct batch *batch)
{
    batch->ticket = live_ticket();
    auto_free char *seen = xformat("%" PRId64, batch->ticket.seq);
    bool sent = PQenterPipelineMode(writer.connection) && send_statement("begin", 0, NULL) &&
                send_statement("select begin_batch()", 0, NULL);
    for (size_t i = 0; sent && i < batch->count; i++) {
        const struct job *job = batch->jobs[i];
        sent = send_statement("select * from run_command($1, $2, $3)", 3,
                              (const char *[]){job->name, job->caller, job->args});
    }
    return sent && send_statement("select end_batch($1, $2)", 2, (const char *[]){seen, writer.daemon_id}) &&
           send_statement("commit", 0, NULL) && PQpipelineSync(writer.connection);
}

static bool receive_batch(struct batch *batch)
{
    struct patience patience = patience_for(2 * MINUTE, live_is_current);
    for (size_t received = 0; connection_await(writer.connection, patience);) {
        PGresult *result = PQgetResult(writer.connection);
        if (!result)
            continue;
        bool synced = PQresultStatus(result) == PGRES_PIPELINE_SYNC;
        if (synced || received == batch->count + 4) {
            PQclear(result);
            return synced && received == batch->count + 4 && PQexitPipelineMode(writer.connection);
        }
        batch->results[received++] = result;
    }
    return false;
}

static enum ending ending_of(const struct batch *batch)
{
    size_t commit = batch->count + 3;
    for (size_t i = 0; i <= commit; i++) {
        const PGresult *result = batch->results[i];
        if (result_is_good(result))
            continue;
        bool command = i >= FIRST_COMMAND && i - FIRST_COMMAND < batch->count;
        result_log(result, command ? batch->jobs[i - FIRST_COMMAND]->name : "a batch");
        return i == commit ? LOST : result_means_away(result) ? TURNED_AWAY : ROLLED_BACK;
    }
    return COMMITTED;
}

/* Answers the jobs only if they were committed. */
static enum ending try_batch(struct job **jobs, size_t count)
{
    struct batch batch = {.jobs = jobs, .count = count};
    enum ending ending = send_batch(&batch) && receive_batch(&batch) ? ending_of(&batch) : LOST;
    if (ending == COMMITTED) {
        live_apply(batch.ticket, PQgetvalue(batch.results[FIRST_COMMAND + count], 0, 0));
        for (size_t i = 0; i < count; i++)
            job_answer(jobs[i], batch.results[FIRST_COMMAND + i]);
    } else {
        connection_close(&writer.connection); /* which also rolls back */
    }
    for (size_t i = 0; i < STATEMENTS; i++)
        PQclear(batch.results[i]);
    return ending;
}

/* A batch whose commit is in doubt is sent again: each command has a key, so it happens once either way.
 * `in_doubt` stays set once any try may have been committed. */
static enum ending persist(struct job **jobs, size_t count, bool *in_doubt)
{
    enum ending ending = TURNED_AWAY;
    if (live_is_current() && connect_writer())
        ending = try_batch(jobs, count);
    for (int64_t deadline = clock_steady() + 2 * SECOND; ending == LOST;
         clock_sleep(ending == LOST ? 100 : 0)) {
        *in_doubt = true;
        if (clock_steady() > deadline)
            break;
        if (live_is_current() && connect_writer())
            ending = try_batch(jobs, count);
    }
    return ending;
}

static void fail_job(struct job *job, enum ending ending, bool in_doubt)
{
    if (ending != COMMITTED)
        job_fail(job, in_doubt ? DB_UNSURE : ending == ROLLED_BACK ? DB_FAILED : DB_AWAY);
}

static void run_batch(struct job **jobs, size_t count)
{
    bool in_doubt = false;
    enum ending ending = persist(jobs, count, &in_doubt);
    for (size_t i = 0; ending != COMMITTED && i < count; i++) {
        bool own_doubt = in_doubt;
        /* One by one after an error, so that only the command at fault fails. */
        enum ending own = ending == ROLLED_BACK ? persist(&jobs[i], 1, &own_doubt) : ending;
        fail_job(jobs[i], own, own_doubt);
    }
}

static void *write_all(void *unused)
{
    (void)unused;
    struct job *jobs[BATCH];
    for (size_t count; (count = queue_take(writer.queue, jobs, BATCH)) > 0;)
        run_batch(jobs, count);
    connection_close(&writer.connection);
    return NULL;
}

void writer_start(const struct settings *settings, const char *daemon_id, struct queue *queue)
{
    writer.settings = settings;
    writer.daemon_id = daemon_id;
    writer.queue = queue;
    thread_start(&writer.thread, "writer", write_all);
}

void writer_join(void)
{
    pthread_join(writer.thread, NULL);
}
