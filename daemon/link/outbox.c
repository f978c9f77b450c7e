#include "link/outbox.h"

#include "base/clock.h"
#include "base/log.h"
#include "base/memory.h"
#include "base/thread.h"
#include "db/db.h"
#include "db/live.h"

#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

enum {
    FIRST_PAUSE = 250
};

struct channel {
    const struct carrier *carrier;
    const void *target;
    void *state;
    char *name;
    int64_t pause; /* 0 while all is well */
    pthread_t thread;
    struct channel *next;
};

static struct {
    pthread_mutex_t lock;
    pthread_cond_t woken;
    atomic_bool stopping;
    char holder[300];
    struct channel *channels;
} outbox = {PTHREAD_MUTEX_INITIALIZER, PTHREAD_COND_INITIALIZER};

const char *outbox_daemon_name(void)
{
    return outbox.holder;
}

bool outbox_is_stopping(void)
{
    return outbox.stopping;
}

void outbox_wake(void)
{
    HOLD(&outbox.lock);
    pthread_cond_broadcast(&outbox.woken);
}

/* False if it is time to stop. */
static bool wait_for_letters(const struct channel *channel)
{
    HOLD(&outbox.lock);
    while (!outbox.stopping && !(live_is_current() && live_oldest_letter(channel->name)))
        pthread_cond_wait(&outbox.woken, &outbox.lock);
    return !outbox.stopping;
}

static void rest(int64_t duration)
{
    for (int64_t end = clock_steady() + duration; !outbox.stopping && clock_steady() < end;)
        clock_sleep(50);
}

/* The log says when trouble begins and ends, not each attempt. */
static void log_attempt(const struct channel *channel, const json_t *letter, const struct attempt *attempt)
{
    if (attempt->outcome == REJECTED)
        log_warning("%s rejected message %s; the admin page says why", channel->name,
                    json_text(letter, "key"));
    else if (attempt->outcome == FAILED && !channel->pause && !outbox.stopping)
        log_warning("cannot deliver to %s, and will keep trying: %s", channel->name, attempt->why);
    else if (attempt->outcome != FAILED && channel->pause)
        log_info("%s is reached again", channel->name);
}

static int64_t longer_pause(const struct channel *channel)
{
    int64_t pause = channel->pause ? 2 * channel->pause : FIRST_PAUSE;
    return pause < channel->carrier->longest_pause ? pause : channel->carrier->longest_pause;
}

static void attempt_letter(struct channel *channel, const json_t *letter, json_t *report)
{
    static const char *const outcomes[] = {"delivered", "rejected", "failed", "deferred"};
    struct attempt attempt = channel->carrier->carry(channel->target, channel->state, letter);
    log_attempt(channel, letter, &attempt);
    channel->pause = attempt.outcome == FAILED ? longer_pause(channel) : 0;
    json_set_text(report, "key", json_text(letter, "key"));
    json_set_text(report, "outcome", outcomes[attempt.outcome]);
    json_set_text(report, "why", attempt.why);
    json_object_set_new(report, "reply", attempt.reply ? attempt.reply : json_null());
    if (channel->pause || outbox.stopping)
        json_object_set_new(report, "resting", json_true());
    free(attempt.why);
}

/* When the database has no letter to give. Unless one has just gone, those that wait are not due, or are
 * another daemon's to send. */
static int64_t pause_after(const struct channel *channel, enum db_outcome outcome, const json_t *report)
{
    if (channel->pause)
        return channel->pause;
    if (outcome == DB_FAILED)
        return 5 * SECOND;
    return outcome == DB_ANSWERED && json_text(report, "key") ? 0 : FIRST_PAUSE;
}

/* Until none is due. A report that the database doesn't take is made again, so that the letter isn't sent
 * twice. */
static void send_letters(struct channel *channel)
{
    json_auto_t *nobody = json_object(), *report = json_object();
    for (;;) {
        json_set_text(report, "channel", channel->name);
        json_set_text(report, "holder", outbox.holder);
        json_auto_t *letter = NULL;
        enum db_outcome outcome = db_command_wait("next_letter", nobody, report, &letter);
        if (outcome == DB_ANSWERED && letter) {
            json_object_clear(report);
            attempt_letter(channel, letter, report);
        } else if (outcome == DB_ANSWERED || outcome == DB_FAILED || outbox.stopping) {
            rest(pause_after(channel, outcome, report));
            return;
        } else {
            rest(FIRST_PAUSE);
        }
    }
}

static void *run(void *argument)
{
    struct channel *channel = argument;
    while (wait_for_letters(channel))
        send_letters(channel);
    channel->carrier->close(channel->state);
    return NULL;
}

/* A daemon that restarts has the same name, and so takes up its channels at once. */
void outbox_start(const struct settings *settings)
{
    char host[256] = "";
    gethostname(host, sizeof host - 1);
    snprintf(outbox.holder, sizeof outbox.holder, "%s:%d", host, settings->port);
    outbox.stopping = false;
}

void outbox_open(const struct carrier *carrier, const char *id, const void *target)
{
    struct channel *channel = xalloc(sizeof *channel);
    *channel = (struct channel){carrier, target, xalloc(carrier->state_size),
                                xformat("%s%s%s", carrier->kind, id ? "." : "", id ? id : ""),
                                .next = outbox.channels};
    outbox.channels = channel;
    thread_start_with(&channel->thread, carrier->kind, run, channel);
}

void outbox_stop(void)
{
    outbox.stopping = true;
    outbox_wake();
    for (struct channel *channel; (channel = outbox.channels); free(channel)) {
        pthread_join(channel->thread, NULL);
        outbox.channels = channel->next;
        free(channel->state);
        free(channel->name);
    }
}
