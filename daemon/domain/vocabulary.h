/* The closed lists of words that the API and the settings share. Each ends with NULL. */
#pragma once

extern const char *const NEEDS[];
extern const char *const SERVICES[]; /* "ct", and the needs */
extern const char *const SERVICE_STATES[];
extern const char *const BED_TYPES[];
extern const char *const HOSPITAL_STATUSES[];
extern const char *const INCIDENT_STATUSES[];
extern const char *const PATIENT_STATUSES[];
extern const char *const MODES[];
extern const char *const OUTCOMES[];
extern const char *const SCENE_OUTCOMES[];
extern const char *const EVENT_TYPES[]; /* a test holds these to docs/openapi.yaml */
