/* Spool entries that release 0.1.0 wrote. */
#pragma once

#include "base/json.h"

/* Reads the entry's tags by today's rules, which changes none that those rules have read. Its key and its
 * digest stay, so it still happens once. */
void spool_upgrade(json_t *record);
