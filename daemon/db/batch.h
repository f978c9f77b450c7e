/* Commands that go down one pipeline, as one transaction. Private to db/, and for the writer's thread. */
#pragma once

#include "db/connection.h"
#include "db/jobs.h"

enum {
    /* Each command is a subtransaction, and PostgreSQL keeps 64 of those in shared memory. */
    BATCH = 60
};

enum ending {
    COMMITTED,
    ROLLED_BACK, /* by an error of one of its commands */
    TIMED_OUT,   /* the same, by one that would only hold up the others again */
    TURNED_AWAY, /* by the server's own trouble, before the commit */
    READ_ONLY,   /* the same, and it is no longer the primary */
    LOST,        /* with no word on the commit, or none from the standby */
};

/* Readies a new connection, and ends what its predecessors left behind. */
bool batch_prepare(PGconn *connection, const char *daemon_id, struct patience patience);

/* Answers the jobs only if they were committed. After any other ending the connection must be closed, which
 * rolls back. `patience` is for the work: the log's lock and the commit have limits of their own. */
enum ending batch_run(PGconn *connection, const char *daemon_id, struct job **jobs, size_t count,
                      struct patience patience);
