/* Requests for transport, staff, equipment and supplies. */
#include "api/details.h"
#include "api/routes/handlers.h"
#include "api/values.h"

enum {
    MAX_QUANTITY = 999
};

static const struct member common_members[] = {
    {"staging", read_text, REMOVABLE},
    {"channel", read_text, REMOVABLE},
    {"patients", read_object, REMOVABLE, .members = estimate_members},
    {"hazards", read_hazards, REMOVABLE},
    AT_MEMBER,
    {0},
};

void requests_ask(struct call *call)
{
    static const char *const types[] = {"als",       "bls",      "air",   "bus", "staff",
                                        "equipment", "supplies", "other", NULL};
    static const struct member members[] = {
        {"quantity", read_integer, REQUIRED, 1, MAX_QUANTITY},
        {"type", read_word, REQUIRED, .words = types},
        {"item", read_text},
        MORE(common_members),
    };
    call_pass_command(call, "ask_resources", members);
}

void requests_change(struct call *call)
{
    static const char *const statuses[] = {"asked", "ordered", "filled", "cancelled", NULL};
    static const struct member members[] = {
        {"status", read_word, .words = statuses},
        {"quantity", read_integer, .min = 1, .max = MAX_QUANTITY},
        {"filled", read_integer, .max = MAX_QUANTITY},
        {"eta", read_time, REMOVABLE},
        ETA_MINUTES_MEMBER,
        MORE(common_members),
    };
    json_auto_t *args = call_read(call, NULL, members);
    if (!args)
        return;
    details_settle_eta(args, call->received_at);
    call_command(call, "change_request", args);
}

void requests_list(struct call *call)
{
    call_pass_query(call, "requests", NULL);
}
