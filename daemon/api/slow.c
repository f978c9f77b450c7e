#include "api/slow.h"

#include "base/thread.h"

enum {
    ROOM = 64
};

struct task {
    struct call *call;
    slow_work *work;
};

struct lane {
    pthread_mutex_t lock;
    pthread_cond_t changed;
    struct task tasks[ROOM];
    size_t first, count;
    bool stopping;
    pthread_t thread;
};

static struct lane general = {PTHREAD_MUTEX_INITIALIZER, PTHREAD_COND_INITIALIZER},
                   paper = {PTHREAD_MUTEX_INITIALIZER, PTHREAD_COND_INITIALIZER};

static struct task next_task(struct lane *lane)
{
    HOLD(&lane->lock);
    while (!lane->count && !lane->stopping)
        pthread_cond_wait(&lane->changed, &lane->lock);
    if (!lane->count)
        return (struct task){0};
    struct task task = lane->tasks[lane->first];
    lane->first = (lane->first + 1) % ROOM;
    lane->count--;
    return (struct task){task.call, lane->stopping ? call_refuse_stopping : task.work};
}

static void *work_through(void *lane)
{
    for (struct task task; (task = next_task(lane)).call;)
        task.work(task.call);
    return NULL;
}

void slow_start(void)
{
    thread_start_with(&general.thread, "slow", work_through, &general);
    thread_start_with(&paper.thread, "paper", work_through, &paper);
}

static void stop_lane(struct lane *lane)
{
    pthread_mutex_lock(&lane->lock);
    lane->stopping = true;
    pthread_cond_signal(&lane->changed);
    pthread_mutex_unlock(&lane->lock);
    pthread_join(lane->thread, NULL);
}

void slow_stop(void)
{
    stop_lane(&general);
    stop_lane(&paper);
}

static void run_in(struct lane *lane, struct call *call, slow_work *work)
{
    HOLD(&lane->lock);
    if (lane->stopping) {
        call_refuse_stopping(call);
    } else if (lane->count == ROOM) {
        call_refuse(call, "busy", "Too many such requests are waiting. Try again.");
    } else {
        lane->tasks[(lane->first + lane->count++) % ROOM] = (struct task){call, work};
        pthread_cond_signal(&lane->changed);
    }
}

void slow_run(struct call *call, slow_work *work)
{
    run_in(&general, call, work);
}

void slow_run_paper(struct call *call, slow_work *work)
{
    run_in(&paper, call, work);
}
