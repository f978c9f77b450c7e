#include "db/trust.h"

#include "base/clock.h"
#include "base/thread.h"

#include <stdatomic.h>
#include <sys/eventfd.h>

enum {
    /* The listener reports a silent database sooner. This holds even if the listener itself is stuck. */
    TRUSTED_FOR = 5 * SECOND,
    /* Far less than it takes Patroni to promote a standby. */
    VOUCHED_FOR = 3 * SECOND,
    ANSWER_WITHIN = SECOND,
    /* After a failover the daemons come back one by one. */
    COMPANY_FOR = 5 * MINUTE,
};

/* Changed under the lock, and read without it. Times are by clock_steady, and 0 is never. */
static struct {
    pthread_mutex_t lock;
    _Atomic int64_t trusted_until, vouched_until, company_until, needs_standby_since, asked_at;
    _Atomic uint64_t asks, answered;
    atomic_uint losses;
    int doorbell;
} trust = {PTHREAD_MUTEX_INITIALIZER, .doorbell = -1};

int trust_doorbell(void)
{
    HOLD(&trust.lock);
    if (trust.doorbell < 0)
        trust.doorbell = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
    return trust.doorbell;
}

bool live_is_current(void)
{
    return clock_steady() < trust.trusted_until;
}

unsigned live_losses(void)
{
    return trust.losses;
}

enum standby trust_standby(void)
{
    int64_t since = trust.needs_standby_since, now = clock_steady();
    if (!since)
        return STANDBY_NONE;
    if (now < trust.vouched_until)
        return STANDBY_FOLLOWING;
    return now < since + VOUCHED_FOR ? STANDBY_AWAITED : STANDBY_GONE;
}

bool trust_has_company(void)
{
    return clock_steady() < trust.company_until;
}

bool trust_is_whole(void)
{
    int64_t asked_at = trust.asked_at;
    enum standby standby = trust_standby();
    return live_is_current() && (!asked_at || clock_steady() < asked_at + ANSWER_WITHIN) &&
           (standby == STANDBY_NONE || standby == STANDBY_FOLLOWING);
}

uint64_t trust_ask(void)
{
    int doorbell = trust_doorbell();
    HOLD(&trust.lock);
    trust.asked_at = trust.asked_at ? trust.asked_at : clock_steady();
    uint64_t ask = ++trust.asks;
    eventfd_write(doorbell, 1);
    return ask;
}

bool trust_is_answered(uint64_t ask)
{
    return trust.answered >= ask;
}

struct stamp trust_stamp(void)
{
    return (struct stamp){clock_steady(), trust.losses, trust.asks};
}

bool trust_holds(struct stamp stamp)
{
    return stamp.losses == trust.losses;
}

bool trust_renew(struct stamp stamp)
{
    HOLD(&trust.lock);
    if (!trust_holds(stamp))
        return false;
    if (stamp.at + TRUSTED_FOR > trust.trusted_until)
        trust.trusted_until = stamp.at + TRUSTED_FOR;
    if (stamp.ask <= trust.answered)
        return false;
    trust.answered = stamp.ask;
    trust.asked_at = stamp.ask == trust.asks ? 0 : stamp.at;
    return true;
}

void trust_vouch(struct stamp stamp)
{
    HOLD(&trust.lock);
    if (trust_holds(stamp))
        trust.vouched_until = stamp.at + VOUCHED_FOR;
}

void trust_note_standby(bool needed)
{
    HOLD(&trust.lock);
    if (!needed || !trust.needs_standby_since)
        trust.needs_standby_since = needed ? clock_steady() : 0;
}

void trust_note_company(void)
{
    trust.company_until = clock_steady() + COMPANY_FOR;
}

void trust_lose(void)
{
    int doorbell = trust_doorbell();
    HOLD(&trust.lock);
    trust.losses++;
    trust.trusted_until = trust.vouched_until = trust.needs_standby_since = 0;
    eventfd_write(doorbell, 1);
}
