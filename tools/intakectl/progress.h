/* How far long work has come, on standard error. A terminal gets one line that changes. */
#pragma once

#include "base/json.h"

void progress_show(const json_t *tasks); /* the list of GET /v1/tasks, or NULL */
void progress_end(void);
