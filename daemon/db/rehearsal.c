#include "db/rehearsal.h"

#include "base/clock.h"
#include "base/json.h"
#include "base/memory.h"
#include "db/connection.h"

#include <stdlib.h>

/* It plans as the writer does, but may wait for another daemon's dry run. */
static const char BEGIN[] =
    "select plan_for_a_surge(); set statement_timeout = '10min'; set client_connection_check_interval = '1s';"
    "set idle_in_transaction_session_timeout = '1min'; begin; set local search_path = rehearsal, public";

struct session {
    PGconn *connection;
    bool (*go_on)(void);
    enum db_outcome outcome;
};

/* NULL, and nothing is run, once anything has failed. */
static PGresult *run(struct session *session, const char *sql, const char *const *parameters)
{
    if (session->outcome != DB_ANSWERED)
        return NULL;
    PGresult *result =
        connection_run(session->connection, patience_for(11 * MINUTE, session->go_on), sql, parameters);
    if (result_is_good(result))
        return result;
    session->outcome = result_means_away(result)           ? DB_AWAY
                       : result_has_state(result, "57014") ? DB_TOO_SLOW
                                                           : DB_FAILED;
    if (session->outcome == DB_FAILED)
        result_log(result, "a dry run");
    PQclear(result);
    return NULL;
}

enum db_outcome rehearsal_run(const struct settings *settings, struct rehearsal *rehearsal)
{
    struct session session = {
        connection_follow(settings->database_url, patience_for(4 * SECOND, rehearsal->go_on)),
        rehearsal->go_on, DB_ANSWERED};
    if (!session.connection)
        return DB_AWAY;
    auto_free char *caller = json_write(rehearsal->caller);
    auto_free char *log = json_write(rehearsal->log);
    auto_free char *remarks = json_write(rehearsal->remarks);
    PQclear(run(&session, BEGIN, NULL));
    PQclear(run(&session, "select begin_rehearsal($1, $2)", (const char *[]){caller, log, NULL}));
    for (;;) {
        auto_result PGresult *done = run(&session, "select rehearse()", NULL);
        if (!done || PQgetisnull(done, 0, 0))
            break;
        rehearsal->progress(strtoll(PQgetvalue(done, 0, 0), NULL, 10));
    }
    auto_result PGresult *end =
        run(&session, "select * from end_rehearsal($1)", (const char *[]){remarks, NULL});
    if (end) {
        rehearsal->body = xstrdup(PQgetvalue(end, 0, 0));
        rehearsal->shown = json_parse(PQgetvalue(end, 0, 1));
    }
    connection_close(&session.connection); /* which takes it all back */
    return session.outcome;
}
