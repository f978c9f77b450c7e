#include "api/routes/handlers.h"

#include "base/memory.h"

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
