/* Notifications, arrivals and capacity reports that came while the database was away: one file each, until
 * the writer has run them as the ordinary commands that they are. */
#pragma once

#include "base/json.h"
#include "config/settings.h"

struct job;

struct spool_state {
    bool usable;
    size_t waiting;
    size_t set_aside; /* damaged, or refused by the database */
};

/* For any thread. */
struct spool_state spool_state(void);
json_t *spool_list(void); /* a new list of summaries, as db/spool_view.h makes them, oldest first */
void spool_take_from(json_t *capacity); /* lowers a capacity document by all that waits */

/* The rest is for db/. A spool that can't be opened is logged, and takes nothing. */
void spool_open(const struct settings *settings);
void spool_close(void);
bool spool_accepts(const struct job *job);

/* The last live state, so that a daemon which starts without its database still knows capacity and
 * credentials. */
void spool_keep_state(const char *json);
json_t *spool_kept_state(void);
json_t *spool_peek_state(const struct settings *settings); /* the same, with no spool open */

/* For the writer. The first answers the jobs, once they are on disk. The second makes jobs of the oldest
 * entries, whose answers remove them. */
void spool_add(struct job **jobs, size_t count, bool in_doubt); /* of an earlier commit */
size_t spool_replay(struct job **jobs, size_t room);
