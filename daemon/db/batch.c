#include "db/batch.h"

#include "base/assets.h"
#include "base/clock.h"
#include "base/memory.h"
#include "db/live.h"

#include <inttypes.h>

enum {
    FIRST_COMMAND = 2, /* after BEGIN and begin_batch */
    CLOSING = 2,       /* end_batch and COMMIT */
    /* The server gives up on the log's lock after 2 seconds, so one that is silent for longer has frozen. */
    LONGEST_BEGINNING = 3 * SECOND,
    /* The work may be long, but a commit that is waits for a standby or a disk that has gone. */
    LONGEST_COMMIT = 2500,
};

struct batch {
    PGconn *connection;
    struct job **jobs;
    size_t count, statements, received;
    PGresult *results[FIRST_COMMAND + BATCH + CLOSING];
    struct live_ticket ticket;
};

bool batch_prepare(PGconn *connection, const char *daemon_id, struct patience patience)
{
    /* A hardened server may not allow this one. */
    connection_do(connection, patience, asset_find("sql/unstick.sql")->data, NULL);
    return connection_do(connection, patience, "select become_writer($1)",
                         (const char *[]){daemon_id, NULL}) &&
           connection_do(connection, patience, "prepare command as select * from run_command($1, $2, $3)",
                         NULL);
}

static bool send_statement(const struct batch *batch, const char *sql, int count, const char *const *values)
{
    return PQsendQueryParams(batch->connection, sql, count, NULL, values, NULL, NULL, 0);
}

static bool send_batch(struct batch *batch, const char *daemon_id)
{
    auto_free char *seen = xformat("%" PRId64, batch->ticket.seq);
    bool sent = PQenterPipelineMode(batch->connection) && send_statement(batch, "begin", 0, NULL) &&
                send_statement(batch, "select begin_batch()", 0, NULL) &&
                PQsendFlushRequest(batch->connection);
    bool has_sender = false;
    for (size_t i = 0; sent && i < batch->count; i++) {
        const struct job *job = batch->jobs[i];
        has_sender = has_sender || job->has_sender;
        sent = PQsendQueryPrepared(batch->connection, "command", 3,
                                   (const char *[]){job->name, job->caller, job->args}, NULL, NULL, 0);
    }
    const char *const closing[] = {seen, daemon_id, has_sender ? "true" : "false"};
    return sent && send_statement(batch, "select end_batch($1, $2, $3)", 3, closing) &&
           PQsendFlushRequest(batch->connection) && send_statement(batch, "commit", 0, NULL) &&
           PQpipelineSync(batch->connection);
}

/* The next result, or NULL. */
static PGresult *receive(const struct batch *batch, struct patience patience)
{
    PGresult *result = NULL;
    /* Each statement's result is followed by one NULL. Two would mean that nothing more is to come. */
    for (int tries = 0; !result && tries < 2 && connection_await(batch->connection, patience); tries++)
        result = PQgetResult(batch->connection);
    return result;
}

static bool receive_until(struct batch *batch, size_t count, struct patience patience)
{
    while (batch->received < count && (batch->results[batch->received] = receive(batch, patience)))
        batch->received++;
    return batch->received == count;
}

static bool receive_batch(struct batch *batch, struct patience patience)
{
    if (!receive_until(batch, FIRST_COMMAND, patience_within(patience, LONGEST_BEGINNING)) ||
        !receive_until(batch, batch->statements - 1, patience))
        return false;
    patience = patience_within(patience, LONGEST_COMMIT);
    auto_result PGresult *sync =
        receive_until(batch, batch->statements, patience) ? receive(batch, patience) : NULL;
    return PQresultStatus(sync) == PGRES_PIPELINE_SYNC && PQexitPipelineMode(batch->connection);
}

/* A table, the schema or a right is missing, as in the middle of a restore. That is no command's fault. */
static bool lacks_tables(const PGresult *result)
{
    return result_has_state(result, "42P01") || result_has_state(result, "3F000") ||
           result_has_state(result, "42501");
}

static enum ending ending_of(const struct batch *batch)
{
    for (size_t i = 0; i < batch->statements; i++) {
        const PGresult *result = batch->results[i];
        if (result_is_good(result))
            continue;
        bool command = i >= FIRST_COMMAND && i - FIRST_COMMAND < batch->count;
        result_log(result, command ? batch->jobs[i - FIRST_COMMAND]->name : "a batch");
        if (i == batch->statements - 1)
            return LOST;
        if (result_has_state(result, "25006"))
            return READ_ONLY;
        if (result_means_away(result) || lacks_tables(result) || i < FIRST_COMMAND)
            return TURNED_AWAY;
        return result_has_state(result, "57014") ? TIMED_OUT : ROLLED_BACK;
    }
    return connection_skipped_standby() ? LOST : COMMITTED;
}

enum ending batch_run(PGconn *connection, const char *daemon_id, struct job **jobs, size_t count,
                      struct patience patience)
{
    struct batch batch = {connection, jobs, count, FIRST_COMMAND + count + CLOSING, .ticket = live_ticket()};
    connection_skipped_standby();
    enum ending ending =
        send_batch(&batch, daemon_id) && receive_batch(&batch, patience) ? ending_of(&batch) : LOST;
    if (ending == COMMITTED) {
        live_apply(batch.ticket, PQgetvalue(batch.results[FIRST_COMMAND + count], 0, 0));
        for (size_t i = 0; i < count; i++)
            job_answer(jobs[i], batch.results[FIRST_COMMAND + i]);
    }
    for (size_t i = 0; i < batch.received; i++)
        PQclear(batch.results[i]);
    return ending;
}
