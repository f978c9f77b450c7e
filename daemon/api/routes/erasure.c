#include "api/routes/handlers.h"
#include "api/tasks.h"
#include "api/values.h"

static void opened(struct call *call, int status, json_t *body)
{
    call->finish = NULL;
    if (status == 202)
        tasks_await(call, json_int(body, "task"), "erase");
    else /* a repeat, whose whole answer version 0.1.0 stored */
        call_respond(call, status, body);
}

void erasure_run(struct call *call)
{
    static const struct member members[] = {{"before", read_from},     {"incident", read_text},
                                            {"patient", read_text},    {"inquiry", read_text},
                                            {"dry_run", read_boolean}, {0}};
    json_auto_t *args = call_read(call, NULL, members);
    if (!args)
        return;
    size_t scopes = json_object_size(args) - (json_object_get(args, "dry_run") != NULL);
    if (scopes != 1) {
        call_refuse_member(call, "invalid", "", "must have one of before, incident, patient and inquiry");
    } else if (json_flag(args, "dry_run")) {
        call_query(call, "erase", args);
    } else {
        call->finish = opened;
        call_command(call, "erase", args);
    }
}
