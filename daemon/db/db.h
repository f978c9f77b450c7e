/* The database. Commands share commits on one connection, queries run on others, and a listener keeps
 * db/live.h up to date. Between db_start and db_stop any thread may call. */
#pragma once

#include "config/settings.h"

#include <jansson.h>

enum db_outcome {
    DB_ANSWERED,   /* for a command: committed */
    DB_REFUSED,    /* the body is {code, detail, pointer}, and nothing was stored */
    DB_AWAY,       /* nothing was stored */
    DB_UNSURE,     /* the database went away before it said whether the commit happened */
    DB_BUSY,       /* too much is waiting */
    DB_SPOOLED,    /* the database is away, and the command is on disk. The body is its summary */
    DB_SPOOL_FULL, /* the same, but there is no room for it */
    DB_TOO_SLOW,   /* it ran out of time, and stored nothing */
    DB_FAILED,     /* an unexpected error, already logged; nothing was stored */
};

struct db_answer {
    enum db_outcome outcome;
    int status;
    const char *body; /* JSON or NULL, valid during the callback */
};

/* A new reference to the body, or NULL unless the outcome is DB_ANSWERED. */
json_t *db_answer_json(const struct db_answer *answer);

/* Called exactly once, on any thread, perhaps before db_command or db_query returns. */
typedef void db_done(void *context, const struct db_answer *answer);

/* NULL if the connection strings can be parsed; else why not, for the caller to free. */
char *db_check(const struct settings *settings);

/* Upgrades the schema and starts the threads. A database that is away is no failure: it is tried again and
 * again. False if it is there and can't be used. `changed` is called, on any thread, after db/live.h changed.
 * A program that serves nobody passes NULL, and then the spool is left alone. */
bool db_start(const struct settings *settings, void (*changed)(void));

/* Only upgrades the schema, as its owner. NULL, or why not, for the caller to free. */
char *db_upgrade(const struct settings *settings);

/* For the main thread. The first takes settings that differ in nothing about the database; the second is
 * called several times a second. */
void db_reload(const struct settings *settings);
void db_tick(void);

/* Tells the database if its clock has jumped. Called as often, and waits for nothing. */
void db_note_clock_jump(void);

/* How long the writer has neither finished anything nor been waiting for the database. 0 while it is idle. */
int64_t db_writer_stuck_for(void);

/* True once the database has come back in a state that can't be used. */
bool db_is_unusable(void);

/* Runs command_NAME or query_NAME of sql/functions. `name` must be static; the JSON is copied. `caller` is
 * empty for the daemon's own upkeep. Any other command is answered only once a synchronous standby has all
 * that the answer rests on. */
void db_command(const char *name, const json_t *caller, const json_t *args, db_done *done, void *context);
void db_query(const char *name, const json_t *caller, const json_t *args, db_done *done, void *context);

/* The same as db_command, for one short step of long work. It has a commit to itself, and gives way to other
 * commands. */
void db_bulk_command(const char *name, const json_t *caller, const json_t *args, db_done *done,
                     void *context);

/* For the daemon's own threads: each runs one and waits. `body` gets its db_answer_json. */
enum db_outcome db_command_wait(const char *name, const json_t *caller, const json_t *args, json_t **body);
enum db_outcome db_query_wait(const char *name, const json_t *caller, const json_t *args, json_t **body);

/* Finishes what is waiting. From then on everything is answered DB_AWAY. */
void db_stop(void);
