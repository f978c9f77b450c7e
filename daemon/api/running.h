/* What the daemon is running with: its present settings, and whether it is stopping. */
#pragma once

#include "config/settings.h"

/* For the main thread. */
void running_begin(const struct settings *settings);
void running_reload(const struct settings *settings); /* NULL if new ones were refused */
void running_stop(void);

/* For any thread. */
const struct settings *running_settings(void); /* they stay valid after a reload */
bool running_reload_failed(void);
bool running_is_stopping(void);
int64_t running_since(void);
