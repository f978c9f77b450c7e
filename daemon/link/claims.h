/* What a provider's claims say of a person. Private to link/. Pure, for any thread. */
#pragma once

#include "base/json.h"
#include "config/settings.h"

/* The claim of this name, or else the one at this path: realm_access.roles. Borrowed, or NULL. */
const json_t *claims_find(const json_t *claims, const char *name);

/* Entra ID leaves out the groups of someone who has over 200, and says so. */
bool claims_have_overage(const json_t *claims, const char *groups_claim);

/* The groups in the settings that are Entra ID's object ids, as a new array. */
json_t *claims_group_ids(const struct oidc_settings *oidc);

/* The widest role that a group, or a list of them, is given. NULL if none is. */
const char *claims_role(const struct oidc_settings *oidc, const json_t *groups);

/* Sets a person's `user` and `name`, where the claims have them and the person does not. */
void claims_add_names(json_t *person, const json_t *claims);
