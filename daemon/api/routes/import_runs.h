/* A paper log that has been read goes to the database, or to a dry run. */
#pragma once

#include "api/call.h"

/* Takes the call, whose `kept` has the request's members, the log's `rows`, and the `remarks` of reading
 * it: {skipped, warnings, mapping}. */
void import_runs_begin(struct call *call);

/* Adds this daemon's dry run, if one is under way, to a list of tasks that `who` has asked for. */
void import_runs_list(json_t *tasks, const struct credential *who);
