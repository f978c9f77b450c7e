/* The [oidc] section. Private to config/. */
#pragma once

#include "config/fields.h"
#include "config/settings.h"

field_parser field_groups; /* const char *const *: names between commas, ended by NULL */

/* Checks that the section, which may be NULL, is whole or empty. */
bool settle_oidc(struct settings *settings, const struct ini_section *section);
