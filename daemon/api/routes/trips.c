/* Trips: each one unit's one journey to this hospital. */
#include "api/details.h"
#include "api/routes/handlers.h"
#include "api/values.h"

void trips_list(struct call *call)
{
    static const char *const states[] = {"inbound", "unloading", "empty", "cancelled", NULL};
    static const struct member filters[] = {INCIDENT_MEMBER, {"state", read_words, .words = states},
                                            DRILL_MEMBER,    LIMIT_MEMBER,
                                            CURSOR_MEMBER,   {0}};
    call_pass_query(call, "trips", filters);
}

void trips_show(struct call *call)
{
    call_pass_query(call, "trip", NULL);
}

void trips_list_units(struct call *call)
{
    call_pass_query(call, "units", NULL);
}

void trips_change(struct call *call)
{
    static const struct member members[] = {
        {"unit", read_label},           {"eta", read_eta}, ETA_MINUTES_MEMBER,
        {"acknowledged", read_boolean}, AT_MEMBER,         {0}};
    json_auto_t *args = call_read(call, NULL, members);
    if (!args)
        return;
    details_settle_eta(args, call->received_at);
    call_command(call, "change_trip", args);
}

static const struct member only_at[] = {AT_MEMBER, {0}};

void trips_empty(struct call *call)
{
    call_pass_command(call, "empty_trip", only_at);
}

void trips_cancel(struct call *call)
{
    call_pass_command(call, "cancel_trip", only_at);
}

void trips_undo(struct call *call)
{
    call_pass_command(call, "undo_trip", only_at);
}

void trips_join(struct call *call)
{
    static const struct member members[] = {{"into", read_text, REQUIRED}, AT_MEMBER, {0}};
    call_pass_command(call, "join_trip", members);
}

void trips_keep_apart(struct call *call)
{
    static const struct member members[] = {{"from", read_text}, {"apart", read_boolean}, AT_MEMBER, {0}};
    call_pass_command(call, "keep_trip_apart", members);
}
