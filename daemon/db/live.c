#include "db/live.h"

#include "base/clock.h"
#include "base/json.h"
#include "base/log.h"
#include "base/memory.h"
#include "base/thread.h"
#include "db/spool.h"

#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    KEPT_EVENTS = 2048,
    /* The listener reports a silent database sooner. This holds even if the listener itself is stuck. */
    TRUSTED_FOR = 5 * SECOND,
};

struct kept_event {
    char *type;
    bool drill;
    char *json;
};

static struct {
    pthread_mutex_t lock;
    void (*changed)(void);
    _Atomic int64_t trusted_until;
    _Atomic uint64_t generation;
    _Atomic int64_t seq;
    atomic_uint losses;
    char *capacity[2];
    int64_t stale_at[2];
    json_t *credentials;
    json_t *users;
    json_t *drills;
    json_t *waiting_polls;
    json_t *waiting_letters;
    bool unsaved;
    int64_t first_event; /* those from here to seq are kept */
    struct kept_event events[KEPT_EVENTS];
} live = {.lock = PTHREAD_MUTEX_INITIALIZER, .first_event = 1};

void live_start(void (*changed)(void))
{
    live.changed = changed;
}

bool live_is_loaded(void)
{
    return live.generation > 0;
}

bool live_is_current(void)
{
    return clock_steady() < live.trusted_until;
}

bool live_is_degraded(void)
{
    return !live_is_current() || spool_state().waiting;
}

int64_t live_seq(void)
{
    return live.seq;
}

char *live_capacity(bool drill)
{
    bool current = !live_is_degraded();
    HOLD(&live.lock);
    if (current)
        return xstrdup(live.capacity[drill]);
    json_auto_t *document = json_parse(live.capacity[drill]);
    json_object_set_new(document, "degraded", json_true());
    json_object_set_new(document, "stale", json_boolean(clock_now() > live.stale_at[drill]));
    spool_take_from(document);
    return json_write(document);
}

static void fill_credential(struct credential *credential, const json_t *json)
{
    snprintf(credential->id.text, sizeof credential->id.text, "%s", json_text(json, "id"));
    credential->name = xstrdup(json_text(json, "name"));
    credential->is_user = json_flag(json, "user");
    role_parse(json_text(json, "role"), &credential->role);
}

bool live_credential(const struct hex256 *digest, struct credential *credential)
{
    HOLD(&live.lock);
    const json_t *found = json_object_get(live.credentials, digest->text);
    if (!found || (json_int(found, "expires") && json_int(found, "expires") <= clock_now()))
        return false;
    if (credential)
        fill_credential(credential, found);
    return true;
}

char *live_password_hash(const char *user_key, struct credential *credential)
{
    HOLD(&live.lock);
    const json_t *user = json_object_get(live.users, user_key);
    if (!user)
        return NULL;
    fill_credential(credential, user);
    return xstrdup(json_text(user, "password_hash"));
}

char *live_own_password_hash(const struct uuid *id)
{
    HOLD(&live.lock);
    const char *key;
    json_t *user;
    json_object_foreach (live.users, key, user)
        if (json_text_is(user, "id", id->text))
            return xstrdup(json_text(user, "password_hash"));
    return NULL;
}

bool live_is_drill(const char *incident)
{
    HOLD(&live.lock);
    return json_object_get(live.drills, incident) != NULL;
}

bool live_poll_is_waiting(const char *id)
{
    HOLD(&live.lock);
    return json_object_get(live.waiting_polls, id) != NULL;
}

bool live_has_overdue_poll(void)
{
    HOLD(&live.lock);
    const char *id;
    json_t *deadline;
    json_object_foreach (live.waiting_polls, id, deadline)
        if (json_integer_value(deadline) <= clock_now())
            return true;
    return false;
}

int64_t live_oldest_letter(const char *channel)
{
    HOLD(&live.lock);
    return json_int(live.waiting_letters, channel);
}

bool live_events(int64_t after, bool (*visit)(const struct live_event *event, void *context), void *context)
{
    HOLD(&live.lock);
    if (after + 1 < live.first_event)
        return false;
    for (int64_t seq = after + 1; seq <= live.seq; seq++) {
        const struct kept_event *kept = &live.events[seq % KEPT_EVENTS];
        if (!visit(&(struct live_event){seq, kept->type, kept->drill, kept->json}, context))
            break;
    }
    return true;
}

struct live_ticket live_ticket(void)
{
    HOLD(&live.lock);
    return (struct live_ticket){live.seq, live.generation};
}

static void keep_events(const json_t *events, int64_t head)
{
    int64_t oldest = json_array_size(events) ? json_int(json_array_get(events, 0), "seq") : head + 1;
    if (oldest > live.seq + 1 || head < live.seq)
        live.first_event = oldest;
    size_t i;
    json_t *event;
    json_array_foreach (events, i, event) {
        struct kept_event *kept = &live.events[json_int(event, "seq") % KEPT_EVENTS];
        free(kept->type);
        free(kept->json);
        *kept = (struct kept_event){xstrdup(json_text(event, "type")), json_flag(event, "drill"),
                                    json_write(event)};
    }
    if (live.first_event <= head - KEPT_EVENTS)
        live.first_event = head - KEPT_EVENTS + 1;
}

static void replace(json_t **kept, json_t *fresh)
{
    if (!json_is_object(fresh))
        return;
    json_decref(*kept);
    *kept = json_incref(fresh);
}

/* True if anything that others wait for has changed. */
static bool take_state(struct live_ticket ticket, const char *state_json)
{
    json_auto_t *state = json_parse(state_json);
    if (!state) {
        log_error("the database's live state can't be read");
        return false;
    }
    int64_t head = json_int(state, "seq");
    HOLD(&live.lock);
    /* The writer and the listener race. An older state is right only if nothing came in between: then the
     * database itself has gone back, to a backup. */
    bool overtaken = head < live.seq && ticket.generation != live.generation;
    bool news = !overtaken && (head != live.seq || !live_is_current() ||
                               !json_equal(live.waiting_letters, json_object_get(state, "waiting_letters")));
    if (!overtaken) {
        for (int drill = 0; drill <= 1; drill++) {
            const json_t *ledger = json_array_get(json_object_get(state, "ledgers"), (size_t)drill);
            char *fresh = json_write(json_object_get(ledger, "capacity"));
            live.unsaved |= !live.capacity[drill] || strcmp(fresh, live.capacity[drill]) != 0;
            free(live.capacity[drill]);
            live.capacity[drill] = fresh;
            live.stale_at[drill] = json_int(ledger, "stale_at");
        }
        replace(&live.credentials, json_object_get(state, "credentials"));
        replace(&live.users, json_object_get(state, "users"));
        replace(&live.drills, json_object_get(state, "drills"));
        replace(&live.waiting_polls, json_object_get(state, "waiting_polls"));
        replace(&live.waiting_letters, json_object_get(state, "waiting_letters"));
        keep_events(json_object_get(state, "events"), head);
        live.seq = head;
        live.generation++;
        live.trusted_until = clock_steady() + TRUSTED_FOR;
    }
    return news;
}

void live_apply(struct live_ticket ticket, const char *state_json)
{
    if (take_state(ticket, state_json) && live.changed)
        live.changed();
}

char *live_state_if_changed(void)
{
    HOLD(&live.lock);
    if (!live.unsaved)
        return NULL;
    live.unsaved = false;
    json_auto_t *state = json_pack("{sI sO sO sO*}", "seq", (json_int_t)live.seq, "credentials",
                                   live.credentials, "users", live.users, "drills", live.drills);
    for (int drill = 0; drill <= 1; drill++)
        json_array_append_new(json_list(state, "ledgers"),
                              json_pack("{so sI}", "capacity", json_parse(live.capacity[drill]), "stale_at",
                                        (json_int_t)live.stale_at[drill]));
    return json_write(state);
}

void live_restore(const json_t *state)
{
    auto_free char *text = json_write(state);
    take_state(live_ticket(), text);
    live.trusted_until = 0;
    live.unsaved = false;
}

unsigned live_losses(void)
{
    return live.losses;
}

void live_lose(void)
{
    live.losses++;
    live.trusted_until = 0;
    if (live.changed)
        live.changed();
}
