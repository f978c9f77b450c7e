/* HL7 in, over MLLP. For link.c. Each `char *` is NULL, or else why not, for the caller to free. */
#pragma once

#include "config/settings.h"

char *hl7_listener_check(const struct settings *settings);

/* Does nothing unless the settings ask for it. */
char *hl7_listener_start(const struct settings *settings);
void hl7_listener_stop(void);
