/* Who should go to which hospital. It is only advice: a person decides. */
#pragma once

#include "domain/plan.h"

/* Sets of needs are bits, in the order of NEEDS. */
unsigned need_bit(const char *need); /* 0 if it is none */

struct receiver;

struct casualty {
    enum colour colour;
    int trauma_step; /* 0: none */
    int gcs;         /* 0: not known */
    unsigned needs;
    const char *family;
    int relatives_at;              /* the hospital to which one of the family has already gone, or -1 */
    const struct receiver *chosen; /* by a person, or NULL */
    const char *load;              /* those who share it get one hospital; or NULL */
};

struct receiver {
    const char *name;
    bool trauma_center;
    bool closed;
    bool unheard; /* its numbers are not live */
    unsigned capabilities;
    unsigned down; /* the needs that it can't serve now */
    struct places offered, committed;
};

struct assignment {
    size_t hospital;
    bool over_capacity;
    char *reason; /* the caller frees it */
};

/* The table for a level's rank, or the defaults where the plan has none. */
const struct destinations *advice_table(const struct plan *plan, int rank);

/* Fills one assignment for each patient, in their order, and adds them to the hospitals' `committed`. There
 * must be at least one hospital. */
void advise(const struct destinations *table, const struct casualty *patients, size_t patient_count,
            struct receiver *hospitals, size_t hospital_count, struct assignment *assignments);
