/* The running daemon: start, reload, stop, and what systemd is told. For the main thread. */
#pragma once

#include "config/settings.h"

/* Reads the settings, and tries all that they name. NULL, or what is wrong, for the caller to free. Call
 * settings_free either way. Only `strictly` is a certificate that is out of date wrong: a start goes ahead
 * with it, since clients that pin it still work and a stopped daemon helps nobody. */
char *service_check(struct settings *settings, const char *path, bool strictly);

/* Until SIGTERM. Returns the exit status. */
int service_run(const struct settings *settings, const char *path);
