#include "db/jobs.h"

#include "base/clock.h"
#include "base/json.h"
#include "base/memory.h"
#include "base/thread.h"

#include <stdlib.h>
#include <string.h>

enum {
    LONGEST_QUEUE = 10000,
    LONGEST_QUEUE_OF_ONE = 1000,
    BYTES_PER_TAKE = 64 * 1024, /* so that small commands don't wait for many large ones to commit */
    PATIENTS_PER_TAKE = 60,     /* the same. A command with more is bulk */
    BULK_GIVES_WAY_FOR = 250,   /* milliseconds, so that it ends even in a surge */
};

static int64_t patients_of(const json_t *args)
{
    int64_t patients = (int64_t)json_array_size(json_object_get(args, "patients"));
    const char *colour;
    json_t *count;
    json_object_foreach (json_object_get(args, "counts"), colour, count)
        patients += json_integer_value(count);
    return patients;
}

struct job *job_new(const char *name, const json_t *caller, const json_t *args, db_done *done, void *context)
{
    struct job *job = xalloc(sizeof *job);
    *job = (struct job){name,
                        json_write(caller),
                        json_write(args),
                        done,
                        context,
                        .has_sender = json_object_size(caller) > 0,
                        .patients = patients_of(args)};
    job->is_bulk = job->patients > PATIENTS_PER_TAKE;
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

static struct job *unlink_job(struct queue *queue, struct job **place)
{
    struct job *job = *place;
    *place = job->next;
    queue->turn = job->turn > queue->turn ? job->turn : queue->turn;
    queue->count--;
    return job;
}

static struct job **first_of_kind(struct job **place, bool bulk)
{
    while (*place && (*place)->is_bulk != bulk)
        place = &(*place)->next;
    return place;
}

size_t queue_take(struct queue *queue, struct job **jobs, size_t room)
{
    HOLD(&queue->lock);
    while (!queue->count && !queue->closed)
        pthread_cond_wait(&queue->changed, &queue->lock);
    struct job **small = first_of_kind(&queue->first, false), **bulk = first_of_kind(&queue->first, true);
    if (*bulk && (!*small || (queue->bulk_due && clock_steady() >= queue->bulk_due))) {
        queue->bulk_due = 0;
        jobs[0] = unlink_job(queue, bulk);
        return 1;
    }
    if (!*bulk || !queue->bulk_due)
        queue->bulk_due = *bulk ? clock_steady() + BULK_GIVES_WAY_FOR : 0;
    size_t taken = 0, bytes = 0;
    for (int64_t patients = 0;
         *small && taken < room && bytes < BYTES_PER_TAKE && patients < PATIENTS_PER_TAKE;
         small = first_of_kind(small, false)) {
        bytes += strlen((*small)->args);
        patients += (*small)->patients;
        jobs[taken++] = unlink_job(queue, small);
    }
    return taken;
}

size_t queue_take_wanted(struct queue *queue, struct job **jobs, size_t room,
                         bool (*wanted)(const struct job *job))
{
    HOLD(&queue->lock);
    size_t taken = 0;
    for (struct job **place = &queue->first; *place && taken < room;) {
        if (wanted(*place))
            jobs[taken++] = unlink_job(queue, place);
        else
            place = &(*place)->next;
    }
    return taken;
}

enum queue_state queue_await(struct queue *queue, int64_t duration)
{
    int64_t end = clock_steady() + duration;
    struct timespec until = {end / SECOND, end % SECOND * 1000 * 1000};
    HOLD(&queue->lock);
    if (!queue->count && !queue->closed)
        pthread_cond_clockwait(&queue->changed, &queue->lock, CLOCK_MONOTONIC, &until);
    return queue->count ? QUEUE_HAS_JOBS : queue->closed ? QUEUE_ENDED : QUEUE_IDLE;
}

void queue_close(struct queue *queue)
{
    pthread_mutex_lock(&queue->lock);
    queue->closed = true;
    pthread_cond_broadcast(&queue->changed);
    pthread_mutex_unlock(&queue->lock);
}
