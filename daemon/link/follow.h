/* Follows the transport log's patients at their hospitals, and fetches the messages for their units, on a
 * thread of its own. Private to link/. */
#pragma once

#include "config/settings.h"

void follow_start(const struct settings *settings);
void follow_stop(void);

/* For any thread, at any time: who is to be followed may have changed. */
void follow_wake(void);
