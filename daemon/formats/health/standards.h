/* Capacity and patients in the forms of EDXL-HAVE and FHIR. */
#pragma once

#include "base/json.h"

struct bed_type {
    const char *key;
    const char *have;  /* EDXL-HAVE's BedType */
    const char *loinc; /* of those unoccupied, or NULL */
};
extern const struct bed_type BED_CODES[]; /* ends with an empty row */

/* What a reader must know before trusting the numbers, in words, for forms that have no member for it. The
 * caller frees it. */
char *capacity_caveats(const json_t *capacity);

/* EDXL-HAVE 1.0, for the caller to free. `census` is those who are here, by colour, or NULL if it is not
 * known. */
char *have_write(const json_t *capacity, const json_t *census, int64_t now);

/* FHIR R4 bundles. The patient is as the API shows one. */
json_t *fhir_capacity(const json_t *capacity, int64_t now);
json_t *fhir_patient(const json_t *patient, const char *hospital_id, int64_t now);
