/* What can be said of a spooled request without matching it. Private to db/. */
#pragma once

#include "base/json.h"

/* A new {kind, received_at, drill, unit, eta, patients: [{tag, triage}], counts, report}. It holds no
 * identity. */
json_t *spool_view_summary(const json_t *record);

/* Applies one to a capacity document of its ledger, erring low. `taken` counts by colour, from one call to
 * the next. */
void spool_view_apply(json_t *capacity, const json_t *summary, json_t *taken);
