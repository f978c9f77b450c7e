/* The commands that may wait in the spool. Private to db/. */
#pragma once

enum spool_subject {
    OF_PATIENTS, /* it tells of patients, who may be nowhere else */
    OF_CAPACITY,
    OF_RECORD,  /* a step on the patient, trip or incident that its `id` names */
    OF_TOKEN,   /* it revokes the one that its `id` names */
    OF_USER,    /* the same */
    OF_SESSION, /* it is in no list */
};

struct spool_command {
    const char *name;
    const char *kind; /* in the API */
    enum spool_subject subject;
};

/* NULL for a command that can't wait, and for NULL. */
const struct spool_command *spool_command_named(const char *name);
