/* What waits in the spool, and what could not be recorded from it. */
#include "api/routes/handlers.h"
#include "base/log.h"
#include "db/spool.h"

#include <errno.h>
#include <string.h>

void spooled_list(struct call *call)
{
    json_auto_t *args = call_read(call, NULL, NULL);
    if (!args)
        return;
    bool for_staff = call->who.role & MAY_STAFF;
    json_auto_t *answer =
        json_pack("{so so}", "queued", spool_list(for_staff), "refused", spool_list_aside(for_staff));
    call_respond(call, 200, answer);
}

void spooled_dismiss(struct call *call)
{
    json_auto_t *args = call_read(call, NULL, NULL);
    if (!args)
        return;
    if (spool_dismiss(json_text(args, "id"))) {
        log_info("the credential %s has dismissed the spool's entry %s", call->who.id.text,
                 json_text(args, "id"));
        call_respond(call, 204, NULL);
    } else if (errno == ENOENT) {
        call_refuse(call, "not_found",
                    "No refused entry has this id. Someone may have dismissed it already.");
    } else {
        log_error("cannot remove a file from the spool: %s", strerrordesc_np(errno));
        call_refuse(call, "internal",
                    "Its file can't be removed. Tell the administrator: the log has the cause.");
    }
}
