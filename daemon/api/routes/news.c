/* What a peer that has sent patients here may learn of them. link/follow.c is the other end. */
#include "api/routes/handlers.h"
#include "api/values.h"
#include "api/waiting.h"
#include "base/clock.h"
#include "base/thread.h"

enum {
    NOTE_EVERY = 4 * SECOND
};

static struct {
    pthread_mutex_t lock;
    json_t *noted_at; /* by credential */
} followers = {PTHREAD_MUTEX_INITIALIZER};

static bool is_note_due(const char *credential)
{
    HOLD(&followers.lock);
    if (!followers.noted_at)
        followers.noted_at = json_object();
    int64_t last = json_int(followers.noted_at, credential);
    if (last && clock_steady() < last + NOTE_EVERY)
        return false;
    json_object_set_new(followers.noted_at, credential, json_integer(clock_steady()));
    return true;
}

static void noted(void *context, const struct db_answer *answer)
{
    (void)context, (void)answer; /* the next request notes it again */
}

/* So that staff can be told whose crews get no replies. */
static void note_follower(const struct call *call)
{
    json_auto_t *nobody = json_object(),
                *args = json_pack("{ss sI}", "credential", call->who.id.text, "after",
                                  (json_int_t)json_int(call->kept, "after"));
    db_command("note_follower", nobody, args, noted, NULL);
}

static bool has_news(const struct call *call)
{
    return live_seq() != json_int(call->kept, "after") || live_is_degraded();
}

/* What waits in the spool is not in the answer, which would pass for the latest. */
static void answer_news(struct call *call)
{
    if (live_is_degraded())
        call_refuse_away(call);
    else
        call_query(call, "news", call->kept);
}

void news_show(struct call *call)
{
    static const struct member query[] = {AFTER_MEMBER, {"wait", read_integer, .max = 30}, {0}};
    if (!(call->kept = call_read(call, query, NULL)))
        return;
    if (is_note_due(call->who.id.text))
        note_follower(call);
    waiting_add(call, (struct wait){0, json_int(call->kept, "wait") * SECOND, has_news, answer_news});
}
