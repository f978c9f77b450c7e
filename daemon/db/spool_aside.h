/* Entries that will not be recorded, because they are damaged or the database refused them. Each is a file,
 * ID.aside, until staff dismiss it. Private to db/. Any thread may call. */
#pragma once

#include "base/json.h"

/* Sets ID.entry aside. `refusal` is the database's {code, detail}, or NULL for one that can't be read. */
void spool_aside_put(int folder, const char *id, const json_t *refusal);

/* Follows the folder, where another daemon or an administrator may have added or removed some. `ids` has a
 * member for each. */
void spool_aside_follow(int folder, json_t *ids);

/* False with errno set. */
bool spool_aside_dismiss(int folder, const char *id);

bool spool_aside_has(const char *id);
size_t spool_aside_count(void);
json_t *spool_aside_list(bool for_staff);
