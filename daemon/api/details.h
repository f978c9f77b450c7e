/* What is said of one patient, on its way to SQL. */
#pragma once

#include "api/members.h"

/* A patient's details and identity, as a notification, an arrival and a change all take them. */
extern const struct member detail_members[];

/* Gives what was read of a patient the shape of its columns. In a patch "unknown" and null remove; elsewhere
 * they say nothing. */
void details_flatten(json_t *details, bool patching);

/* Turns `eta_minutes`, which counts from `at`, into `eta`. */
void details_settle_eta(json_t *said, int64_t now);
