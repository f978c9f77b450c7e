/* People name patients by tag, trips by unit and incidents by name. Each of these returns the id, or ends the
 * program. */
#pragma once

#include "base/json.h"

enum {
    WHOLE_ID = 36,
    SHORT_ID = 8 /* tables show this much of an id, and it is enough to name one */
};

/* If set, they ask nothing and return the text itself: for checking a scenario before it is played. */
extern bool lookups_are_dry;

/* If set, only this incident's trips are looked among: a scenario's own. */
extern const char *lookups_incident;

bool lookup_is_id(const char *text, size_t length);

/* Whether a word is the tag, its last four or the id of this row of the transport log or of the scene. */
bool lookup_names_row(const char *word, const json_t *row);

/* A short id is also looked for among the drills'. With `drill`, nothing real is found. */
json_t *lookup_patient(const char *tag_or_id, bool drill);
json_t *lookup_incident(const char *name_or_id, bool drill);
json_t *lookup_inquiry(const char *id, bool drill);
json_t *lookup_trip(const char *word, bool drill, bool open_first);

/* These return a name as it is. The second never ends the program, so it can't hold up a patient. */
json_t *lookup_incidents(const char *name_or_id, bool drill);
json_t *lookup_any_incident(const char *name_or_id, bool drill);

/* In the list that `path` answers with under `list`. */
json_t *lookup_short_id(const char *path, const char *list, const char *id);
