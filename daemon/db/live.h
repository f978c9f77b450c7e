/* What is answered from memory: capacity, credentials, waiting polls and letters, and the latest events. It
 * is brought up to date before a write is answered. Any thread may call. */
#pragma once

#include "base/json.h"
#include "db/credentials.h"
#include "db/trust.h"

#include <stdint.h>

struct live_event {
    int64_t seq;
    const char *type;
    bool drill;
    const char *json;
};

bool live_is_loaded(void);   /* the database has answered, now or before a restart */
bool live_is_degraded(void); /* it can't be trusted now, or the spool has something that it lacks */
int64_t live_seq(void);

/* The last time that the log went back, as after a restore. All 0 if it never has. */
struct rewind {
    int64_t at;
    int64_t from, to; /* the events after `to` were lost, and their numbers are used again */
    int64_t lost_at;  /* the last time that it lost what had been acknowledged */
};

struct rewind live_rewind(void);

/* The capacity document, for the caller to free. Needs live_is_loaded. */
char *live_capacity(bool drill);

json_t *live_blank_form(const char *name); /* a new sheet, or NULL */

/* The present seq, if no capacity report is recorded under this key; or -1, also if that can't be told. NULL
 * is no key. */
int64_t live_report_is_new_at(const char *key);

bool live_is_drill(const char *incident); /* of a current incident's id */

bool live_poll_is_waiting(const char *id);
bool live_has_overdue_poll(void);
bool live_has_lapsed_status(void); /* an advisory or a diversion has ended, and that is not yet recorded */

/* Whether a staff board is open at this daemon. The listener tells the database. */
void live_note_board(bool open);
bool live_has_board(void);

/* The id of a channel's oldest letter that waits in the outbox, or 0. */
int64_t live_oldest_letter(const char *channel);

/* Visits events after a seq, under a lock, while `visit` returns true. False if they are no longer in memory.
 */
bool live_events(int64_t after, bool (*visit)(const struct live_event *event, void *context), void *context);

/* The rest is for db/. Take a ticket before asking for live_state(), and apply the answer with it. */
struct live_ticket {
    int64_t seq;
    struct stamp stamp;
    int64_t asked_at;
};

void live_start(void (*changed)(void));
struct live_ticket live_ticket(void);
void live_apply(struct live_ticket ticket, const char *state_json);
void live_lose(void);

/* A mark names the latest event, so that a log which has gone back can be told. This is a new one, or NULL.
 */
json_t *live_mark(void);

/* The standby has all up to this mark. */
void live_vouch(struct stamp stamp, const json_t *mark);

/* All that a restored database may have forgotten, as new JSON for note_rewind. */
json_t *live_memory(void);

/* The log has gone back: the next state replaces all events. */
void live_forget_events(void);

/* Writes what is worth keeping through a restart to the spool's folder, if it has changed. */
void live_keep(void);
void live_restore(const json_t *state);
