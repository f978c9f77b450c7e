/* Incidents as the county plan sees them. The database knows nothing of the plan. */
#pragma once

#include "api/call.h"

/* The keys of an incident's marks. */
#define DUTY_MARK "duty/%s"
#define POSITION_MARK "position/%s"
#define CHECK_MARK "position/%s/%s"

/* Answers with an incident, or a list of them, and what the plan makes of each. */
call_finisher plan_view_finish;

json_t *plan_view_places(struct places places);
