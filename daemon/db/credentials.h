/* Who may come in: the database's last word, as changed by what waits in the spool. Any thread may call. */
#pragma once

#include "base/json.h"
#include "base/secret.h"
#include "domain/role.h"

struct credential {
    struct uuid id;
    char *name;
    enum role role;
    bool is_user;
    bool by_provider; /* a user of single sign-on */
};

/* From the database's JSON for one. The name is the caller's to free. */
void credential_from_json(struct credential *credential, const json_t *json);

/* Whose token or cookie has this digest. Where `credential` isn't NULL, its name is the caller's to free. */
bool live_credential(const struct hex256 *digest, struct credential *credential);

/* A user's password hash, for the caller to free, or NULL. The first also fills `credential`, as above. */
char *live_password_hash(const char *user_key, struct credential *credential);
char *live_own_password_hash(const struct uuid *id);

/* For db/live.c, under its lock: takes them from a live state, and says if they changed; or shares them with
 * one. */
bool credentials_take(const json_t *state);
void credentials_add_to(json_t *state);
