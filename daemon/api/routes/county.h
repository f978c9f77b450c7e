/* Asking every hospital about one incident. */
#pragma once

#include "api/call.h"

/* call->kept names the incident, by `id` or by `incident`. Runs the query with what was `heard`, as
 * 7_reports/county_report.sql describes it, and ends the call through `finish`, if that isn't NULL. */
void county_query(struct call *call, const char *query, call_finisher *finish);
