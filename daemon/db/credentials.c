#include "db/credentials.h"

#include "base/clock.h"
#include "base/memory.h"
#include "base/thread.h"
#include "db/spool.h"

#include <stdio.h>

static struct {
    pthread_mutex_t lock;
    json_t *credentials; /* by the digest of a token or cookie */
    json_t *users;       /* by the key of a user name */
    json_t *revoked;     /* by id */
} known = {.lock = PTHREAD_MUTEX_INITIALIZER};

void credential_from_json(struct credential *credential, const json_t *json)
{
    snprintf(credential->id.text, sizeof credential->id.text, "%s", json_text(json, "id"));
    credential->name = xstrdup(json_text(json, "name"));
    credential->is_user = json_flag(json, "user");
    credential->by_provider = json_flag(json, "by_provider");
    role_parse(json_text(json, "role"), &credential->role);
}

static bool is_usable(const json_t *credential)
{
    return credential &&
           (!json_int(credential, "expires") || json_int(credential, "expires") > clock_now()) &&
           !spool_ends(json_flag(credential, "user") ? "user" : "token", json_text(credential, "id"));
}

static const json_t *usable_with_id(json_t *credentials, const char *id)
{
    const char *key;
    json_t *credential;
    json_object_foreach (credentials, key, credential)
        if (json_text_is(credential, "id", id) && is_usable(credential))
            return credential;
    return NULL;
}

/* A session that began in the spool is as good as the token or the user that began it. */
static const json_t *of_spooled_session(const struct hex256 *digest)
{
    json_auto_t *session = spool_session(digest->text);
    if (!is_usable(session))
        return NULL;
    const json_t *user = usable_with_id(known.users, json_text(session, "id"));
    return user ? user : usable_with_id(known.credentials, json_text(session, "id"));
}

bool live_credential(const struct hex256 *digest, struct credential *credential)
{
    HOLD(&known.lock);
    const json_t *found = json_object_get(known.credentials, digest->text);
    found = found ? found : of_spooled_session(digest);
    if (!is_usable(found) || spool_ends("session", digest->text))
        return false;
    if (credential)
        credential_from_json(credential, found);
    return true;
}

char *live_password_hash(const char *user_key, struct credential *credential)
{
    HOLD(&known.lock);
    const json_t *user = json_object_get(known.users, user_key);
    if (!is_usable(user))
        return NULL;
    credential_from_json(credential, user);
    return xstrdup(json_text(user, "password_hash"));
}

char *live_own_password_hash(const struct uuid *id)
{
    HOLD(&known.lock);
    const char *key;
    json_t *user;
    json_object_foreach (known.users, key, user)
        if (json_text_is(user, "id", id->text))
            return xstrdup(json_text(user, "password_hash"));
    return NULL;
}

bool credentials_take(const json_t *state)
{
    const json_t *fresh = json_object_get(state, "credentials");
    HOLD(&known.lock);
    bool changed = json_is_object(fresh) && !json_equal(fresh, known.credentials);
    json_replace(&known.credentials, json_object_get(state, "credentials"));
    json_replace(&known.users, json_object_get(state, "users"));
    json_replace(&known.revoked, json_object_get(state, "revoked"));
    return changed;
}

void credentials_add_to(json_t *state)
{
    HOLD(&known.lock);
    json_object_update_new(state, json_pack("{sO* sO* sO*}", "credentials", known.credentials, "users",
                                            known.users, "revoked", known.revoked));
}
