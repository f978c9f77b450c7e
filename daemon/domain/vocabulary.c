#include "domain/vocabulary.h"

#include <stddef.h>

#define NEED_WORDS \
    "neuro", "shock", "penetrating", "burn", "pediatric", "obstetric", "respiratory", "vascular", "decon", \
        "access"

const char *const NEEDS[] = {NEED_WORDS, NULL};
const char *const SERVICES[] = {"ct", NEED_WORDS, NULL};
const char *const SERVICE_STATES[] = {"up", "limited", "down", NULL};
const char *const BED_TYPES[] = {
    "emergency",      "adult_icu", "pediatric_icu",     "neonatal_icu",          "medical_surgical",
    "pediatric",      "burn",      "adult_psychiatric", "pediatric_psychiatric", "negative_pressure",
    "operating_room", NULL};
const char *const HOSPITAL_STATUSES[] = {"open", "advisory", "divert", "closed", NULL};
const char *const INCIDENT_STATUSES[] = {"active", "all_clear", "closed", "cancelled", NULL};
const char *const PATIENT_STATUSES[] = {"inbound",   "arrived", "departed", "diverted",
                                        "cancelled", "merged",  NULL};
const char *const MODES[] = {"ground", "air", "bus", "police", "private", "foot", NULL};
const char *const OUTCOMES[] = {"admitted", "discharged", "transferred", "died", "left", NULL};
