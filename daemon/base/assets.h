/* Files built into the binary by tools/build/embed, under their paths in the source tree. */
#pragma once

#include <stddef.h>

struct asset {
    const char *path;
    const char *data; /* followed by a NUL */
    const char *end;
};

/* Sorted by path, and ended by an empty row. */
extern const struct asset assets[];

const struct asset *asset_find(const char *path);

/* Walks those whose path begins with `folder`: pass NULL for the first, and stop at NULL. */
const struct asset *asset_next(const char *folder, const struct asset *previous);
