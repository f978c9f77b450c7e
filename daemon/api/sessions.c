#include "api/api.h"
#include "api/auth.h"
#include "api/routes.h"
#include "base/clock.h"
#include "base/memory.h"
#include "base/text.h"
#include "base/version.h"

#include <inttypes.h>

#define SESSION_LENGTH (365 * DAY) /* a wall display signs in once; its token's own expiry still holds */

static void set_cookie(struct call *call, const char *value, int64_t lifetime)
{
    auto_free char *name = auth_cookie_name();
    auto_free char *header = xformat("%s=%s; Max-Age=%" PRId64 "; Path=/; Secure; HttpOnly; SameSite=Strict",
                                     name, value, lifetime / SECOND);
    http_set_header(call->http, "Set-Cookie", header);
}

static void respond_with_session(struct call *call)
{
    const struct settings *settings = api_settings();
    json_auto_t *session = json_pack(
        "{ss ss ss s{ss ss ss} ss ss}", "id", call->who.id.text, "name", call->who.name, "role",
        role_name(call->who.role), "hospital", "id", settings->hospital.id, "name", settings->hospital.name,
        "time_zone", settings->time_zone, "now", clock_format(clock_now()).text, "version", INTAKED_VERSION);
    call_respond(call, 200, session);
}

void sessions_show(struct call *call)
{
    json_auto_t *args = call_read(call, NULL, NULL);
    if (args)
        respond_with_session(call);
}

static void logged_in(struct call *call, int status, json_t *body)
{
    (void)status;
    (void)body;
    set_cookie(call, json_string_value(call->kept), SESSION_LENGTH);
    respond_with_session(call);
}

void sessions_login(struct call *call)
{
    static const struct member members[] = {{"token", read_text, REQUIRED}, {0}};
    json_auto_t *args = auth_check_origin(call) ? call_read(call, NULL, members) : NULL;
    auto_free char *token = args ? text_trim(json_text(args, "token")) : NULL;
    if (!token || !auth_identify(call, token))
        return;
    struct hex256 cookie = secret_random();
    json_auto_t *session = json_pack("{ss ss}", "cookie_digest", secret_digest_text(cookie.text).text,
                                     "expires_at", clock_format(call->received_at + SESSION_LENGTH).text);
    call->kept = json_string(cookie.text);
    call->finish = logged_in;
    call->unkeyed = true; /* a repeat needs a session of its own, since no cookie is stored */
    call_command(call, "start_session", session);
}

static void logged_out(struct call *call, int status, json_t *body)
{
    set_cookie(call, "", 0);
    call_respond(call, status, body);
}

void sessions_logout(struct call *call)
{
    json_auto_t *args = call_read(call, NULL, NULL);
    if (!args)
        return;
    json_set_text(args, "cookie_digest", call->secret_digest.text);
    call->finish = logged_out;
    call_command(call, "end_session", args);
}
