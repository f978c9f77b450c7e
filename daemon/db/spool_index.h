/* What is kept in memory of the entries that wait, oldest first. Private to db/. Any thread may call. */
#pragma once

#include "base/json.h"

void spool_index_add(const char *id, const json_t *record);
void spool_index_remove(const char *id);
bool spool_index_has(const char *id);
size_t spool_index_count(void);

/* The first id that sorts after this one, for the caller to free, or NULL. */
char *spool_index_after(const char *id);

/* A new reference, or NULL. */
json_t *spool_index_summary(const char *id, bool for_staff);
json_t *spool_index_list(bool for_staff);

/* The id of the entry that has this record's key, for the caller to free, or NULL. `same` says whether it is
 * the same request. */
char *spool_index_with_key(const json_t *record, bool *same);

/* Whether it fits into a spool of `size` bytes, and into its credential's share. */
bool spool_index_has_room(const json_t *record, int64_t size);
bool spool_index_is_full(int64_t size);

/* As their namesakes in db/spool.h. */
void spool_index_take_from(json_t *capacity);
json_t *spool_index_session(const char *cookie_digest);
bool spool_index_ends(const char *kind, const char *id);
