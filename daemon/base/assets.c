#include "base/assets.h"

#include <string.h>

const struct asset *asset_find(const char *path)
{
    for (const struct asset *asset = assets; asset->path; asset++)
        if (!strcmp(asset->path, path))
            return asset;
    return NULL;
}

const struct asset *asset_next(const char *folder, const struct asset *previous)
{
    for (const struct asset *asset = previous ? previous + 1 : assets; asset->path; asset++)
        if (!strncmp(asset->path, folder, strlen(folder)))
            return asset;
    return NULL;
}
