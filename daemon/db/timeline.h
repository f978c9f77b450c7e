/* Keeps clock_now on the database's clock, and notices when that jumps: 0_base/clock.sql says what for. Any
 * thread may call. */
#pragma once

#include "base/json.h"

#include <stdint.h>

struct instant {
    int64_t time;   /* as clock_now */
    int64_t jumped; /* the sum of that clock's jumps so far */
    int64_t uptime;
    bool guessed; /* the database has not been heard since the machine started */
};

struct instant timeline_now(void);

/* Tells the rules when a request was received, and which event the daemon had seen by then. */
void timeline_date(json_t *caller, struct instant received, int64_t seen);

/* How far this machine's clock is ahead of the database's. */
int64_t timeline_disagreement(void);

/* The rest is for db/. */
void timeline_start(void);

/* Dates a spooled request by the database's clock as it is now. */
void timeline_redate(json_t *caller);

/* Takes live_state's `clock`, asked for at this clock_uptime. True if timeline_state has changed. */
bool timeline_learn(const json_t *clock, int64_t asked_at);

/* The arguments of note_clock_jump, or NULL if the database knows of every jump. */
json_t *timeline_unrecorded_jump(void);

/* What is worth keeping through a restart. */
json_t *timeline_state(void);
void timeline_restore(const json_t *state);
