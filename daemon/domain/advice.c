#include "domain/advice.h"

#include "base/memory.h"
#include "base/text.h"
#include "domain/vocabulary.h"

#include <stdlib.h>
#include <string.h>

/* What speaks against a hospital for one patient, the weightiest first. The lowest wins. */
enum objection {
    CLOSED,
    SERVICE_DOWN,
    OVER,       /* by how many, in this colour */
    LACKS,      /* a capability that is needed */
    NOT_TRAUMA, /* where the plan sends this patient to a trauma center */
    APART,      /* from the family */
    WRONG_KIND, /* where the plan only leans one way */
    LOAD,
    UNHEARD,
    SMALLER,
    OBJECTIONS,
};

struct scene {
    const struct destinations *table;
    const struct casualty *patients;
    struct receiver *hospitals;
    size_t hospital_count;
    unsigned on_offer; /* the capabilities that some open hospital has */
};

unsigned need_bit(const char *need)
{
    int index = need ? text_index(NEEDS, need) : -1;
    return index < 0 ? 0 : 1U << index;
}

const struct destinations *advice_table(const struct plan *plan, int rank)
{
    static const char *const none[] = {NULL};
    static const struct destinations defaults = {
        .by_step[RED] = {TO_PREFER_TRAUMA, TO_PREFER_TRAUMA, TO_PREFER_TRAUMA, TO_PREFER_TRAUMA,
                         TO_PREFER_TRAUMA},
        .trauma_priority = none,
    };
    const struct destinations *best = NULL;
    for (const struct destinations *table = plan->tables; table < plan->tables + plan->table_count; table++)
        if (table->from_level <= rank && (!best || table->from_level > best->from_level))
            best = table;
    return best ? best : &defaults;
}

/* Gray and black take no place, and go last, as if green. */
static bool takes_place(const struct casualty *patient)
{
    return patient->colour != GRAY && patient->colour != BLACK;
}

static enum colour place_of(const struct casualty *patient)
{
    return patient->colour == UNKNOWN ? YELLOW : takes_place(patient) ? patient->colour : GREEN;
}

static enum destination destination_of(const struct scene *scene, const struct casualty *patient)
{
    if (!takes_place(patient))
        return TO_OTHER;
    return scene->table
        ->by_step[place_of(patient)][patient->trauma_step ? patient->trauma_step - 1 : TRAUMA_STEPS - 1];
}

static int compare(const int *a, const int *b, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (a[i] != b[i])
            return a[i] < b[i] ? -1 : 1;
    return 0;
}

static int priority_of(const struct scene *scene, const struct casualty *patient)
{
    int priority = 0;
    while (scene->table->trauma_priority[priority] &&
           !(patient->needs & need_bit(scene->table->trauma_priority[priority])))
        priority++;
    return priority;
}

static int sicker_first(const void *first, const void *second, void *context)
{
    const struct scene *scene = context;
    size_t indexes[] = {*(const size_t *)first, *(const size_t *)second};
    int keys[2][9];
    for (int i = 0; i < 2; i++) {
        const struct casualty *patient = &scene->patients[indexes[i]];
        int key[] = {!patient->chosen,
                     !takes_place(patient),
                     (int)place_of(patient),
                     priority_of(scene, patient),
                     -(int)destination_of(scene, patient),
                     !(patient->needs & scene->on_offer),
                     patient->trauma_step ? patient->trauma_step : TRAUMA_STEPS,
                     patient->gcs ? patient->gcs : 15,
                     (int)indexes[i]};
        memcpy(keys[i], key, sizeof key);
    }
    return compare(keys[0], keys[1], COUNT(keys[0]));
}

static void weigh(const struct scene *scene, const struct casualty *patient, size_t index, int relatives_at,
                  int *against)
{
    const struct receiver *hospital = &scene->hospitals[index];
    enum destination destination = destination_of(scene, patient);
    int offered = hospital->offered.of[place_of(patient)],
        committed = hospital->committed.of[place_of(patient)];
    against[CLOSED] = hospital->closed;
    against[SERVICE_DOWN] = __builtin_popcount(patient->needs & hospital->down);
    against[OVER] = takes_place(patient) && committed >= offered ? committed + 1 - offered : 0;
    against[LACKS] = __builtin_popcount(patient->needs & scene->on_offer & ~hospital->capabilities);
    against[NOT_TRAUMA] = destination >= TO_PREFER_TRAUMA && !hospital->trauma_center;
    against[APART] = relatives_at >= 0 && relatives_at != (int)index;
    against[WRONG_KIND] = destination == (hospital->trauma_center ? TO_OTHER : TO_CONSIDER_TRAUMA);
    against[LOAD] = offered ? (int)(10000LL * committed / offered) : 10000;
    against[UNHEARD] = hospital->unheard;
    against[SMALLER] = committed - offered;
}

static const char *first_need(unsigned needs)
{
    return NEEDS[__builtin_ctz(needs)];
}

static const char *drawback_of(const int *against)
{
    if (against[CLOSED])
        return ", but it is closed";
    if (against[SERVICE_DOWN])
        return ", but a service that is needed is down there";
    return against[OVER] ? ", but it has no place left" : "";
}

/* What decided it. */
static char *ground_for(const struct scene *scene, const struct casualty *patient,
                        const struct receiver *hospital, const int *against, bool with_family)
{
    const char *colour = colour_name(place_of(patient));
    enum destination destination = destination_of(scene, patient);
    unsigned met = patient->needs & hospital->capabilities & ~hospital->down;
    if (patient->chosen)
        return xformat("is your choice%s", drawback_of(against));
    if (against[CLOSED])
        return xstrdup("is closed, like every hospital of the region: ask for help from outside");
    if (!takes_place(patient))
        return xformat("is the choice if they are moved at all: %s takes no place, and goes last",
                       colour_name(patient->colour));
    if (against[SERVICE_DOWN])
        return xformat("has %s down, and no open hospital has all that is needed",
                       first_need(patient->needs & hospital->down));
    if (against[OVER])
        return xformat("goes %d over: the %s places have run out, so the excess is spread evenly",
                       against[OVER], colour);
    if (against[LACKS])
        return xformat("has room, and no hospital for %s has",
                       first_need(patient->needs & scene->on_offer & ~hospital->capabilities));
    if (met)
        return xformat("has room, and the capability for %s", first_need(met));
    if (against[NOT_TRAUMA])
        return xformat("takes over, since no suitable trauma center has a %s place left", colour);
    if (with_family)
        return xstrdup("has room, and the rest of the family");
    if (hospital->trauma_center && destination >= TO_CONSIDER_TRAUMA)
        return xformat("is a trauma center with room%s",
                       destination == TO_TRAUMA ? ", as the plan requires" : "");
    if (destination == TO_OTHER && !against[WRONG_KIND])
        return xstrdup("has room, which keeps the trauma centers free");
    return xformat("is the least loaded of those with a %s place", colour);
}

/* Those who go to one hospital together, sickest first. Most are one patient. */
struct party {
    size_t count;
    size_t *indexes;
    int *relatives_at;
};

/* A hospital's objections to a party, added up by color. All that bears on care comes first, red before
 * yellow before green, so that no green who rides along keeps a red from a trauma center. */
struct verdict {
    int care[GREEN + 1][APART];
    int comfort[GREEN + 1][OBJECTIONS - APART];
};

static struct verdict weigh_party(const struct scene *scene, const struct party *party, size_t index)
{
    struct verdict verdict = {0};
    struct places before = scene->hospitals[index].committed;
    for (size_t i = 0; i < party->count; i++) {
        const struct casualty *patient = &scene->patients[party->indexes[i]];
        int against[OBJECTIONS];
        weigh(scene, patient, index, party->relatives_at[i], against);
        for (int objection = 0; objection < APART; objection++)
            verdict.care[place_of(patient)][objection] += against[objection];
        for (int objection = APART; objection < OBJECTIONS; objection++)
            verdict.comfort[place_of(patient)][objection - APART] += against[objection];
        scene->hospitals[index].committed.of[place_of(patient)] += takes_place(patient);
    }
    scene->hospitals[index].committed = before;
    return verdict;
}

static bool is_better(const struct verdict *one, const struct verdict *other)
{
    int order = 0;
    for (int colour = RED; !order && colour <= GREEN; colour++)
        order = compare(one->care[colour], other->care[colour], APART);
    for (int colour = RED; !order && colour <= GREEN; colour++)
        order = compare(one->comfort[colour], other->comfort[colour], OBJECTIONS - APART);
    return order < 0;
}

static size_t best_for(const struct scene *scene, const struct party *party)
{
    const struct receiver *chosen = scene->patients[party->indexes[0]].chosen;
    if (chosen)
        return (size_t)(chosen - scene->hospitals);
    size_t best = 0;
    struct verdict least = weigh_party(scene, party, best);
    for (size_t i = 1; i < scene->hospital_count; i++) {
        struct verdict verdict = weigh_party(scene, party, i);
        if (is_better(&verdict, &least)) {
            best = i;
            least = verdict;
        }
    }
    return best;
}

/* A patient's own ground is given only where it is theirs: where they would go there alone, too. */
static struct assignment assign(const struct scene *scene, const struct party *party, size_t member,
                                size_t index)
{
    const struct casualty *patient = &scene->patients[party->indexes[member]];
    struct receiver *hospital = &scene->hospitals[index];
    struct party alone = {1, &party->indexes[member], &party->relatives_at[member]};
    int against[OBJECTIONS];
    weigh(scene, patient, index, *alone.relatives_at, against);
    auto_free char *ground =
        party->count == 1 || best_for(scene, &alone) == index
            ? ground_for(scene, patient, hospital, against, *alone.relatives_at == (int)index)
            : xformat("keeps the load together%s", drawback_of(against));
    hospital->committed.of[place_of(patient)] += takes_place(patient);
    return (struct assignment){
        index, against[OVER] || against[CLOSED],
        xformat("%s %s%s.", hospital->name, ground,
                hospital->unheard ? "; its numbers are not live, so confirm by radio" : "")};
}

/* Where the first of the family has gone, or is advised to go. */
static int relatives_of(const struct scene *scene, const struct casualty *patient, const size_t *order,
                        size_t count, const struct assignment *assignments)
{
    for (size_t turn = 0; patient->family && patient->relatives_at < 0 && turn < count; turn++) {
        const char *family = scene->patients[order[turn]].family;
        if (assignments[order[turn]].reason && family && !strcasecmp(family, patient->family))
            return (int)assignments[order[turn]].hospital;
    }
    return patient->relatives_at;
}

void advise(const struct destinations *table, const struct casualty *patients, size_t patient_count,
            struct receiver *hospitals, size_t hospital_count, struct assignment *assignments)
{
    struct scene scene = {table, patients, hospitals, hospital_count};
    for (size_t i = 0; i < hospital_count; i++)
        scene.on_offer |= hospitals[i].closed ? 0 : hospitals[i].capabilities & ~hospitals[i].down;
    auto_free size_t *order = xalloc((patient_count + 1) * sizeof *order);
    auto_free size_t *indexes = xalloc((patient_count + 1) * sizeof *indexes);
    auto_free int *relatives_at = xalloc((patient_count + 1) * sizeof *relatives_at);
    for (size_t i = 0; i < patient_count; i++) {
        order[i] = i;
        assignments[i].reason = NULL;
    }
    qsort_r(order, patient_count, sizeof *order, sicker_first, &scene);

    /* A load is placed when its first patient's turn comes. */
    for (size_t turn = 0; turn < patient_count; turn++) {
        if (assignments[order[turn]].reason)
            continue;
        const char *load = patients[order[turn]].load;
        struct party party = {0, indexes, relatives_at};
        for (size_t later = turn; later < patient_count; later++) {
            const struct casualty *patient = &patients[order[later]];
            if (later > turn && !(load && patient->load && !strcmp(load, patient->load)))
                continue;
            indexes[party.count] = order[later];
            relatives_at[party.count++] = relatives_of(&scene, patient, order, patient_count, assignments);
        }
        size_t best = best_for(&scene, &party);
        for (size_t i = 0; i < party.count; i++)
            assignments[indexes[i]] = assign(&scene, &party, i, best);
    }
}
