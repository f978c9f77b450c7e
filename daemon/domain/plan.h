/* A county's plan for multi-casualty incidents, and what follows from it. config/plan_file.c reads one. */
#pragma once

#include "domain/colour.h"

#include <stddef.h>
#include <stdint.h>

/* How large an incident is: the larger of its estimate and what is known. */
struct extent {
    int patients;
    int red;
    int units;     /* that have reported patients */
    int requested; /* ambulances */
    int hospitals;
    bool tags_in_use;
};

/* Met when any one part that is set is met. */
struct threshold {
    int patients;
    int units;
    int requested;
    int hospitals;
    bool tags_in_use;
};

enum destination {
    TO_ANY,
    TO_OTHER,
    TO_CONSIDER_TRAUMA,
    TO_PREFER_TRAUMA,
    TO_TRAUMA,
};
extern const char *const DESTINATIONS[];

enum {
    TRAUMA_STEPS = 5 /* 1 to 4, then none */
};

struct destinations {
    int from_level;
    enum destination by_step[PLACE_COLOURS][TRAUMA_STEPS];
    const char *const *trauma_priority; /* needs, the first of which takes trauma places first */
};

struct level {
    const char *name;
    struct threshold from;
    int ambulances; /* 0: not given */
};

struct hospital {
    const char *id;
    const char *name;
    bool trauma_center;
    struct places preset;
    const char *const *capabilities;
};

struct delay {
    int64_t duration;
    int business_days;
};

struct duty {
    const char *id;
    const char *text;
    int from_level;
    struct threshold from;
    bool after_end; /* it arises, and its delay runs, from the end and not from the declaration */
    struct delay within;
};

struct check {
    const char *id;
    const char *text;
};

struct position {
    const char *id;
    const char *title;
    struct check *checks;
    size_t check_count;
};

/* Of the after-action checklist. */
struct question {
    const char *id;
    const char *text;
    int from_level;
    const char *answered_by; /* what in the log answers it, or NULL */
};

/* Levels go by rank: 1 is the lowest, and 0 is below them all. */
struct plan {
    const char *id;
    const char *title;
    const char *level_word;
    bool declared_levels; /* 1, 2, 3 and so on, whatever the count */
    int poll_deadline_seconds;

    int ambulances_base;
    int ambulances_per_level;
    int red_per_ambulance;

    bool has_precommitment;
    struct places precommitment;
    struct places trauma_precommitment; /* on top, for a trauma center */

    struct level *levels;
    size_t level_count;
    struct hospital *roster;
    size_t roster_count;
    struct destinations *tables;
    size_t table_count;
    struct duty *duties;
    size_t duty_count;
    struct position *positions;
    size_t position_count;
    struct question *questions;
    size_t question_count;
    struct delay review_within; /* of the end */
};

/* The rank of a level's name. "level ii" and "2" are both II. 0 if the plan has no such level. */
int plan_rank_of(const struct plan *plan, const char *name);

/* NULL for rank 0; else the caller frees it. */
char *plan_level_name(const struct plan *plan, int rank);

/* The higher of the declared rank and the one that the extent reaches, in a plan that counts. */
int plan_rank(const struct plan *plan, const struct extent *extent, int declared_rank);

/* -1 where the plan has no rule. */
int plan_ambulances(const struct plan *plan, const struct extent *extent, int rank);

struct places plan_precommitment(const struct plan *plan, bool trauma_center);

bool duty_applies(const struct duty *duty, const struct extent *extent, int rank);

/* 0 if it is no delay at all. */
int64_t delay_end(const struct delay *delay, int64_t start);

/* Each is NULL if the plan has none of that id. */
const struct hospital *plan_hospital(const struct plan *plan, const char *id);
const struct duty *plan_duty(const struct plan *plan, const char *id);
const struct position *plan_position(const struct plan *plan, const char *id);
