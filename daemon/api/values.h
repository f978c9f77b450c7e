/* Members whose meaning is this field's, and rows that several tables share. */
#pragma once

#include "api/members.h"

enum {
    MAX_PATIENTS = 500, /* in one request */
    MAX_SEARCH_WORDS = 20,
};

member_reader read_at;        /* when it happened */
member_reader read_eta;       /* warns of one that is far off */
member_reader read_past_time; /* warns of one from a clock that was never set */
member_reader read_colour;    /* its name, or "unknown" */
member_reader read_tag;       /* one to give a patient: normalized, and never a filler such as "unknown" */
member_reader read_age;       /* as typed, with age_years and age_group, and with sex if it says that */
member_reader read_search;    /* the words to search for, as a list of {key, typed} */
member_reader read_sex;
member_reader read_alerts;  /* a list, or a text with commas, as crews write them */
member_reader read_from;    /* a time, or a day for its beginning */
member_reader read_until;   /* a time, or a day for its end */
member_reader read_hazards; /* a text or a list of texts, as it was sent */

/* A tag to look for or drop. Release 0.1.0 may have stored a filler, so that is one too; or a bent tag, so
 * NAME_as_typed has that form where it differs. */
member_reader read_any_tag;

// clang-format off
#define MAX_SEQ ((int64_t)1 << 53)
#define AT_MEMBER {"at", read_at}
#define DRILL_MEMBER {"drill", read_boolean}
#define INCIDENT_MEMBER {"incident", read_label}
#define LIMIT_MEMBER {"limit", read_integer, .min = 1, .max = 1000}
#define CURSOR_MEMBER {"cursor", read_integer, .min = 1, .max = MAX_SEQ}
#define AFTER_MEMBER {"after", read_integer, .max = MAX_SEQ}
#define ETA_MINUTES_MEMBER {"eta_minutes", read_number, .max = 24 * 60}
#define MORE(table) {.members = (table)}
// clang-format on

extern const struct member drill_only[];
extern const struct member one_incident[]; /* `incident`, which is required, and `drill` */
extern const struct member estimate_members[];

/* tag_normalize and tag_is_filler, of a text or a number. */
char *tag_in(const json_t *value);
bool is_filler_tag(const json_t *value);

/* Whether `format` was given, and is not "json". */
bool asks_for_other_format(const json_t *args);
