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

static struct assignment place(const struct scene *scene, const struct casualty *patient, int relatives_at)
{
    size_t best = patient->chosen ? (size_t)(patient->chosen - scene->hospitals) : 0;
    int least[OBJECTIONS], against[OBJECTIONS];
    weigh(scene, patient, best, relatives_at, least);
    for (size_t i = 1; !patient->chosen && i < scene->hospital_count; i++) {
        weigh(scene, patient, i, relatives_at, against);
        if (compare(against, least, OBJECTIONS) < 0) {
            best = i;
            memcpy(least, against, sizeof least);
        }
    }
    struct receiver *hospital = &scene->hospitals[best];
    hospital->committed.of[place_of(patient)] += takes_place(patient);
    auto_free char *ground = ground_for(scene, patient, hospital, least, relatives_at == (int)best);
    return (struct assignment){
        best, least[OVER] || least[CLOSED],
        xformat("%s %s%s.", hospital->name, ground,
                hospital->unheard ? "; its numbers are not live, so confirm by radio" : "")};
}

void advise(const struct destinations *table, const struct casualty *patients, size_t patient_count,
            struct receiver *hospitals, size_t hospital_count, struct assignment *assignments)
{
    struct scene scene = {table, patients, hospitals, hospital_count};
    for (size_t i = 0; i < hospital_count; i++)
        scene.on_offer |= hospitals[i].closed ? 0 : hospitals[i].capabilities & ~hospitals[i].down;
    auto_free size_t *order = xalloc((patient_count + 1) * sizeof *order);
    for (size_t i = 0; i < patient_count; i++)
        order[i] = i;
    qsort_r(order, patient_count, sizeof *order, sicker_first, &scene);

    for (size_t turn = 0; turn < patient_count; turn++) {
        const struct casualty *patient = &patients[order[turn]];
        int relatives_at = patient->relatives_at;
        for (size_t earlier = 0; patient->family && relatives_at < 0 && earlier < turn; earlier++)
            if (patients[order[earlier]].family &&
                !strcasecmp(patients[order[earlier]].family, patient->family))
                relatives_at = (int)assignments[order[earlier]].hospital;
        assignments[order[turn]] = place(&scene, patient, relatives_at);
    }
}
