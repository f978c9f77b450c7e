/* What can be said of a spooled request without matching it. Private to db/. */
#pragma once

#include "base/json.h"

/* A new SpoolEntry of openapi.yaml, which never holds identity. Only that for staff has details and free
 * text.
 *
 * Each patient, trip and incident that the request may make gets a stand-in id. It follows from the request's
 * key, so every daemon and every retry gives the same. 0_base/stand_ins.sql ties it to its record. */
json_t *spool_view_summary(const char *id, const json_t *record, bool for_staff);

/* Leaves of a step's arguments only what its summary shows. */
void spool_view_strip(json_t *record);
