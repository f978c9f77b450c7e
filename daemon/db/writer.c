/* Takes whatever commands are waiting, sends them down one pipeline as one transaction, and answers them
 * after its commit. While the database is away, what the spool accepts goes there; afterwards the spool goes
 * first. */
#include "base/clock.h"
#include "base/memory.h"
#include "base/thread.h"
#include "db/connection.h"
#include "db/live.h"
#include "db/spool.h"
#include "db/threads.h"

#include <inttypes.h>
#include <stdatomic.h>

enum {
    /* Each command is a subtransaction, and PostgreSQL keeps 64 of those in shared memory. */
    BATCH = 60,
    FIRST_COMMAND = 2, /* after BEGIN and begin_batch */
    STATEMENTS = BATCH + 4,
};

enum ending {
    COMMITTED,
    ROLLED_BACK, /* by an error of one of its commands */
    TIMED_OUT,   /* the same, by one that would only hold up the others again */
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
    _Atomic int64_t alive_at; /* 0 while it is idle */
    unsigned losses;          /* when it connected */
    int64_t next_replay;
    pthread_t thread;
} writer;

int64_t db_writer_stuck_for(void)
{
    int64_t alive_at = writer.alive_at;
    return alive_at ? clock_steady() - alive_at : 0;
}

/* Waiting for a database that still answers is a sign of life. */
static bool is_worth_waiting(void)
{
    writer.alive_at = clock_steady();
    return live_is_current() && writer.losses == live_losses();
}

static bool connect_writer(void)
{
    if (writer.connection && writer.losses == live_losses())
        return true;
    connection_close(&writer.connection);
    writer.losses = live_losses();
    writer.connection = connection_open(writer.settings->database_url, NULL);
    if (!writer.connection)
        return false;
    auto_result PGresult *result = connection_run(
        writer.connection, patience_for(2 * SECOND, NULL),
        "select become_writer(); prepare command as select * from run_command($1, $2, $3)", NULL);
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
    bool has_sender = false;
    for (size_t i = 0; sent && i < batch->count; i++) {
        const struct job *job = batch->jobs[i];
        has_sender = has_sender || job->has_sender;
        sent = PQsendQueryPrepared(writer.connection, "command", 3,
                                   (const char *[]){job->name, job->caller, job->args}, NULL, NULL, 0);
    }
    const char *const closing[] = {seen, writer.daemon_id, has_sender ? "true" : "false"};
    return sent && send_statement("select end_batch($1, $2, $3)", 3, closing) &&
           PQsendFlushRequest(writer.connection) && send_statement("commit", 0, NULL) &&
           PQpipelineSync(writer.connection);
}

static bool receive_batch(struct batch *batch)
{
    struct patience patience = patience_for(2 * MINUTE, is_worth_waiting);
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
        /* The work may be long, but a commit that is waits for a standby or a disk that has gone. */
        if (received == batch->count + 3)
            patience = patience_for(2500, is_worth_waiting);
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
        if (i == commit)
            return LOST;
        if (result_means_away(result) || i < FIRST_COMMAND)
            return TURNED_AWAY;
        return result_has_state(result, "57014") ? TIMED_OUT : ROLLED_BACK;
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
        connection_close(&writer.connection); /* which rolls back, and forgets what the standby has */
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
    int64_t deadline = clock_steady() + 2 * SECOND;
    if (live_is_current() && connect_writer())
        ending = try_batch(jobs, count);
    for (; ending == LOST; clock_sleep(ending == LOST ? 100 : 0)) {
        *in_doubt = true;
        if (clock_steady() > deadline || !live_is_current())
            break;
        if (live_is_current() && connect_writer())
            ending = try_batch(jobs, count);
    }
    return ending;
}

static enum db_outcome failure_of(enum ending ending, bool in_doubt)
{
    if (in_doubt)
        return DB_UNSURE;
    return ending == ROLLED_BACK ? DB_FAILED : ending == TIMED_OUT ? DB_TOO_SLOW : DB_AWAY;
}

/* Leaves at the front of `jobs` those that the database was away for, and returns how many. */
static size_t run_batch(struct job **jobs, size_t count, bool *in_doubt)
{
    enum ending ending = persist(jobs, count, in_doubt);
    if (ending == TIMED_OUT && count == 1) {
        job_fail(jobs[0], failure_of(ending, *in_doubt));
        return 0;
    }
    if (ending != ROLLED_BACK && ending != TIMED_OUT)
        return ending == COMMITTED ? 0 : count;
    /* One by one after an error, so that only the command at fault fails. */
    size_t left = 0;
    for (size_t i = 0; i < count; i++) {
        ending = left ? TURNED_AWAY : persist(&jobs[i], 1, in_doubt);
        if (ending == ROLLED_BACK || ending == TIMED_OUT)
            job_fail(jobs[i], failure_of(ending, *in_doubt));
        else if (ending != COMMITTED)
            jobs[left++] = jobs[i];
    }
    return left;
}

/* True once the spool is empty. */
static bool empty_spool(void)
{
    while (spool_state().waiting && live_is_current() && clock_steady() >= writer.next_replay) {
        writer.alive_at = clock_steady();
        struct job *jobs[BATCH];
        bool in_doubt = false;
        size_t count = spool_replay(jobs, BATCH), left = count ? run_batch(jobs, count, &in_doubt) : 0;
        for (size_t i = 0; i < left; i++)
            job_fail(jobs[i], DB_AWAY);
        writer.next_replay = left || !count ? clock_steady() + SECOND : 0;
    }
    return !spool_state().waiting;
}

static void *write_all(void *unused)
{
    struct job *jobs[BATCH];
    for (size_t count; (count = queue_take(writer.queue, jobs, BATCH)) > 0; writer.alive_at = 0) {
        writer.alive_at = clock_steady();
        bool in_doubt = false;
        size_t left = empty_spool() ? run_batch(jobs, count, &in_doubt) : count, spooled = 0;
        for (size_t i = 0; i < left; i++) {
            if (spool_accepts(jobs[i]))
                jobs[spooled++] = jobs[i];
            else
                job_fail(jobs[i], failure_of(TURNED_AWAY, in_doubt));
        }
        spool_add(jobs, spooled, in_doubt);
    }
    connection_close(&writer.connection);
    return unused;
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
