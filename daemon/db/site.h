/* What the rules in SQL need of the settings. Private to db/. */
#pragma once

#include "config/settings.h"

/* For become_listener(); the caller frees it. */
char *site_json(const struct settings *settings);
