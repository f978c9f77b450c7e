#include "api/waiting.h"

#include "api/api.h"
#include "base/clock.h"
#include "base/memory.h"
#include "base/thread.h"

#include <stdlib.h>

struct waiter {
    struct call *call;
    char *poll_id;
    int64_t seq;
    int64_t deadline;
    struct waiter *next;
};

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static struct waiter *waiters;

static bool has_waited_enough(const struct waiter *waiter)
{
    /* Memory may not yet know of a poll that another daemon opened. */
    return api_is_stopping() || clock_steady() >= waiter->deadline ||
           !live_credential(&waiter->call->secret_digest, NULL) ||
           (live_seq() >= waiter->seq && !live_poll_is_waiting(waiter->poll_id));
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
            call_query(call, "poll", call->path);
        else
            call_refuse(call, "unauthenticated", "This credential expired or was revoked during the wait.");
        next = waiter->next;
        free(waiter->poll_id);
        free(waiter);
    }
}

void waiting_add(struct call *call, const char *poll_id, int64_t seq, int64_t duration)
{
    struct waiter *waiter = xalloc(sizeof *waiter);
    pthread_mutex_lock(&lock);
    *waiter = (struct waiter){call, xstrdup(poll_id), seq, clock_steady() + duration, waiters};
    waiters = waiter;
    pthread_mutex_unlock(&lock);
    waiting_check();
}
