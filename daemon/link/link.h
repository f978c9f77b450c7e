/* Other systems. For the main thread: start it after db/, and stop it before. */
#pragma once

#include "config/settings.h"

void link_start(const struct settings *settings);
void link_stop(void);

/* For any thread: db/live.h has news. */
void link_changed(void);
