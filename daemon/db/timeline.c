#include "db/timeline.h"

#include "base/buffer.h"
#include "base/clock.h"
#include "base/log.h"
#include "base/secret.h"
#include "base/thread.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

enum {
    JUMP = SECOND,             /* less is drift */
    DISAGREEMENT = 5 * SECOND, /* is worth a warning */
    ROUNDING = 2,
    /* The slower an answer, the less it says of the clock. Slow ones count when there are no others. */
    QUICK_ANSWER = 100,
    WAIT_FOR_QUICK = 2 * SECOND,
};

static struct {
    pthread_mutex_t lock;
    struct uuid boot, run; /* of the machine, and of the daemon */
    bool learned, disagreeing;
    int64_t offset; /* of the database's clock from clock_uptime */
    int64_t jumped, recorded_jumped;
    int64_t learned_at;
} timeline = {.lock = PTHREAD_MUTEX_INITIALIZER};

void timeline_start(void)
{
    auto_buffer struct buffer boot = {0};
    timeline.run = timeline.boot = secret_uuid();
    if (buffer_add_file(&boot, "/proc/sys/kernel/random/boot_id"))
        snprintf(timeline.boot.text, sizeof timeline.boot.text, "%.36s", buffer_text(&boot));
}

struct instant timeline_now(void)
{
    HOLD(&timeline.lock);
    return (struct instant){clock_now(), timeline.jumped, clock_uptime(), !timeline.learned};
}

void timeline_date(json_t *caller, struct instant received, int64_t seen)
{
    json_object_update_new(caller,
                           json_pack("{ss sI sI}", "received_at", clock_format(received.time).text, "jumped",
                                     (json_int_t)received.jumped, "seen", (json_int_t)seen));
    if (received.guessed)
        json_object_update_new(
            caller, json_pack("{ss sI}", "boot", timeline.boot.text, "uptime", (json_int_t)received.uptime));
}

void timeline_redate(json_t *caller)
{
    struct instant now = timeline_now();
    int64_t time = json_time(caller, "received_at");
    if (json_text_is(caller, "boot", timeline.boot.text))
        time = now.time - (now.uptime - json_int(caller, "uptime"));
    else if (json_object_get(caller, "jumped") && !json_object_get(caller, "boot"))
        time += now.jumped - json_int(caller, "jumped");
    if (time)
        json_set_text(caller, "received_at", clock_format(time).text);
    json_object_set_new(caller, "jumped", json_integer(now.jumped));
    json_set_text(caller, "spool", timeline.run.text);
}

int64_t timeline_disagreement(void)
{
    return clock_machine() - clock_now();
}

static bool note_disagreement(void)
{
    int64_t ahead = timeline_disagreement();
    if (timeline.disagreeing == (llabs(ahead) > DISAGREEMENT))
        return false;
    timeline.disagreeing = !timeline.disagreeing;
    if (timeline.disagreeing)
        log_warning("this machine's clock is %" PRId64 " s %s the database's, which is the one that counts",
                    (int64_t)llabs(ahead) / SECOND, ahead > 0 ? "ahead of" : "behind");
    else
        log_info("this machine's clock agrees with the database's again");
    return true;
}

/* The database read its clock some time between the question and the answer. What fits that is kept. */
static int64_t offset_between(int64_t least, int64_t most)
{
    int64_t nearest = timeline.offset < least ? least : timeline.offset > most ? most : timeline.offset;
    if (timeline.learned && llabs(nearest - timeline.offset) < JUMP)
        return nearest;
    int64_t own = clock_machine() - clock_uptime();
    return own >= least && own <= most ? own : least;
}

bool timeline_learn(const json_t *clock, int64_t asked_at)
{
    int64_t now = clock_uptime(), time = json_int(clock, "now"), recorded = json_int(clock, "jumped");
    HOLD(&timeline.lock);
    bool slow = now - asked_at > QUICK_ANSWER && now - timeline.learned_at < WAIT_FOR_QUICK;
    if (!time || slow || asked_at < timeline.learned_at)
        return false;
    int64_t offset = offset_between(time - now - ROUNDING, time - asked_at + ROUNDING);
    int64_t moved =
        timeline.learned && llabs(offset - timeline.offset) >= JUMP ? offset - timeline.offset : 0;
    if (moved)
        log_warning("the database's clock has jumped by %+" PRId64 " s", moved / SECOND);
    bool news = !timeline.learned || recorded != timeline.recorded_jumped;
    /* Another daemon's record of a jump that is new to this one accounts for it. */
    bool accounted_for = news && llabs(recorded - timeline.jumped) >= JUMP;
    timeline.jumped = (news ? recorded : timeline.jumped) + (accounted_for ? 0 : moved);
    timeline.recorded_jumped = recorded;
    timeline.offset = offset;
    timeline.learned = true;
    timeline.learned_at = now;
    clock_follow(offset);
    return note_disagreement() || news || moved;
}

json_t *timeline_unrecorded_jump(void)
{
    HOLD(&timeline.lock);
    if (llabs(timeline.jumped - timeline.recorded_jumped) < JUMP)
        return NULL;
    return json_pack("{sI sI}", "from", (json_int_t)timeline.recorded_jumped, "to",
                     (json_int_t)timeline.jumped);
}

json_t *timeline_state(void)
{
    HOLD(&timeline.lock);
    return json_pack("{ss sI sI sI sI}", "boot", timeline.learned ? timeline.boot.text : "", "offset",
                     (json_int_t)timeline.offset, "jumped", (json_int_t)timeline.jumped, "recorded_jumped",
                     (json_int_t)timeline.recorded_jumped, "disagreement",
                     (json_int_t)timeline_disagreement());
}

/* After the machine has restarted, its own clock is taken to be as wrong as it was. */
void timeline_restore(const json_t *state)
{
    if (!state)
        return;
    HOLD(&timeline.lock);
    timeline.learned = json_text_is(state, "boot", timeline.boot.text);
    timeline.offset = timeline.learned ? json_int(state, "offset")
                                       : clock_machine() - json_int(state, "disagreement") - clock_uptime();
    timeline.jumped = json_int(state, "jumped");
    timeline.recorded_jumped = json_int(state, "recorded_jumped");
    clock_follow(timeline.offset);
}
