/* Other systems. For the main thread: start it after db/, and stop it before. */
#pragma once

#include "config/settings.h"

/* Each is NULL on success, else the reason, for the caller to free. Stop it after either outcome of a start.
 */
char *link_check(const struct settings *settings);
char *link_start(const struct settings *settings);
void link_stop(void);

/* For any thread: db/live.h has news. */
void link_changed(void);
