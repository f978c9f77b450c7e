/* The audit trail, as a list or a file. */
#include "api/routes/exports.h"
#include "api/routes/handlers.h"
#include "api/values.h"

void audit_list(struct call *call)
{
    static const char *const formats[] = {"csv", "xlsx", NULL};
    static const struct member filters[] = {
        {"patient", read_text},
        {"person", read_text},
        {"from", read_from},
        {"to", read_until},
        {"format", read_word, .words = formats},
        LIMIT_MEMBER,
        CURSOR_MEMBER,
        {0},
    };
    json_auto_t *args = call_read(call, filters, NULL);
    if (args && json_text(args, "format"))
        exports_send(call, "audit", args);
    else if (args)
        call_query(call, "audit", args);
}
