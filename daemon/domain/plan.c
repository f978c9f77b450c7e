#include "domain/plan.h"

#include "base/clock.h"
#include "base/memory.h"
#include "base/text.h"

#include <string.h>

enum {
    HIGHEST_DECLARED_LEVEL = 99
};

const char *const DESTINATIONS[] = {"any", "other", "consider", "prefer", "trauma", NULL};

static int rank_named(const struct plan *plan, const char *key)
{
    for (size_t i = 0; i < plan->level_count; i++) {
        auto_free char *level_key = text_key(plan->levels[i].name);
        if (!strcmp(level_key, key))
            return (int)i + 1;
    }
    return 0;
}

int plan_rank_of(const struct plan *plan, const char *name)
{
    static const char *const roman[] = {"i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x", NULL};
    auto_free char *whole = text_key(name);
    auto_free char *word = text_key(plan->level_word);
    if (rank_named(plan, whole))
        return rank_named(plan, whole);
    const char *key = strncmp(whole, word, strlen(word)) ? whole : whole + strlen(word);

    int64_t number;
    if (!text_to_integer(key, 1, HIGHEST_DECLARED_LEVEL, &number))
        number = text_index(roman, key) + 1;
    if (plan->declared_levels)
        return (int)number;
    if (rank_named(plan, key))
        return rank_named(plan, key);
    return number >= 1 && number < (int64_t)COUNT(roman) ? rank_named(plan, roman[number - 1]) : 0;
}

char *plan_level_name(const struct plan *plan, int rank)
{
    if (!rank)
        return NULL;
    return plan->declared_levels ? xformat("%d", rank) : xstrdup(plan->levels[rank - 1].name);
}

static bool is_met(const struct threshold *from, const struct extent *extent)
{
    return (from->patients && extent->patients >= from->patients) ||
           (from->units && extent->units >= from->units) ||
           (from->requested && extent->requested >= from->requested) ||
           (from->hospitals && extent->hospitals >= from->hospitals) ||
           (from->tags_in_use && extent->tags_in_use);
}

int plan_rank(const struct plan *plan, const struct extent *extent, int declared_rank)
{
    if (plan->declared_levels)
        return declared_rank;
    int rank = (int)plan->level_count;
    while (rank > declared_rank && !is_met(&plan->levels[rank - 1].from, extent))
        rank--;
    return rank;
}

int plan_ambulances(const struct plan *plan, const struct extent *extent, int rank)
{
    if (!plan->declared_levels && rank && plan->levels[rank - 1].ambulances)
        return plan->levels[rank - 1].ambulances;
    if (!plan->ambulances_base && !plan->ambulances_per_level && !plan->red_per_ambulance)
        return -1;
    int each = plan->red_per_ambulance;
    return plan->ambulances_base + plan->ambulances_per_level * rank +
           (each ? (extent->red + each - 1) / each : 0);
}

struct places plan_precommitment(const struct plan *plan, bool trauma_center)
{
    struct places places = plan->precommitment;
    for (enum colour colour = RED; trauma_center && colour <= GREEN; colour++)
        places.of[colour] += plan->trauma_precommitment.of[colour];
    return places;
}

bool duty_applies(const struct duty *duty, const struct extent *extent, int rank)
{
    const struct threshold *from = &duty->from;
    bool always = !duty->from_level && !from->patients && !from->units && !from->requested &&
                  !from->hospitals && !from->tags_in_use;
    return always || (duty->from_level && rank >= duty->from_level) || is_met(from, extent);
}

int64_t delay_end(const struct delay *delay, int64_t start)
{
    if (delay->business_days)
        return clock_add_business_days(start, delay->business_days);
    return delay->duration ? start + delay->duration : 0;
}

/* For arrays of structures whose first member is their id. */
static const void *find(const void *items, size_t count, size_t size, const char *id)
{
    for (const char *item = items; count > 0; count--, item += size)
        if (!strcasecmp(*(const char *const *)item, id))
            return item;
    return NULL;
}

const struct hospital *plan_hospital(const struct plan *plan, const char *id)
{
    return find(plan->roster, plan->roster_count, sizeof *plan->roster, id);
}

const struct duty *plan_duty(const struct plan *plan, const char *id)
{
    return find(plan->duties, plan->duty_count, sizeof *plan->duties, id);
}

const struct position *plan_position(const struct plan *plan, const char *id)
{
    return find(plan->positions, plan->position_count, sizeof *plan->positions, id);
}
