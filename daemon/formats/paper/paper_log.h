/* A log that someone typed up from paper, in whatever way they saved it. */
#pragma once

#include "base/json.h"
#include "domain/written_date.h"

enum {
    PAPER_LOG_MOST_ROWS = 5000
};

/* What the administrator says of the file, in place of what would be guessed. All may be left zero. */
struct paper_log_choices {
    const char *sheet; /* its name, or its place from 1 */
    int heading_row;   /* from 1, or PAPER_LOG_NO_HEADINGS */
    const char
        *columns; /* "D=arrived,E=age/sex", with "D12" for a further table whose headings are in row 12 */
    const char *skip, *include; /* rows: "7,9-12" */
    enum date_order order;
};

enum {
    PAPER_LOG_NO_HEADINGS = -1
};

struct paper_log_setting {
    const char *hospital_id, *hospital_name; /* rows for any other are skipped */
    int64_t date;                            /* any time of the day on which the log begins, or 0 */
    int64_t declared_at;                     /* the incident's, for a log with no date at all */
    int64_t now;
    enum date_order custom; /* the hospital's, for a date that nothing settles */
    struct paper_log_choices choices;
    bool quotes_cells; /* gives each column an `example`, and each row that is left out its `text` */
};

/* Rows are numbered as a spreadsheet shows them. A remark is {row, column, pointer, detail}, and a warning
 * also has its code. */
struct paper_log {
    /* {row, at, arrived_at, departed_at, eta, near, members, unread, columns}. The members are as typed, and
     * `columns` has the place of each, from 0. A row with neither of the first two times has `near`, which is
     * only for finding its patient. */
    json_t *rows;
    json_t *mapping;  /* as in the API */
    json_t *skipped;  /* {row, reason} */
    json_t *warnings; /* remarks on what was assumed */
    json_t *errors;   /* remarks on what can't be; with any, import nothing */
};

/* NULL, or a static reason why this is no table at all. Free the log in either case. */
const char *paper_log_read(const char *bytes, size_t length, const struct paper_log_setting *setting,
                           struct paper_log *log);
void paper_log_free(struct paper_log *log);
