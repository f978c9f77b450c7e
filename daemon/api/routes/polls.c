#include "api/routes/polls.h"

#include "api/routes/handlers.h"
#include "api/running.h"
#include "api/values.h"
#include "api/waiting.h"
#include "base/clock.h"

static const struct member poll_members[] = {
    INCIDENT_MEMBER,
    {"kind", read_text},
    {"location", read_text},
    {"estimate", read_object, .members = estimate_members},
    {"deadline_seconds", read_integer, .min = 1, .max = DAY / SECOND},
    DRILL_MEMBER,
    AT_MEMBER,
    {0},
};

json_t *polls_read(struct call *call)
{
    const struct settings *settings = running_settings();
    json_t *args = call_read(call, drill_only, poll_members);
    if (!args)
        return NULL;
    if (!json_int(args, "deadline_seconds"))
        json_object_set_new(args, "deadline_seconds", json_integer(settings->plan.poll_deadline_seconds));
    if (settings->plan.has_precommitment)
        json_object_set_new(
            args, "precommitment",
            places_json(plan_precommitment(&settings->plan, settings->hospital.trauma_center)));
    return args;
}

void polls_open(struct call *call)
{
    json_auto_t *args = polls_read(call);
    if (args)
        call_command(call, "open_poll", args);
}

static bool has_stopped_waiting(const struct call *call)
{
    return !live_poll_is_waiting(json_text(call->kept, "id"));
}

static void read_again(struct call *call)
{
    call_query(call, "poll", call->path);
}

static void hold_while_waiting(struct call *call, int status, json_t *poll)
{
    int64_t left = call->received_at + json_int(call->kept, "wait") * SECOND - clock_now();
    if (left <= 0 || !json_text_is(poll, "state", "waiting")) {
        call_respond(call, status, poll);
        return;
    }
    call->finish = NULL;
    json_set_text(call->kept, "id", json_text(poll, "id"));
    waiting_add(call, (struct wait){json_int(json_object_get(poll, "capacity"), "seq"), left,
                                    has_stopped_waiting, read_again});
}

void polls_show(struct call *call)
{
    static const struct member query[] = {{"wait", read_integer, .max = HOUR / SECOND}, {0}};
    call->kept = call_read(call, query, NULL);
    if (!call->kept)
        return;
    call->finish = hold_while_waiting;
    call_query(call, "poll", call->kept);
}

void polls_list(struct call *call)
{
    static const char *const states[] = {"waiting", "confirmed", "timed_out", NULL};
    static const struct member filters[] = {
        INCIDENT_MEMBER, {"state", read_word, .words = states},
        DRILL_MEMBER,    LIMIT_MEMBER,
        CURSOR_MEMBER,   {0},
    };
    call_pass_query(call, "polls", filters);
}
