/* Incidents as the county plan sees them. The database knows nothing of the plan. */
#pragma once

#include "api/call.h"

/* The keys of an incident's marks. */
#define DUTY_MARK "duty/%s"
#define POSITION_MARK "position/%s"
#define CHECK_MARK "position/%s/%s"
#define REVIEW_MARK "review/%s"

/* Adds one to the `marks` of a command. Takes `key` and `data`. */
void plan_view_mark(json_t *args, char *key, const char *value, const char *event, json_t *data);

/* Adds what the plan makes of an incident, in place of its marks. Returns the rank of its level. */
int plan_view_add(json_t *incident);

/* For the hospital an incident ends at the all clear, or else at its close. 0 if it hasn't. */
int64_t plan_view_end(const json_t *incident);

/* Answers with an incident, or a list of them, and what the plan makes of each. */
call_finisher plan_view_finish;
