/* Commands that came while the database was away: one file each, until the writer has run them as the
 * ordinary commands that they are. db/spool_commands.c lists those that may wait. */
#pragma once

#include "base/json.h"
#include "config/settings.h"

struct job;

struct spool_state {
    bool usable;
    size_t waiting;
    size_t set_aside;    /* damaged, or refused by the database */
    const char *trouble; /* why it is not usable; static */
};

/* For any thread. The lists are new, but their items must not be changed. */
struct spool_state spool_state(void);
json_t *spool_list(bool for_staff); /* as db/spool_view.h makes them, oldest first */
json_t *spool_list_aside(bool for_staff);
bool spool_dismiss(const char *id);     /* of one that is set aside. False with errno set */
void spool_take_from(json_t *capacity); /* lowers a capacity document by all that waits */

/* The rest is for db/. A spool that can't be used is logged, and tried again and again. */
void spool_open(const struct settings *settings);
void spool_close(void);
bool spool_accepts(const struct job *job);

/* As a command comes, since one that has waited for the database may be written after later ones. Numbers
 * rise even if the clock is set back. */
void spool_number(struct job *job);

/* A new reference to the {id, expires} of a session that began in the spool, or NULL. */
json_t *spool_session(const char *cookie_digest);

/* Whether the spool ends the "token" or "user" with this id, or the "session" with this digest. */
bool spool_ends(const char *kind, const char *id);

/* The last live state, so that a daemon which starts without its database still knows capacity and
 * credentials. With `outdates`, the earlier one would let in someone who is now shut out, and never stays. */
bool spool_keep_state(const char *json, bool outdates);
json_t *spool_kept_state(void);
json_t *spool_peek_state(const struct settings *settings); /* the same, with no spool open */

/* For the writer. The first answers the jobs, once they are on disk. The second makes jobs of the oldest
 * entries, whose answers remove them. */
void spool_add(struct job **jobs, size_t count, bool in_doubt); /* of an earlier commit */
size_t spool_replay(struct job **jobs, size_t room);
