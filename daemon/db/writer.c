/* Runs the commands that are waiting, in batches. While the database can't take them, what the spool accepts
 * goes there, and afterwards the spool goes first. Nothing that the writer waits for keeps a patient waiting
 * long. */
#include "base/clock.h"
#include "base/memory.h"
#include "base/thread.h"
#include "db/batch.h"
#include "db/live.h"
#include "db/spool.h"
#include "db/threads.h"

#include <stdatomic.h>

enum {
    /* For a batch that the spool could take instead, and for one that it could not. */
    SHORT_PATIENCE = 3500,
    LONG_PATIENCE = 2 * MINUTE,
    PATIENCE_PER_PATIENT = 40, /* of a bulk job: ten times what one takes */
    /* How long the queue waits behind a batch, and behind a replay, which is known to take long. */
    RELIEF_FROM_BATCH = 2 * SECOND,
    RELIEF_FROM_REPLAY = SECOND,
    FULL_RELIEF = 4 * SECOND,
};

static struct {
    const struct settings *settings;
    const char *daemon_id;
    struct queue *queue;
    PGconn *connection;
    struct stamp connected;
    _Atomic int64_t alive_at; /* 0 while it is idle */
    bool failing;             /* the database did not take the last batch */
    int64_t next_replay;
    int64_t relief_every, next_relief, full_relief; /* see relieve_queue */
    pthread_t thread;
} writer;

int64_t db_writer_stuck_for(void)
{
    int64_t alive_at = writer.alive_at;
    return alive_at ? clock_steady() - alive_at : 0;
}

static bool can_write(void)
{
    return live_is_current() && trust_standby() != STANDBY_GONE;
}

static void spool_or_fail(struct job **jobs, size_t count, bool in_doubt)
{
    size_t spooled = 0;
    for (size_t i = 0; i < count; i++) {
        if (spool_accepts(jobs[i]))
            jobs[spooled++] = jobs[i];
        else
            job_fail(jobs[i], in_doubt ? DB_UNSURE : DB_AWAY);
    }
    spool_add(jobs, spooled, in_doubt);
}

static bool is_any(const struct job *job)
{
    return job != NULL;
}

static bool is_small_and_spoolable(const struct job *job)
{
    return !job->is_bulk && spool_accepts(job);
}

static void turn_away(bool (*wanted)(const struct job *job))
{
    struct job *jobs[BATCH];
    for (size_t count = BATCH; count == BATCH; writer.alive_at = clock_steady()) {
        count = queue_take_wanted(writer.queue, jobs, BATCH, wanted);
        spool_or_fail(jobs, count, false);
    }
}

/* While a batch or the spool's replay holds up the queue, it is emptied now and then: first of small jobs,
 * and then of all. The pauses let a replay catch up. */
static void relieve_queue(void)
{
    if (writer.failing && spool_state().waiting) {
        turn_away(is_any);
    } else if (clock_steady() >= writer.next_relief) {
        turn_away(clock_steady() >= writer.full_relief ? is_any : is_small_and_spoolable);
        writer.next_relief = clock_steady() + writer.relief_every;
    }
}

static void begin_holding_queue(int64_t relief_every, int64_t allowance)
{
    writer.relief_every = relief_every;
    writer.next_relief = clock_steady() + relief_every;
    writer.full_relief = clock_steady() + FULL_RELIEF + allowance;
}

/* Waiting for a database that still answers is a sign of life. */
static bool is_worth_waiting(void)
{
    writer.alive_at = clock_steady();
    relieve_queue();
    return live_is_current() && trust_holds(writer.connected);
}

static bool connect_writer(struct patience patience)
{
    if (writer.connection && trust_holds(writer.connected))
        return true;
    connection_close(&writer.connection);
    writer.connected = trust_stamp();
    patience = patience_within(patience, SHORT_PATIENCE);
    writer.connection = connection_follow(writer.settings->database_url, patience);
    return writer.connection && batch_prepare(writer.connection, writer.daemon_id, patience);
}

static enum ending try_batch(struct job **jobs, size_t count, struct patience patience)
{
    if (!can_write())
        return TURNED_AWAY;
    bool connected = connect_writer(patience);
    enum ending ending =
        connected ? batch_run(writer.connection, writer.daemon_id, jobs, count, patience) : TURNED_AWAY;
    if (ending != COMMITTED)
        connection_close(&writer.connection);
    /* The primary may be elsewhere by now, which the listener must find out for all. */
    if ((!connected || ending == READ_ONLY) && trust_holds(writer.connected))
        live_lose();
    return ending;
}

/* A batch whose commit is in doubt is sent once more: each command has a key, so it happens once either way.
 * `in_doubt` stays set once any try may have been committed. */
static enum ending persist(struct job **jobs, size_t count, struct patience patience, bool *in_doubt)
{
    int64_t too_late = clock_steady() + 2 * SECOND;
    enum ending ending = try_batch(jobs, count, patience);
    *in_doubt = *in_doubt || ending == LOST;
    if (ending == LOST && clock_steady() < too_late)
        ending = try_batch(jobs, count, patience);
    writer.failing = ending != COMMITTED && ending != ROLLED_BACK && ending != TIMED_OUT;
    return ending;
}

static void fail_at_fault(struct job *job, enum ending ending, bool in_doubt)
{
    job_fail(job, in_doubt ? DB_UNSURE : ending == TIMED_OUT ? DB_TOO_SLOW : DB_FAILED);
}

/* Leaves at the front of `jobs` those that the database was away for, and returns how many. */
static size_t run_batch(struct job **jobs, size_t count, struct patience patience, bool *in_doubt)
{
    enum ending ending = persist(jobs, count, patience, in_doubt);
    if (ending == COMMITTED || writer.failing)
        return writer.failing ? count : 0;
    if (ending == TIMED_OUT && count == 1) {
        fail_at_fault(jobs[0], ending, *in_doubt);
        return 0;
    }
    /* One by one after an error, so that only the command at fault fails. */
    size_t left = 0;
    for (size_t i = 0; i < count; i++) {
        ending = left ? TURNED_AWAY : persist(&jobs[i], 1, patience, in_doubt);
        if (writer.failing)
            jobs[left++] = jobs[i];
        else if (ending != COMMITTED)
            fail_at_fault(jobs[i], ending, *in_doubt);
    }
    return left;
}

static void run_waiting(void)
{
    struct job *jobs[BATCH];
    size_t count = queue_take(writer.queue, jobs, BATCH);
    int64_t allowance = jobs[0]->is_bulk ? jobs[0]->patients * PATIENCE_PER_PATIENT : 0,
            duration = LONG_PATIENCE;
    for (size_t i = 0; i < count; i++)
        duration = spool_accepts(jobs[i]) ? SHORT_PATIENCE + allowance : duration;
    begin_holding_queue(RELIEF_FROM_BATCH, allowance);
    bool in_doubt = false;
    size_t left = run_batch(jobs, count, patience_for(duration, is_worth_waiting), &in_doubt);
    spool_or_fail(jobs, left, in_doubt);
}

/* How many of these may share a commit. */
static size_t leading_batch(struct job *const *jobs, size_t count)
{
    size_t taken = 1;
    while (taken < count && !jobs[0]->is_bulk && !jobs[taken]->is_bulk)
        taken++;
    return taken;
}

/* False if nothing could be done. */
static bool replay_some(void)
{
    struct job *jobs[BATCH];
    size_t count = spool_replay(jobs, BATCH), left = 0;
    for (size_t first = 0, size; first < count; first += size) {
        size = leading_batch(jobs + first, count - first);
        bool in_doubt = false;
        left = left ? size
                    : run_batch(jobs + first, size, patience_for(LONG_PATIENCE, is_worth_waiting), &in_doubt);
        for (size_t i = 0; i < left; i++)
            job_fail(jobs[first + i], DB_AWAY);
    }
    return count && !left;
}

static void replay_spool(void)
{
    begin_holding_queue(RELIEF_FROM_REPLAY, 0);
    while (spool_state().waiting && can_write() && clock_steady() >= writer.next_replay) {
        writer.next_replay = replay_some() ? 0 : clock_steady() + SECOND / 2;
        writer.alive_at = clock_steady();
        if (spool_state().waiting)
            relieve_queue();
    }
}

static void *write_all(void *unused)
{
    for (enum queue_state state; (state = queue_await(writer.queue, 100)) != QUEUE_ENDED;
         writer.alive_at = 0) {
        writer.alive_at = clock_steady();
        if (spool_state().waiting && can_write() && clock_steady() >= writer.next_replay)
            replay_spool();
        else if (spool_state().waiting || !can_write())
            turn_away(is_any);
        else if (state == QUEUE_HAS_JOBS)
            run_waiting();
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
