/* What the spool does to capacity. It always errs low. Private to db/. */
#pragma once

#include "base/json.h"
#include "domain/colour.h"

struct spool_effect {
    bool in_ledger[2]; /* the real one, and the drill's */
    bool inbound;
    struct places takes;
    const json_t *report; /* borrowed from the summary */
    int64_t received_at;
    int64_t new_until_seq; /* no capacity up to this seq has seen the report, or anything later; or -1 */
};

struct spool_effect spool_places_effect(const json_t *record, const json_t *summary);

/* Start from {capacity}, add each effect in order, and finish. */
struct spool_tally {
    json_t *capacity;
    struct places taken, pending, pending_inbound;
};

void spool_places_add(struct spool_tally *tally, const struct spool_effect *effect);
void spool_places_finish(struct spool_tally *tally);
