/* Answers in EDXL-HAVE and FHIR. */
#pragma once

#include "api/call.h"

/* Each ends the call. The first takes `format` and `drill` from call->kept. */
void standards_capacity(struct call *call);
call_finisher standards_patient;

/* Sets `format` to fhir, if the query gave none and the Accept header prefers application/fhir+json. */
void standards_negotiate(struct call *call, json_t *args);
