/* Each user, and all unknown names together, get a few rows an hour. Further failures are counted, and become
 * one row when the hour is over. They wait here through an outage too. */
#include "api/auth/failures.h"

#include "base/clock.h"
#include "base/memory.h"
#include "base/thread.h"

enum {
    ROWS_AN_HOUR = 10
};

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static json_t
    *by_user; /* {user, address, reason, last_at, times: not yet stored, rows: since `since`, storing} */

static void add_to(json_t *tally, const char *name, json_int_t more)
{
    json_object_set_new(tally, name, json_integer(json_int(tally, name) + more));
}

void failures_note(const struct call *call)
{
    failures_note_because(call, NULL);
}

void failures_note_because(const struct call *call, const char *reason)
{
    auto_free char *address = http_client_address(call->http);
    HOLD(&lock);
    by_user = by_user ? by_user : json_object();
    json_t *tally = json_child(by_user, call->who.id.text);
    json_set_text(tally, "user", call->who.id.text);
    json_set_text(tally, "address", address);
    json_set_text(tally, "reason", reason);
    json_set_text(tally, "last_at", clock_format(call->received_at).text);
    add_to(tally, "times", 1);
}

static void stored(void *context, const struct db_answer *answer)
{
    json_auto_t *sent = context;
    HOLD(&lock);
    json_t *tally = json_object_get(by_user, json_text(sent, "user"));
    json_object_del(tally, "storing");
    if (answer->outcome == DB_AWAY)
        return;
    add_to(tally, "times", -json_int(sent, "times"));
    add_to(tally, "rows", 1);
}

/* A new list of copies. */
static json_t *take_due(void)
{
    json_t *due = json_array(), *tally;
    const char *user;
    HOLD(&lock);
    json_object_foreach (by_user, user, tally) {
        if (!json_int(tally, "since") || clock_steady() - json_int(tally, "since") > HOUR)
            json_object_update_new(tally,
                                   json_pack("{sI si}", "since", (json_int_t)clock_steady(), "rows", 0));
        if (!json_int(tally, "times") || json_flag(tally, "storing") ||
            json_int(tally, "rows") >= ROWS_AN_HOUR)
            continue;
        json_object_set_new(tally, "storing", json_true());
        json_array_append_new(due, json_deep_copy(tally));
    }
    return due;
}

void failures_tick(void)
{
    json_auto_t *due = take_due(), *nobody = json_object();
    size_t i;
    json_t *tally;
    json_array_foreach (due, i, tally)
        db_command("note_failed_sign_ins", nobody, tally, stored, json_incref(tally));
}
