/* The status in a capacity document, with its reason and its end. 2_capacity/status.sql has the rules; these
 * stand in for them until the database has recorded a change. */
#pragma once

#include "base/json.h"

/* Another status than it had drops the reason and the end. */
void status_set(json_t *capacity, const char *status);

/* Opens it, if an advisory or a diversion has ended by then. */
void status_lapse(json_t *capacity, int64_t time);
