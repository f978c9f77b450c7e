/* The settings of other systems. For settings.c. */
#pragma once

#include "config/fields.h"
#include "config/settings.h"

field_parser field_endpoint; /* const char *: host:port */
field_parser field_ranges;   /* const char *const *: address ranges */

extern const struct field peer_fields[], webhook_fields[];

/* Each adds one to the settings, which have room for it. */
bool read_peer(struct settings *settings, const struct ini_section *section);
bool read_webhook(struct settings *settings, const struct ini_section *section);

/* Once [hl7] and [hospital] are read. The section may be NULL. */
bool settle_hl7(struct settings *settings, const struct ini_section *section);
