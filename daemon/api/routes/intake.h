/* What notifying this hospital and notifying another have in common. */
#pragma once

#include "api/call.h"

extern const struct member notification_members[];

/* A list of patients, each with `members`. It stops after one more than MAX_PATIENTS. */
member_reader intake_read_entries;

/* call_read for a notification, against that table or one that continues with it. */
json_t *intake_read_notification(struct call *call, const struct member *members);

/* A hospital may not turn a patient away; it can only record who did. If staff name nobody, refuses the call.
 */
bool intake_check_authority(struct call *call, const json_t *diversion);
