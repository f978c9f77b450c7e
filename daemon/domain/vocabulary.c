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
const char *const SCENE_OUTCOMES[] = {"dead", "refused", "released", NULL};
const char *const EVENT_TYPES[] = {"capacity.reported",
                                   "poll.opened",
                                   "poll.confirmed",
                                   "poll.timed_out",
                                   "patient.notified",
                                   "patient.arrived",
                                   "patient.rescanned",
                                   "patient.retriaged",
                                   "patient.retagged",
                                   "patient.updated",
                                   "patient.moved",
                                   "patient.acknowledged",
                                   "patient.unacknowledged",
                                   "patient.handed_over",
                                   "patient.handover_undone",
                                   "patient.diverted",
                                   "patient.cancelled",
                                   "patient.departed",
                                   "patient.merged",
                                   "patient.absorbed",
                                   "patient.kept_apart",
                                   "patient.undone",
                                   "trip.emptied",
                                   "trip.cancelled",
                                   "trip.updated",
                                   "trip.joined",
                                   "trip.kept_apart",
                                   "trip.undone",
                                   "incident.declared",
                                   "incident.updated",
                                   "incident.all_clear",
                                   "incident.closed",
                                   "incident.cancelled",
                                   "incident.reopened",
                                   "incident.merged",
                                   "incident.absorbed",
                                   "incident.noted",
                                   "message.sent",
                                   "incident.imported",
                                   "review.updated",
                                   "duty.done",
                                   "duty.reopened",
                                   "position.taken",
                                   "position.vacated",
                                   "position.checked",
                                   "position.unchecked",
                                   "request.asked",
                                   "request.ordered",
                                   "request.filled",
                                   "request.cancelled",
                                   "request.updated",
                                   "region.polled",
                                   "region.radio_reported",
                                   "scene.listed",
                                   "scene.updated",
                                   "outbox.rejected",
                                   "outbox.resent",
                                   "clock.jumped",
                                   "outbox.dropped",
                                   "transport.sent",
                                   "transport.updated",
                                   "transport.delivered",
                                   "transport.diverted",
                                   "transport.cancelled",
                                   "transport.radioed",
                                   "identity.erased",
                                   "token.created",
                                   "token.revoked",
                                   "user.created",
                                   "user.updated",
                                   "user.removed",
                                   "log.rewound",
                                   "session.started",
                                   "session.ended",
                                   "locations.changed",
                                   NULL};
