#include "api/auth/flows.h"

#include "api/auth/cookies.h"
#include "base/clock.h"
#include "base/memory.h"

#include <inttypes.h>
#include <stdlib.h>

/* Time to find a phone for the second factor. window_sign_on_kept() must be longer. */
#define LIFETIME (15 * MINUTE)

/* Each flow has a cookie of its own, so that two tabs can sign in side by side. */
static char *cookie_for(const char *state)
{
    return xformat("sign-on.%.12s", secret_digest_text(state).text);
}

/* The secret begins with its time, which therefore can't be changed. */
static json_t *flow_of(const struct call *call, const char *secret)
{
    static const char *const parts[] = {"state", "nonce", "verifier"};
    json_t *flow = json_object();
    for (size_t i = 0; i < COUNT(parts); i++) {
        auto_free char *text = xformat("%s %s", parts[i], secret);
        json_set_text(flow, parts[i], secret_digest_text(text).text);
    }
    /* The cookie is this host's, so the browser must come back to it. The provider takes only the addresses
     * that are registered with it. */
    const char *host = http_header(call->http, "Host");
    json_t *address = json_sprintf("https://%s/signed-in", host ? host : "");
    json_object_set_new(flow, "redirect_uri", address ? address : json_string(""));
    return flow;
}

json_t *flows_begin(struct call *call)
{
    auto_free char *secret = xformat("%" PRId64 ".%s", call->received_at, secret_random().text);
    json_t *flow = flow_of(call, secret);
    auto_free char *cookie = cookie_for(json_text(flow, "state"));
    cookies_set(call, cookie, secret, LIFETIME);
    return flow;
}

json_t *flows_take(struct call *call, const char *state)
{
    auto_free char *cookie = cookie_for(state);
    const char *secret = cookies_get(call, cookie);
    if (!secret)
        return NULL;
    cookies_set(call, cookie, "", 0);
    json_auto_t *flow = flow_of(call, secret);
    int64_t began_at = strtoll(secret, NULL, 10);
    bool is_recent = began_at > call->received_at - LIFETIME && began_at < call->received_at + MINUTE;
    return is_recent && json_text_is(flow, "state", state) ? json_incref(flow) : NULL;
}
