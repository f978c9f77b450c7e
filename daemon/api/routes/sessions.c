#include "api/routes/sessions.h"

#include "api/auth/auth.h"
#include "api/auth/cookies.h"
#include "api/auth/failures.h"
#include "api/auth/guesses.h"
#include "api/routes/handlers.h"
#include "api/running.h"
#include "api/slow.h"
#include "base/clock.h"
#include "base/memory.h"
#include "base/password.h"
#include "base/text.h"
#include "base/version.h"

/* The longest that browsers keep a cookie. The token's own expiry still holds. */
#define DEVICE_SESSION (400 * DAY)

static void respond_with_session(struct call *call)
{
    const struct settings *settings = running_settings();
    json_auto_t *session = json_pack("{ss ss ss sb s{ss ss ss si} ss ss}", "id", call->who.id.text, "name",
                                     call->who.name, "role", role_name(call->who.role), "with_password",
                                     call->who.is_user && !call->who.by_provider, "hospital", "id",
                                     settings->hospital.id, "name", settings->hospital.name, "time_zone",
                                     settings->time_zone, "offload_minutes", settings->offload_minutes, "now",
                                     clock_format(clock_now()).text, "version", INTAKED_VERSION);
    unsigned senders = MAY_DISPATCH | (settings->field_may_send ? ROLE_FIELD : 0);
    json_object_set_new(session, "may_send", json_boolean(settings->peer_count && call->who.role & senders));
    call_respond(call, 200, session);
}

void sessions_show(struct call *call)
{
    json_auto_t *args = call_read(call, NULL, NULL);
    if (args)
        respond_with_session(call);
}

static int64_t session_length(const struct call *call)
{
    return call->who.is_user ? running_settings()->session_hours * HOUR : DEVICE_SESSION;
}

/* A person who signs in is that person on every page. */
static void logged_in(struct call *call, int status, json_t *body)
{
    (void)status;
    (void)body;
    if (call->who.is_user)
        cookies_drop_pages(call);
    cookies_set(call, call->who.is_user ? NULL : cookies_page(call), json_text(call->kept, "cookie"),
                session_length(call));
    respond_with_session(call);
}

void sessions_start(struct call *call)
{
    struct hex256 cookie = secret_random();
    json_auto_t *session =
        json_pack("{ss ss}", "cookie_digest", secret_digest_text(cookie.text).text, "expires_at",
                  clock_format(call->received_at + session_length(call)).text);
    auto_free char *address = http_client_address(call->http);
    json_set_text(session, "address", address);
    json_set_text(call->kept, "cookie", cookie.text);
    call->finish = logged_in;
    call->finishes_spooled = true;
    call->unkeyed = true; /* a repeat needs a session of its own, since no cookie is stored */
    call_command(call, "start_session", session);
}

static void check_password(struct call *call)
{
    const char *user = json_text(call->kept, "user_key");
    auto_free char *hash = live_password_hash(user, &call->who);
    if (!password_matches(json_text(call->kept, "password"), hash)) {
        failures_note(call);
        call_refuse(call, "unauthenticated", "The user name or the password is wrong.");
        return;
    }
    guesses_forget(call, user);
    sessions_start(call);
}

void sessions_login(struct call *call)
{
    static const struct member members[] = {
        {"token", read_text}, {"user", read_label}, {"password", read_text}, {0}};
    call->kept = auth_check_origin(call) ? call_read(call, NULL, members) : NULL;
    if (!call->kept)
        return;
    const char *user = json_text(call->kept, "user_key"), *token = json_text(call->kept, "token");
    bool token_alone = token && json_object_size(call->kept) == 1;
    bool password_alone = !token && user && json_text(call->kept, "password");
    if (!token_alone && !password_alone) {
        call_refuse_member(call, "invalid", "", "must have either a token, or a user and a password");
    } else if (token) {
        auto_free char *trimmed = text_trim(token);
        struct hex256 digest = secret_digest_text(trimmed);
        if (live_is_loaded() && !live_credential(&digest, NULL))
            failures_note(call);
        if (auth_identify(call, trimmed))
            sessions_start(call);
    } else if (!live_is_current()) {
        call_refuse_away(call);
    } else if (guesses_allow(call, user)) {
        slow_run(call, check_password);
    }
}

static void logged_out(struct call *call, int status, json_t *body)
{
    (void)status;
    if (cookies_page(call))
        cookies_set(call, cookies_page(call), "", 0);
    cookies_set(call, NULL, "", 0);
    call_respond(call, 204, body);
}

/* Both of the cookies that could serve this page end, or it would just be signed in as someone else. */
void sessions_logout(struct call *call)
{
    json_auto_t *args = call_read(call, NULL, NULL);
    if (!args)
        return;
    const char *cookies[] = {cookies_get(call, cookies_page(call)), cookies_get(call, NULL)};
    json_t *digests = json_list(args, "cookie_digests");
    for (size_t i = 0; i < COUNT(cookies); i++) {
        struct hex256 digest = secret_digest_text(cookies[i] ? cookies[i] : "");
        if (live_credential(&digest, NULL))
            json_array_append_new(digests, json_string(digest.text));
    }
    call->finish = logged_out;
    call->finishes_spooled = true;
    call_command(call, "end_session", args);
}
