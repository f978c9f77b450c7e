/* An import's dry run, on a connection of its own that never commits: see 8_admin/rehearsal.sql. */
#pragma once

#include "db/db.h"

struct rehearsal {
    const json_t *caller;
    const json_t *log;     /* {id, total, rows} */
    const json_t *remarks; /* {skipped, warnings} */
    bool (*go_on)(void);   /* asked many times a second */
    void (*progress)(int64_t rows_done);

    char *body;    /* the answer, for the caller to free */
    json_t *shown; /* the patients whose identity that has, likewise */
};

/* Takes as long as the import would. */
enum db_outcome rehearsal_run(const struct settings *settings, struct rehearsal *rehearsal);
