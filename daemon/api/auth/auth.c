#include "api/auth/auth.h"

#include "api/auth/cookies.h"
#include "base/memory.h"
#include "base/text.h"

#include <string.h>

bool auth_identify(struct call *call, const char *secret)
{
    call->secret_digest = secret_digest_text(secret);
    if (live_credential(&call->secret_digest, &call->who))
        return true;
    if (live_is_loaded())
        call_refuse(
            call, "unauthenticated",
            "This credential is unknown, expired or revoked. Sign in again, or ask an administrator for a "
            "new token.");
    else
        call_refuse_away(call);
    return false;
}

bool auth_check_origin(struct call *call)
{
    const char *origin = http_header(call->http, "Origin"), *host = http_header(call->http, "Host");
    const char *site = http_header(call->http, "Sec-Fetch-Site");
    auto_free char *own = xformat("https://%s", host ? host : "");
    if ((!origin || !strcasecmp(origin, own)) && (!site || !strcmp(site, "same-origin")))
        return true;
    call_refuse(call, "cross_origin",
                "This request came from another site's page. Use intaked's own pages, or a bearer token.");
    return false;
}

/* A form on another site can't send these types, even in a browser that sends no Origin. */
static bool check_cookie_write(struct call *call)
{
    const char *type = http_header(call->http, "Content-Type");
    if (!auth_check_origin(call))
        return false;
    if (!type || !strncasecmp(type, "application/json", 16) || !strcasecmp(type, "application/octet-stream"))
        return true;
    call_refuse(call, "cross_origin", "With a cookie, send Content-Type: application/json.");
    return false;
}

static char *shown_secret(struct call *call)
{
    const char *header = http_header(call->http, "Authorization");
    if (header)
        return strncasecmp(header, "Bearer ", 7) ? NULL : text_trim(header + 7);
    const char *cookie = cookies_get(call, cookies_page(call));
    struct hex256 digest = secret_digest_text(cookie ? cookie : "");
    if (!live_credential(&digest, NULL) && cookies_get(call, NULL))
        cookie = cookies_get(call, NULL);
    call->by_cookie = cookie != NULL;
    return cookie ? xstrdup(cookie) : NULL;
}

bool auth_admit(struct call *call, unsigned roles)
{
    auto_free char *secret = shown_secret(call);
    if (!secret) {
        call_refuse(call, "unauthenticated", "Send \"Authorization: Bearer TOKEN\", or sign in first.");
        return false;
    }
    const char *method = http_method(call->http);
    bool writes = strcmp(method, "GET") != 0 && strcmp(method, "HEAD") != 0;
    if (!auth_identify(call, secret) || (call->by_cookie && writes && !check_cookie_write(call)))
        return false;
    if (call->who.role & roles)
        return true;

    auto_buffer struct buffer allowed = {0};
    for (int i = 0; ROLES[i]; i++)
        if (roles & 1U << i)
            buffer_join(&allowed, ", ", ROLES[i]);
    call_refuse(call, "forbidden", "The role %s may not do this. Use a credential of one of these: %s.",
                role_name(call->who.role), buffer_text(&allowed));
    return false;
}
