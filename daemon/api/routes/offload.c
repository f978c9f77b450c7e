/* How long crews have waited. */
#include "api/routes/handlers.h"
#include "api/routes/sheets.h"
#include "api/running.h"
#include "api/values.h"

void offload_show(struct call *call)
{
    static const char *const formats[] = {"json", "csv", "xlsx", NULL};
    static const struct member query[] = {
        {"from", read_from}, {"to", read_until}, {"format", read_word, .words = formats}, DRILL_MEMBER, {0}};
    if (!(call->kept = call_read(call, query, NULL)))
        return;
    bool as_sheet = asks_for_other_format(call->kept);
    json_object_set_new(call->kept, "standard_minutes", json_integer(running_settings()->offload_minutes));
    json_set_text(call->kept, "form", "offload");
    call->finish = as_sheet ? sheets_respond : NULL;
    call_query(call, as_sheet ? "offload_sheet" : "offload", call->kept);
}
