#include "api/routes.h"

#include "base/assets.h"
#include "base/memory.h"
#include "db/spool.h"

/* Probes add all sorts of parameters, so these two read none. */
void health_live(struct call *call)
{
    call_respond_text(call, 200, xstrdup("{\"status\":\"ok\"}"));
}

void health_ready(struct call *call)
{
    if (!live_is_degraded())
        health_live(call);
    else
        call_refuse(call, "database_away",
                    "The database is away. The daemon's log says why; it keeps trying.");
}

void health_openapi(struct call *call)
{
    json_auto_t *args = call_read(call, NULL, NULL);
    if (args)
        call_respond_text(call, 200, xstrdup(asset_find("openapi.json")->data));
}

void health_spool(struct call *call)
{
    json_auto_t *args = call_read(call, NULL, NULL);
    json_auto_t *answer = args ? json_pack("{so}", "queued", spool_list()) : NULL;
    if (answer)
        call_respond(call, 200, answer);
}
