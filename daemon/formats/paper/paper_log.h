/* A transport log that someone typed up from paper, in whatever way they saved it. */
#pragma once

#include "base/json.h"

enum {
    PAPER_LOG_MOST_ROWS = 5000
};

struct paper_log_setting {
    const char *hospital_id, *hospital_name; /* rows for any other are skipped */
    int64_t date;                            /* any time of the day on which the log begins, or 0 */
    int64_t declared_at;                     /* the incident's, for a log with no date at all */
    bool month_first;                        /* the custom here, for a date that nothing settles */
};

/* Rows are numbered as a spreadsheet shows them. A remark is {row, column, pointer, detail}, and a warning
 * also has its code. */
struct paper_log {
    json_t *rows;    /* {row, at, arrived_at, departed_at, eta, undated, members, unread}, members as typed */
    json_t *columns; /* by member: its place, from 0 */
    json_t *skipped; /* {row, reason} */
    json_t *warnings; /* remarks on what was assumed */
    json_t *errors;   /* remarks on what can't be; with any, import nothing */
};

/* NULL, or a static reason why this is no log at all. Free the log in either case. */
const char *paper_log_read(const char *bytes, size_t length, const struct paper_log_setting *setting,
                           struct paper_log *log);
void paper_log_free(struct paper_log *log);
