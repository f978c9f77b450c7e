/* The running daemon: start, reload, stop, and what systemd is told. For the main thread. */
#pragma once

#include "config/settings.h"

/* Reads the settings, and tries all that they name. NULL, or what is wrong, for the caller to free. Call
 * settings_free either way. */
char *service_check(struct settings *settings, const char *path);

/* Until SIGTERM. Returns the exit status. */
int service_run(const struct settings *settings, const char *path);
