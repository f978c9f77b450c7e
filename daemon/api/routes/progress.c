/* How far long work has come. */
#include "api/routes/handlers.h"
#include "api/routes/import_runs.h"

static void add_dry_run(struct call *call, int status, json_t *body)
{
    import_runs_list(json_object_get(body, "tasks"), &call->who);
    call_respond(call, status, body);
}

void progress_list(struct call *call)
{
    call->finish = add_dry_run;
    call_pass_query(call, "tasks", NULL);
}
