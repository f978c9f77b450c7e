/* Commands and queries waiting for a connection. Private to db/; any thread may use a queue. */
#pragma once

#include "base/secret.h"
#include "db/db.h"

#include <libpq-fe.h>
#include <pthread.h>

struct job {
    const char *name;
    char *caller;
    char *args;
    db_done *done;
    void *context;
    struct uuid owner; /* the credential, or empty for the daemon's own */
    bool has_sender;   /* a client or an HL7 sender will take the answer to mean "recorded" */
    int64_t patients;  /* how many it speaks of, at most */
    bool is_bulk;      /* it runs alone, and gives way to others */
    int64_t number;    /* its place in the spool, should it go there */
    uint64_t turn;
    struct job *next;
};

struct queue {
    pthread_mutex_t lock;
    pthread_cond_t changed;
    struct job *first;
    uint64_t turn;    /* of the last job taken */
    int64_t bulk_due; /* by clock_steady: when bulk work stops giving way. 0 just after it has had a turn */
    size_t count;
    bool closed;
};

#define QUEUE_EMPTY \
    { \
        PTHREAD_MUTEX_INITIALIZER, PTHREAD_COND_INITIALIZER \
    }

struct job *job_new(const char *name, const json_t *caller, const json_t *args, db_done *done, void *context);

/* Each answers the job and frees it. `row` is that of run_command or run_query. */
void job_answer(struct job *job, const PGresult *row);
void job_finish(struct job *job, const struct db_answer *answer);
void job_fail(struct job *job, enum db_outcome outcome);

/* Credentials take turns, so that none waits behind another's flood. Fails the job if the queue is closed, or
 * is full for its owner or for all. */
void queue_add(struct queue *queue, struct job *job);

/* Waits for a job, and takes up to `room` of them, or one bulk job. 0 once the queue is closed and empty. */
size_t queue_take(struct queue *queue, struct job **jobs, size_t room);

/* The same without waiting, for those that are `wanted`, bulk or not. */
size_t queue_take_wanted(struct queue *queue, struct job **jobs, size_t room,
                         bool (*wanted)(const struct job *job));

enum queue_state {
    QUEUE_IDLE,
    QUEUE_HAS_JOBS,
    QUEUE_ENDED, /* closed and empty */
};

/* Waits up to `duration` for it to stop being idle. */
enum queue_state queue_await(struct queue *queue, int64_t duration);
void queue_close(struct queue *queue);
