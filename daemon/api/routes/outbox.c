/* What waits for other systems, and what they have rejected. */
#include "api/routes/handlers.h"

void outbox_show(struct call *call)
{
    call_pass_query(call, "outbox", NULL);
}

void outbox_change(struct call *call)
{
    static const char *const states[] = {"queued", "dropped", NULL};
    static const struct member members[] = {{"state", read_word, REQUIRED, .words = states}, {0}};
    call_pass_command(call, "change_letter", members);
}
