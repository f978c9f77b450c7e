/* Named people, who sign in with a password or through the provider. */
#include "api/auth/failures.h"
#include "api/auth/guesses.h"
#include "api/routes/handlers.h"
#include "api/slow.h"
#include "base/memory.h"
#include "base/password.h"
#include "base/text.h"

#include <strings.h>

enum {
    SHORTEST_PASSWORD = 8,
    LONGEST_PASSWORD = 256,
    LONGEST_USER = 100,
};

static char *read_password(const struct member *member, json_t *value, json_t *out, struct reading *reading)
{
    (void)reading;
    size_t length = json_is_string(value) ? text_length(json_string_value(value)) : 0;
    if (length < SHORTEST_PASSWORD || length > LONGEST_PASSWORD)
        return xformat("must have %d to %d characters", SHORTEST_PASSWORD, LONGEST_PASSWORD);
    return member_set(member, out, json_incref(value));
}

/* The request's digest is stored for retries, and is quick to guess against: so no password goes into it. */
static void hash_and_store(struct call *call, const char *command)
{
    if (json_text(call->kept, "password")) {
        auto_free char *hash = password_hash(json_text(call->kept, "password"));
        json_set_text(call->kept, "password_hash", hash);
        json_set_text(call->kept, "own_cookie_digest", call->secret_digest.text);
        json_set_text(call->body, "password", NULL);
    }
    json_object_del(call->kept, "password");
    json_object_del(call->kept, "old_password");
    json_object_del(call->body, "old_password");
    call_command(call, command, call->kept);
}

static void store_new_user(struct call *call)
{
    hash_and_store(call, "create_user");
}

static void store_change(struct call *call)
{
    hash_and_store(call, "change_user");
}

void users_create(struct call *call)
{
    static const struct member members[] = {
        {"user", read_label, REQUIRED, .max = LONGEST_USER},
        {"name", read_text},
        {"role", read_word, REQUIRED, .words = ROLES},
        {"password", read_password, REQUIRED},
        {0},
    };
    if ((call->kept = call_read(call, NULL, members)))
        slow_run(call, store_new_user);
}

void users_change(struct call *call)
{
    static const struct member members[] = {
        {"name", read_text}, {"role", read_word, .words = ROLES}, {"password", read_password}, {0}};
    if ((call->kept = call_read(call, NULL, members)))
        slow_run(call, store_change);
}

static void check_old_password(struct call *call)
{
    auto_free char *hash = live_own_password_hash(&call->who.id);
    if (!password_matches(json_text(call->kept, "old_password"), hash)) {
        failures_note(call);
        call_refuse_member(call, "invalid", "/old_password", "is wrong");
        return;
    }
    guesses_forget(call, call->who.id.text);
    json_set_text(call->kept, "id", call->who.id.text);
    store_change(call);
}

void users_change_own_password(struct call *call)
{
    static const struct member members[] = {
        {"old_password", read_text, REQUIRED}, {"password", read_password, REQUIRED}, {0}};
    if ((call->kept = call_read(call, NULL, members)) && guesses_allow(call, call->who.id.text))
        slow_run(call, check_old_password);
}

void users_list(struct call *call)
{
    call_pass_query(call, "users", NULL);
}

void users_enable(struct call *call)
{
    call_pass_command(call, "enable_user", NULL);
}

void users_remove(struct call *call)
{
    if (strcasecmp(json_text(call->path, "id"), call->who.id.text) != 0)
        call_pass_command(call, "remove_user", NULL);
    else
        call_refuse(call, "wrong_state", "You can't remove yourself. Ask another administrator.");
}
