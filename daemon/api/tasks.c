/* Each step's answer sends the next, until no task is left. Every daemon also looks once a second for tasks
 * that have not moved: theirs may have died, or retention made them. Two daemons that step at once do no
 * harm. */
#include "api/tasks.h"

#include "api/running.h"
#include "base/clock.h"
#include "base/log.h"
#include "base/memory.h"
#include "base/thread.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

struct waiter {
    struct call *call;
    int64_t task;
    const char *query;
    int64_t since_step; /* the answer to an earlier one may not know of the task */
    struct waiter *next;
};

static struct {
    pthread_mutex_t lock; /* over all of it */
    struct waiter *waiters;
    bool stepping, looking;
    int64_t steps, next_look;
    struct hex256 last_seen;
} tasks = {PTHREAD_MUTEX_INITIALIZER};

static void refuse_unfinished(struct call *call)
{
    call_refuse(call, "outcome_unknown",
                "This is stored, and will be finished as soon as a daemon has the database. For its answer, "
                "send it again with the same Idempotency-Key.");
}

static void result_read(void *context, const struct db_answer *answer)
{
    if (answer->outcome == DB_ANSWERED || answer->outcome == DB_REFUSED)
        call_answer(context, answer);
    else
        refuse_unfinished(context);
}

static bool has_ended(const struct waiter *waiter, const json_t *pending)
{
    auto_free char *task = xformat("%" PRId64, waiter->task);
    return waiter->since_step <= tasks.steps && !json_object_get(pending, task);
}

/* Those whose task is not among `pending`, or with NULL all. */
static struct waiter *take_waiters(const json_t *pending)
{
    HOLD(&tasks.lock);
    struct waiter *taken = NULL;
    for (struct waiter **link = &tasks.waiters, *waiter; (waiter = *link);) {
        if (pending && !has_ended(waiter, pending)) {
            link = &waiter->next;
            continue;
        }
        *link = waiter->next;
        waiter->next = taken;
        taken = waiter;
    }
    return taken;
}

static void read_result(const struct waiter *waiter)
{
    json_auto_t *caller = call_caller(waiter->call);
    json_auto_t *args = waiter->call->kept ? json_copy(waiter->call->kept) : json_object();
    json_object_set_new(args, "task", json_integer(waiter->task));
    db_query(waiter->query, caller, args, result_read, waiter->call);
}

static void release_waiters(const json_t *pending)
{
    for (struct waiter *waiter = take_waiters(pending), *next; waiter; waiter = next) {
        if (!pending)
            refuse_unfinished(waiter->call);
        else if (!live_credential(&waiter->call->secret_digest, NULL))
            call_refuse(waiter->call, "unauthenticated",
                        "This credential expired or was revoked during the wait. The work was done.");
        else
            read_result(waiter);
        next = waiter->next;
        free(waiter);
    }
}

static bool set_stepping(bool stepping)
{
    HOLD(&tasks.lock);
    bool changed = tasks.stepping != stepping;
    tasks.stepping = stepping;
    tasks.steps += changed && stepping;
    return changed;
}

static void step(void);

static void stepped(void *context, const struct db_answer *answer)
{
    (void)context;
    json_auto_t *result = db_answer_json(answer);
    const json_t *pending = json_object_get(result, "pending");
    if (json_text(result, "error"))
        log_error("a piece of a task (%s) failed with SQLSTATE %s", json_text(result, "kind"),
                  json_text(result, "error"));
    release_waiters(pending);
    set_stepping(false);
    if (json_text(result, "kind") && json_object_size(pending))
        step();
}

static void step(void)
{
    if (running_is_stopping() || !set_stepping(true))
        return;
    /* Not an empty caller: someone may be told that their task is done. */
    json_auto_t *caller = json_pack("{ss}", "name", "intaked"), *args = json_object();
    db_bulk_command("advance_tasks", caller, args, stepped, NULL);
}

void tasks_await(struct call *call, int64_t task, const char *name)
{
    struct waiter *waiter = xalloc(sizeof *waiter);
    pthread_mutex_lock(&tasks.lock);
    *waiter = (struct waiter){call, task, name, tasks.steps + 1, tasks.waiters};
    tasks.waiters = waiter;
    pthread_mutex_unlock(&tasks.lock);
    if (running_is_stopping())
        tasks_stop();
    step();
}

static void looked(void *context, const struct db_answer *answer)
{
    (void)context;
    json_auto_t *pending = db_answer_json(answer);
    struct hex256 seen = json_object_size(pending) ? secret_digest_text(answer->body) : (struct hex256){0};
    pthread_mutex_lock(&tasks.lock);
    bool stalled = *seen.text && !strcmp(seen.text, tasks.last_seen.text);
    tasks.last_seen = seen;
    tasks.looking = false;
    pthread_mutex_unlock(&tasks.lock);
    if (stalled)
        step();
}

void tasks_tick(void)
{
    pthread_mutex_lock(&tasks.lock);
    bool awaited = tasks.waiters != NULL;
    bool look = !awaited && !tasks.stepping && !tasks.looking && clock_steady() >= tasks.next_look;
    if (look) {
        tasks.looking = true;
        tasks.next_look = clock_steady() + SECOND;
    }
    pthread_mutex_unlock(&tasks.lock);
    json_auto_t *nothing = json_object();
    if (awaited)
        step();
    else if (look)
        db_query("pending_tasks", nothing, nothing, looked, NULL);
}

void tasks_stop(void)
{
    release_waiters(NULL);
}
