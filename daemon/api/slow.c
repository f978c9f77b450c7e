#include "api/slow.h"

#include "base/thread.h"

enum {
    ROOM = 64
};

struct task {
    struct call *call;
    slow_work *work;
};

static struct {
    pthread_mutex_t lock;
    pthread_cond_t changed;
    struct task tasks[ROOM];
    size_t first, count;
    bool stopping;
    pthread_t thread;
} slow = {PTHREAD_MUTEX_INITIALIZER, PTHREAD_COND_INITIALIZER};

static struct task next_task(void)
{
    HOLD(&slow.lock);
    while (!slow.count && !slow.stopping)
        pthread_cond_wait(&slow.changed, &slow.lock);
    if (!slow.count)
        return (struct task){0};
    struct task task = slow.tasks[slow.first];
    slow.first = (slow.first + 1) % ROOM;
    slow.count--;
    return (struct task){task.call, slow.stopping ? call_refuse_stopping : task.work};
}

static void *work_through(void *unused)
{
    for (struct task task; (task = next_task()).call;)
        task.work(task.call);
    return unused;
}

void slow_start(void)
{
    thread_start(&slow.thread, "slow", work_through);
}

void slow_stop(void)
{
    pthread_mutex_lock(&slow.lock);
    slow.stopping = true;
    pthread_cond_signal(&slow.changed);
    pthread_mutex_unlock(&slow.lock);
    pthread_join(slow.thread, NULL);
}

void slow_run(struct call *call, slow_work *work)
{
    HOLD(&slow.lock);
    if (slow.stopping) {
        call_refuse_stopping(call);
    } else if (slow.count == ROOM) {
        call_refuse(call, "busy", "Too many such requests are waiting. Try again.");
    } else {
        slow.tasks[(slow.first + slow.count++) % ROOM] = (struct task){call, work};
        pthread_cond_signal(&slow.changed);
    }
}
