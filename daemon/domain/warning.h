/* A warning says that a request was taken, but not quite as it was sent. A client acts on its code, which
 * never changes; the detail is for people. These are the codes made in C: the SQL rules have more. */
#pragma once

#include "base/json.h"

enum warning_code {
    WARNING_UNREAD,      /* a value that can't be used, or a member that isn't known; saved as typed */
    WARNING_NO_TAG,      /* a word that means "no tag" */
    WARNING_TAG_REREAD,  /* a tag that a keyboard had bent */
    WARNING_CLOCK_AHEAD, /* a time in the future, taken as now */
    WARNING_TOO_OLD,     /* too long ago to take a place */
    WARNING_GIVEN_TWICE, /* the query and the body differ */
    WARNING_TOKEN_NOT_REPEATED,
    WARNING_IMPOSSIBLE_TIME, /* it can't be true, but is saved as sent */
    WARNING_VALUES_DISAGREE,
    /* Of paper logs. */
    WARNING_COLUMN_IGNORED,
    WARNING_ROW_SKIPPED,
    WARNING_VALUE_ASSUMED,
    WARNING_VALUE_IGNORED,
};

/* A new {code, pointer, detail}. */
json_t *warning_new(enum warning_code code, const char *pointer, const char *detail);

/* Whether the list has a warning that says the same of the same member. Codes aren't compared: a hospital
 * that runs release 0.1.0 sends none. */
bool warning_is_among(const json_t *warning, const json_t *list);

/* A new list of {pointer, detail}, for a request that is refused after all. */
json_t *warnings_as_errors(const json_t *warnings);
