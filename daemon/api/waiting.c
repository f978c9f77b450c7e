#include "api/waiting.h"

#include "api/running.h"
#include "base/clock.h"
#include "base/memory.h"
#include "base/thread.h"

#include <stdlib.h>

struct waiter {
    struct call *call;
    struct wait wait;
    int64_t deadline;
    struct waiter *next;
};

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static struct waiter *waiters;

static bool has_waited_enough(const struct waiter *waiter)
{
    return running_is_stopping() || clock_steady() >= waiter->deadline ||
           !live_credential(&waiter->call->secret_digest, NULL) ||
           (live_seq() >= waiter->wait.seq && waiter->wait.is_over(waiter->call));
}

static struct waiter *take_finished(void)
{
    HOLD(&lock);
    struct waiter *finished = NULL;
    for (struct waiter **link = &waiters, *waiter; (waiter = *link);) {
        if (!has_waited_enough(waiter)) {
            link = &waiter->next;
            continue;
        }
        *link = waiter->next;
        waiter->next = finished;
        finished = waiter;
    }
    return finished;
}

void waiting_check(void)
{
    for (struct waiter *waiter = take_finished(), *next; waiter; waiter = next) {
        struct call *call = waiter->call;
        if (live_credential(&call->secret_digest, NULL))
            waiter->wait.resume(call);
        else
            call_refuse(call, "unauthenticated", "This credential expired or was revoked during the wait.");
        next = waiter->next;
        free(waiter);
    }
}

void waiting_add(struct call *call, struct wait wait)
{
    struct waiter *waiter = xalloc(sizeof *waiter);
    pthread_mutex_lock(&lock);
    *waiter = (struct waiter){call, wait, clock_steady() + wait.duration, waiters};
    waiters = waiter;
    pthread_mutex_unlock(&lock);
    waiting_check();
}

static bool letters_have_gone(const struct call *call)
{
    const char *channel;
    json_t *id;
    json_object_foreach (json_object_get(call->kept, "letters"), channel, id) {
        int64_t oldest = live_oldest_letter(channel);
        if (oldest && oldest <= json_integer_value(id))
            return false;
    }
    return true;
}

void waiting_for_letters(struct call *call, json_t *answer, int64_t duration,
                         void (*resume)(struct call *call))
{
    json_decref(call->kept);
    call->kept = json_deep_copy(answer);
    waiting_add(call, (struct wait){json_int(answer, "seq"), duration, letters_have_gone, resume});
}
