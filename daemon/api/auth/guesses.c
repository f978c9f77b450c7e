#include "api/auth/guesses.h"

#include "base/clock.h"
#include "base/memory.h"
#include "base/thread.h"

enum {
    FREE_TRIES = 5,
    LONGEST_WAIT = 60, /* seconds */
    REMEMBERED = 10000,
};

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static json_t *tries; /* {count, last} by address and user, the oldest first */

static char *key_of(const struct call *call, const char *user_key)
{
    auto_free char *address = http_client_address(call->http);
    return xformat("%s %s", address, user_key);
}

/* In seconds: 1 after the free tries, and twice as many after each further one. */
static int64_t wait_after(int64_t count)
{
    if (count < FREE_TRIES)
        return 0;
    return count - FREE_TRIES > 5 ? LONGEST_WAIT : 1 << (count - FREE_TRIES);
}

/* Returns the seconds still to wait, and counts the try only if there are none. */
static int64_t count_try(const char *key)
{
    HOLD(&lock);
    tries = tries ? tries : json_object();
    const json_t *earlier = json_object_get(tries, key);
    int64_t since = clock_steady() - json_int(earlier, "last");
    int64_t count = since < 15 * MINUTE ? json_int(earlier, "count") : 0;
    int64_t wait = wait_after(count);
    if (since < wait * SECOND)
        return wait - since / SECOND;
    json_object_del(tries, key);
    if (json_object_size(tries) >= REMEMBERED)
        json_object_del(tries, json_object_iter_key(json_object_iter(tries)));
    json_object_set_new(
        tries, key, json_pack("{sI sI}", "count", (json_int_t)count + 1, "last", (json_int_t)clock_steady()));
    return 0;
}

bool guesses_allow(struct call *call, const char *user_key)
{
    auto_free char *key = key_of(call, user_key);
    int wait = (int)count_try(key);
    if (!wait)
        return true;
    auto_free char *seconds = xformat("%d", wait);
    http_set_header(call->http, "Retry-After", seconds);
    call_refuse(call, "too_many_guesses", "Too many wrong passwords. Try again in %d s.", wait);
    return false;
}

void guesses_forget(const struct call *call, const char *user_key)
{
    auto_free char *key = key_of(call, user_key);
    HOLD(&lock);
    json_object_del(tries, key);
}
