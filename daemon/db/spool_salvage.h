/* Reading a damaged entry. Private to db/. */
#pragma once

#include "base/buffer.h"
#include "base/json.h"

/* A new record, only fit to be summarized, of the tags, colors, counts and unit that still stand in these
 * bytes. Any of them may be wrong. */
json_t *spool_salvage(const struct buffer *file);
