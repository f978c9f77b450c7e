/* HL7's ADT messages, from and to the project's own JSON. docs/integration.md has the mapping. */
#pragma once

#include "base/json.h"
#include "formats/health/hl7.h"

struct adt_names {
    const char *application, *facility, *receiving_application, *receiving_facility;
    const char *tag_authority, *mrn_authority;
};

/* Version 2.5.1. `news` is {event, at, drill, patient, merged}, with patients as 6_link/hl7_out.sql gives
 * them. */
void adt_write(struct buffer *out, const struct adt_names *names, const json_t *news, const char *control_id,
               int64_t written_at);

/* A new array, with an object for each person of whom the message gives a tag or an MRN: 6_link/hl7_in.sql
 * lists its members. It is empty if the message is no ADT. NULL, with `why`, if the message can't be taken
 * whole. With `mrn_authority` NULL, any issuer's MRN may be ours. */
json_t *adt_read(const struct hl7 *message, const char *tag_authority, const char *mrn_authority, int64_t now,
                 const char **why);
