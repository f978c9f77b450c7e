#include "service/ticker.h"

#include "api/api.h"
#include "base/clock.h"
#include "base/log.h"
#include "base/thread.h"
#include "db/db.h"
#include "http/http.h"

#include <poll.h>
#include <sys/eventfd.h>
#include <systemd/sd-daemon.h>
#include <unistd.h>

enum {
    TICK = 200
};

static struct {
    int stop_event;
    pthread_t thread;
} ticker;

/* A database that is away is no reason for a restart. A writer that has stopped is. */
static void feed_watchdog(void)
{
    static int64_t next;
    uint64_t microseconds;
    if (clock_steady() < next || sd_watchdog_enabled(false, &microseconds) <= 0)
        return;
    int64_t limit = (int64_t)microseconds / 1000;
    next = clock_steady() + limit / 4;
    if (db_writer_stuck_for() < limit)
        sd_notify(0, "WATCHDOG=1");
    else
        log_error("the writer is stuck, so the watchdog is not fed");
}

/* Nothing here may wait for a disk, the network or another thread. */
static void *tick(void *unused)
{
    while (poll(&(struct pollfd){ticker.stop_event, POLLIN, 0}, 1, TICK) <= 0) {
        api_tick();
        http_tick();
        db_note_clock_jump();
        feed_watchdog();
    }
    return unused;
}

void ticker_start(void)
{
    ticker.stop_event = eventfd(0, EFD_CLOEXEC);
    thread_start(&ticker.thread, "ticker", tick);
}

void ticker_stop(void)
{
    eventfd_write(ticker.stop_event, 1);
    pthread_join(ticker.thread, NULL);
    close(ticker.stop_event);
}
