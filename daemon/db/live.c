#include "db/live.h"

#include "base/clock.h"
#include "base/json.h"
#include "base/log.h"
#include "base/memory.h"
#include "base/thread.h"
#include "db/spool.h"
#include "db/timeline.h"
#include "domain/status.h"

#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <sys/eventfd.h>

enum {
    KEPT_EVENTS = 2048
};

struct kept_event {
    char *type;
    bool drill;
    char *json;
};

static struct {
    pthread_mutex_t lock;
    void (*changed)(void);
    atomic_bool loaded;
    _Atomic int64_t seq;
    json_t *mark, *safe_mark; /* the latest event, and the latest that a failover can't lose */
    json_t *rewind;
    char *capacity[2];
    int64_t stale_at[2];
    _Atomic int64_t ends_at[2]; /* of an advisory or a diversion, as a steady time; or 0 */
    atomic_bool has_board;
    json_t *drills;
    json_t *waiting_polls;
    json_t *waiting_letters;
    bool has_gone_back;
    json_t *forms;
    json_t *reports;
    atomic_bool unsaved;
    _Atomic uint64_t access_changes, kept_access_changes; /* of the credentials */
    int64_t first_event;                                  /* those from here to seq are kept */
    struct kept_event events[KEPT_EVENTS];
} live = {.lock = PTHREAD_MUTEX_INITIALIZER, .first_event = 1};

void live_start(void (*changed)(void))
{
    live.changed = changed;
}

bool live_is_loaded(void)
{
    return live.loaded;
}

bool live_is_degraded(void)
{
    return !trust_is_whole() || spool_state().waiting;
}

int64_t live_seq(void)
{
    return live.seq;
}

struct rewind live_rewind(void)
{
    HOLD(&live.lock);
    return (struct rewind){json_int(live.rewind, "at"), json_int(live.rewind, "from"),
                           json_int(live.rewind, "to"), json_int(live.rewind, "lost_at")};
}

static bool has_lapsed(bool drill)
{
    int64_t ends_at = live.ends_at[drill];
    if (!ends_at)
        return false;
    struct instant now = timeline_now();
    return ends_at <= now.time - now.jumped;
}

bool live_has_lapsed_status(void)
{
    return has_lapsed(false) || has_lapsed(true);
}

void live_note_board(bool open)
{
    if (atomic_exchange(&live.has_board, open) != open)
        eventfd_write(trust_doorbell(), 1);
}

bool live_has_board(void)
{
    return live.has_board;
}

char *live_capacity(bool drill)
{
    bool current = !live_is_degraded();
    HOLD(&live.lock);
    if (current && !has_lapsed(drill))
        return xstrdup(live.capacity[drill]);
    json_auto_t *document = json_parse(live.capacity[drill]);
    if (current) {
        status_set(document, "open");
        return json_write(document);
    }
    json_object_set_new(document, "degraded", json_true());
    json_object_set_new(document, "stale",
                        json_boolean(json_flag(document, "stale") || clock_now() > live.stale_at[drill]));
    spool_take_from(document);
    status_lapse(document, clock_now());
    /* Another daemon's boards can't be known now. */
    json_object_set_new(document, "attended",
                        !live.has_board && trust_has_company() ? json_null() : json_boolean(live.has_board));
    return json_write(document);
}

json_t *live_blank_form(const char *name)
{
    HOLD(&live.lock);
    return json_deep_copy(json_object_get(live.forms, name));
}

int64_t live_report_is_new_at(const char *key)
{
    HOLD(&live.lock);
    auto_free char *short_key = key ? xstrndup(key, 8) : NULL;
    const char *recorded = json_text(live.reports, "keys");
    return key && (!recorded || json_flag(live.reports, "cut") || strstr(recorded, short_key)) ? -1
                                                                                               : live.seq;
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
    return (struct live_ticket){live.has_gone_back ? 0 : live.seq, trust_stamp(), clock_uptime()};
}

static void keep_events(const json_t *events, int64_t head)
{
    int64_t oldest = json_array_size(events) ? json_int(json_array_get(events, 0), "seq") : head + 1;
    if (oldest > live.seq + 1 || live.has_gone_back)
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

static void take_state(const json_t *state)
{
    for (int drill = 0; drill <= 1; drill++) {
        const json_t *ledger = json_array_get(json_object_get(state, "ledgers"), (size_t)drill);
        char *fresh = json_write(json_object_get(ledger, "capacity"));
        if (!live.capacity[drill] || strcmp(fresh, live.capacity[drill]) != 0)
            live.unsaved = true;
        free(live.capacity[drill]);
        live.capacity[drill] = fresh;
        live.stale_at[drill] = json_int(ledger, "stale_at");
        live.ends_at[drill] = json_int(ledger, "ends_ms");
    }
    if (credentials_take(state)) {
        live.access_changes++;
        live.unsaved = true;
    }
    if (json_is_object(json_object_get(state, "forms")))
        live.unsaved = true;
    json_replace(&live.forms, json_object_get(state, "forms"));
    json_replace(&live.reports, json_object_get(state, "reports"));
    json_replace(&live.drills, json_object_get(state, "drills"));
    json_replace(&live.waiting_polls, json_object_get(state, "waiting_polls"));
    json_replace(&live.waiting_letters, json_object_get(state, "waiting_letters"));
    json_replace(&live.mark, json_object_get(state, "mark"));
    json_replace(&live.rewind, json_object_get(state, "rewind"));
    keep_events(json_object_get(state, "events"), json_int(state, "seq"));
    live.seq = json_int(state, "seq");
    live.has_gone_back = false;
    live.loaded = true;
}

/* True if anything that others wait for has changed. */
static bool take_news(struct live_ticket ticket, const json_t *state)
{
    HOLD(&live.lock);
    if (!trust_holds(ticket.stamp))
        return false;
    live.unsaved |= timeline_learn(json_object_get(state, "clock"), ticket.asked_at);
    int64_t head = json_int(state, "seq");
    bool news = head > live.seq || !live_is_current() ||
                !json_equal(live.waiting_letters, json_object_get(state, "waiting_letters"));
    trust_note_standby(json_flag(state, "needs_standby"));
    /* The writer and the listener race. */
    bool went_back = live.has_gone_back;
    if (head >= live.seq || went_back)
        take_state(state);
    if (trust_standby() == STANDBY_NONE || went_back)
        json_replace(&live.safe_mark, live.mark);
    return trust_renew(ticket.stamp) || news;
}

void live_apply(struct live_ticket ticket, const char *state_json)
{
    json_auto_t *state = json_parse(state_json);
    if (!state)
        log_error("the database's live state can't be read");
    else if (json_int(state, "seq") < ticket.seq)
        live_lose(); /* The log has gone back, which the listener looks into when it connects. */
    else if (take_news(ticket, state) && live.changed)
        live.changed();
    /* Before a revocation is answered, or its entry leaves the spool. */
    if (live.access_changes != live.kept_access_changes)
        live_keep();
}

json_t *live_mark(void)
{
    HOLD(&live.lock);
    return json_deep_copy(live.mark);
}

void live_vouch(struct stamp stamp, const json_t *mark)
{
    HOLD(&live.lock);
    if (!trust_holds(stamp))
        return;
    json_auto_t *own = json_deep_copy(mark);
    if (!json_equal(own, live.safe_mark))
        live.unsaved = true;
    json_replace(&live.safe_mark, own);
    trust_vouch(stamp);
}

/* It shares what the lock guards. */
static json_t *shared_memory(void)
{
    json_t *memory = json_pack("{sI sO* sO*}", "seq", (json_int_t)live.seq, "mark", live.mark, "safe_mark",
                               live.safe_mark);
    credentials_add_to(memory);
    return memory;
}

json_t *live_memory(void)
{
    HOLD(&live.lock);
    json_auto_t *memory = shared_memory();
    return json_deep_copy(memory);
}

void live_forget_events(void)
{
    HOLD(&live.lock);
    live.has_gone_back = true;
}

static char *state_if_changed(void)
{
    HOLD(&live.lock);
    if (!live.unsaved)
        return NULL;
    live.unsaved = false;
    json_auto_t *state = shared_memory();
    json_object_set(state, "drills", live.drills);
    json_object_set(state, "rewind", live.rewind);
    json_object_set_new(state, "timeline", timeline_state());
    json_object_set(state, "forms", live.forms);
    json_object_set(state, "reports", live.reports);
    for (int drill = 0; drill <= 1; drill++)
        json_array_append_new(json_list(state, "ledgers"),
                              json_pack("{so sI}", "capacity", json_parse(live.capacity[drill]), "stale_at",
                                        (json_int_t)live.stale_at[drill]));
    return json_write(state);
}

void live_keep(void)
{
    static pthread_mutex_t keeping = PTHREAD_MUTEX_INITIALIZER;
    HOLD(&keeping);
    uint64_t access_changes = live.access_changes;
    auto_free char *state = state_if_changed();
    if (state && !spool_keep_state(state, access_changes != live.kept_access_changes))
        live.unsaved = true;
    live.kept_access_changes = access_changes;
}

void live_restore(const json_t *state)
{
    timeline_restore(json_object_get(state, "timeline"));
    HOLD(&live.lock);
    take_state(state);
    json_replace(&live.safe_mark, json_object_get(state, "safe_mark"));
    live.unsaved = false;
    live.kept_access_changes = live.access_changes;
}

void live_lose(void)
{
    trust_lose();
    if (live.changed)
        live.changed();
}
