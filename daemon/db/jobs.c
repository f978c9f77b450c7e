#include "db/jobs.h"

#include "base/json.h"
#include "base/memory.h"

#include <stdlib.h>
#include <string.h>

enum {
    LONGEST_QUEUE = 10000,
    LONGEST_QUEUE_OF_ONE = 1000,
    BYTES_PER_TAKE = 64 * 1024, /* so that small commands don't wait for many large ones to commit */
};

struct job *job_new(const char *name, const json_t *caller, const json_t *args, db_done *done, void *context)
{
    struct job *job = xalloc(sizeof *job);
    *job = (struct job){name,
                        json_write(caller),
                        json_write(args),
                        done,
                        context,
                        .has_sender = json_object_size(caller) > 0};
    snprintf(job->owner.text, sizeof job->owner.text, "%s",
             json_text(caller, "id") ? json_text(caller, "id") : "");
    return job;
}

void job_finish(struct job *job, const struct db_answer *answer)
{
    job->done(job->context, answer);
    free(job->caller);
    free(job->args);
    free(job);
}

void job_answer(struct job *job, const PGresult *row)
{
    job_finish(job, &(struct db_answer){
                        .outcome = PQgetisnull(row, 0, 0) ? DB_REFUSED : DB_ANSWERED,
                        .status = (int)strtol(PQgetvalue(row, 0, 0), NULL, 10),
                        .body = PQgetisnull(row, 0, 1) ? NULL : PQgetvalue(row, 0, 1),
                    });
}

void job_fail(struct job *job, enum db_outcome outcome)
{
    job_finish(job, &(struct db_answer){.outcome = outcome});
}

/* False if its owner has too many waiting. */
static bool take_turn(struct queue *queue, struct job *job)
{
    size_t own = 0;
    job->turn = queue->turn + 1;
    for (const struct job *other = queue->first; other; other = other->next) {
        if (!strcmp(other->owner.text, job->owner.text)) {
            own++;
            job->turn = other->turn + 1;
        }
    }
    if (own >= LONGEST_QUEUE_OF_ONE)
        return false;
    struct job **place = &queue->first;
    while (*place && (*place)->turn <= job->turn)
        place = &(*place)->next;
    job->next = *place;
    *place = job;
    queue->count++;
    return true;
}

void queue_add(struct queue *queue, struct job *job)
{
    pthread_mutex_lock(&queue->lock);
    bool closed = queue->closed, added = !closed && queue->count < LONGEST_QUEUE && take_turn(queue, job);
    pthread_cond_signal(&queue->changed);
    pthread_mutex_unlock(&queue->lock);
    if (!added)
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
        queue->turn = queue->first->turn;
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
