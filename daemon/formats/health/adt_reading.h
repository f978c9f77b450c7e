/* What the files that read an ADT message share. Only they include it. */
#pragma once

#include "formats/health/adt.h"

struct adt_reading {
    const struct hl7 *message;
    const char *tag_authority, *mrn_authority;
    int64_t now;
    struct hl7_part pid, mrg, pv1; /* of the person who is being read; each may be missing */
    int room;                      /* for further identifiers and names */
    const char *why;               /* it can't be taken whole */
};

/* A component of a field of one of its segments, as hl7_value gives it. */
char *adt_value(const struct adt_reading *reading, struct hl7_part segment, int field, int component);

/* Sets a member, unless the text is empty or, as `why` then says, too long. */
void adt_set(struct adt_reading *reading, json_t *object, const char *name, const char *text);

/* A new {text, key}, or NULL if the message has no room for it. */
json_t *adt_searchable(struct adt_reading *reading, const char *text);

/* Each adds its members to `said`. */
void adt_read_identifiers(struct adt_reading *reading, json_t *said);
void adt_read_person(struct adt_reading *reading, json_t *said);
void adt_read_visit(struct adt_reading *reading, json_t *said);
