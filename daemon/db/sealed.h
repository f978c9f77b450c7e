/* Files that are whole or absent: JSON under its checksum, synced, and readable by this user alone. Private
 * to db/. */
#pragma once

#include "base/json.h"

/* Makes the folder if need be. A descriptor, or -1 with errno set. */
int sealed_open_folder(const char *path);

/* Written under `draft`, then renamed. Durable once the folder is synced too. False with errno set. */
bool sealed_write(int folder, const char *draft, const char *name, const char *json);

/* NULL with errno set: EBADMSG if it is damaged. */
json_t *sealed_read(int folder, const char *name);
