#include "db/jobs.h"

#include "base/json.h"
#include "base/memory.h"

#include <stdlib.h>
#include <string.h>

enum {
    LONGEST_QUEUE = 10000,
    BYTES_PER_TAKE = 64 * 1024, /* so that small commands don't wait for many large ones to commit */
};

struct job *job_new(const char *name, const json_t *caller, const json_t *args, db_done *done, void *context)
{
    struct job *job = xalloc(sizeof *job);
    *job = (struct job){name, json_write(caller), json_write(args), done, context, NULL};
    return job;
}

static void finish(struct job *job, const struct db_answer *answer)
{
    job->done(job->context, answer);
    free(job->caller);
    free(job->args);
    free(job);
}

void job_answer(struct job *job, const PGresult *row)
{
    finish(job, &(struct db_answer){
                    .outcome = PQgetisnull(row, 0, 0) ? DB_REFUSED : DB_ANSWERED,
                    .status = (int)strtol(PQgetvalue(row, 0, 0), NULL, 10),
                    .body = PQgetisnull(row, 0, 1) ? NULL : PQgetvalue(row, 0, 1),
                });
}

void job_fail(struct job *job, enum db_outcome outcome)
{
    finish(job, &(struct db_answer){.outcome = outcome});
}

void queue_add(struct queue *queue, struct job *job)
{
    pthread_mutex_lock(&queue->lock);
    bool closed = queue->closed, full = queue->count >= LONGEST_QUEUE;
    if (!closed && !full) {
        *(queue->count++ ? &queue->last->next : &queue->first) = job;
        queue->last = job;
        pthread_cond_signal(&queue->changed);
    }
    pthread_mutex_unlock(&queue->lock);
    if (closed || full)
        job_fail(job, closed ? DB_AWAY : DB_BUSY);
}

size_t queue_take(struct queue *queue, struct job **jobs, size_t room)
{
    pthread_mutex_lock(&queue->lock);
    while (!queue->count && !queue->closed)
        pthread_cond_wait(&queue->changed, &queue->lock);
    size_t taken = 0;
    for (size_t bytes = 0; queue->count && taken < room && bytes < BYTES_PER_TAKE; queue->count--) {
        bytes += strlen(queue->first->args);
        jobs[taken++] = queue->first;
        queue->first = queue->first->next;
    }
    pthread_mutex_unlock(&queue->lock);
    return taken;
}

void queue_close(struct queue *queue)
{
    pthread_mutex_lock(&queue->lock);
    queue->closed = true;
    pthread_cond_broadcast(&queue->changed);
    pthread_mutex_unlock(&queue->lock);
}
