/* Single sign-on with OpenID Connect. The provider sends the browser back to the page /signed-in, which posts
 * what it brought: a request from our own page has our cookies, and one from the provider's would not. */
#include "api/routes/sign_on.h"

#include "api/auth/auth.h"
#include "api/auth/failures.h"
#include "api/auth/flows.h"
#include "api/routes/handlers.h"
#include "api/routes/sessions.h"
#include "api/running.h"
#include "base/memory.h"
#include "link/provider.h"

#include <stdlib.h>

struct identifying {
    struct call *call;
    void (*then)(struct call *call);
};

static const char *provider_name(void)
{
    const struct oidc_settings *oidc = &running_settings()->oidc;
    return oidc->issuer ? oidc->name : NULL;
}

static void ask(struct call *call, enum provider_step step, provider_done *done, void *context)
{
    auto_free char *address = http_client_address(call->http);
    provider_ask(step, call->kept, address, done, context);
}

void sign_on_show(struct call *call)
{
    json_auto_t *args = call_read(call, NULL, NULL),
                *answer = json_pack("{ss?}", "provider", provider_name());
    if (args)
        call_respond(call, 200, answer);
}

static void checked(void *call, const struct provider_answer *answer)
{
    json_auto_t *state = json_pack("{ss?}", "trouble", answer->why);
    call_respond(call, 200, state);
}

void sign_on_check(struct call *call)
{
    if (!(call->kept = call_read(call, NULL, NULL)))
        return;
    if (provider_name())
        ask(call, PROVIDER_CHECK, checked, call);
    else
        checked(call, &(struct provider_answer){0});
}

/* NULL, and the call is refused, unless a sign-on can go ahead. */
static json_t *read_sign_on(struct call *call, const struct member *members)
{
    json_auto_t *args = auth_check_origin(call) ? call_read(call, NULL, members) : NULL;
    if (args && !provider_name())
        call_refuse(call, "not_found", "Single sign-on is not set up here. Use a user name and a password.");
    else if (args && !live_is_current())
        call_refuse_away(call);
    else
        return json_incref(args);
    return NULL;
}

static void refuse_for_provider(struct call *call, const struct provider_answer *answer)
{
    if (answer->outcome == PROVIDER_BUSY)
        call_refuse(call, "busy", "%s Try again.", answer->why);
    else if (answer->outcome == PROVIDER_REFUSED)
        call_refuse(call, "sign_on_refused",
                    "The sign-in did not go through. %s Try again, and tell IT if it keeps happening.",
                    answer->why);
    else
        call_refuse(call, "provider_unavailable",
                    "Single sign-on is not working. Use a user name and a password, and tell IT: %s",
                    answer->why);
}

static void begun(void *call, const struct provider_answer *answer)
{
    if (answer->outcome == PROVIDER_ANSWERED)
        call_respond(call, 200, answer->body);
    else
        refuse_for_provider(call, answer);
}

void sign_on_begin(struct call *call)
{
    static const struct member members[] = {{"ask_again", read_boolean}, {0}};
    if (!(call->kept = read_sign_on(call, members)))
        return;
    json_object_update_new(call->kept, flows_begin(call));
    ask(call, PROVIDER_BEGIN, begun, call);
}

static void admitted(void *context, const struct db_answer *answer)
{
    auto_free struct identifying *identifying = context;
    struct call *call = identifying->call;
    json_auto_t *user = db_answer_json(answer);
    if (json_text(user, "id"))
        credential_from_json(&call->who, user);
    if (!user) {
        call_answer(call, answer);
    } else if (json_text(user, "refusal")) {
        failures_note_because(call, json_text(user, "reason"));
        call_refuse(call, "sign_on_refused", "%s", json_text(user, "refusal"));
    } else {
        identifying->then(call);
    }
}

static void identified(void *context, const struct provider_answer *answer)
{
    struct identifying *identifying = context;
    struct call *call = identifying->call;
    if (answer->outcome != PROVIDER_ANSWERED) {
        free(identifying);
        failures_note_because(call, answer->why);
        refuse_for_provider(call, answer);
        return;
    }
    json_auto_t *nobody = json_object();
    timeline_date(nobody, timeline_now(), live_seq());
    json_set_text(answer->body, "state", json_text(call->kept, "state"));
    db_command("admit_provider_user", nobody, answer->body, admitted, identifying);
}

void sign_on_identify(struct call *call, void (*then)(struct call *call))
{
    static const struct member members[] = {{"state", read_text, REQUIRED},
                                            {"code", read_text, .max = 16000},
                                            {"error", read_text},
                                            {"iss", read_text},
                                            {0}};
    if (!(call->kept = read_sign_on(call, members)))
        return;
    json_auto_t *flow = flows_take(call, json_text(call->kept, "state"));
    if (!flow) {
        failures_note_because(call, "This browser began no such single sign-on, or too long ago.");
        call_refuse(call, "sign_on_refused",
                    "This sign-in took too long, was used already, or began in another browser. Try again.");
        return;
    }
    json_object_update(call->kept, flow);
    struct identifying *identifying = xalloc(sizeof *identifying);
    *identifying = (struct identifying){call, then};
    ask(call, PROVIDER_FINISH, identified, identifying);
}

void sign_on_finish(struct call *call)
{
    sign_on_identify(call, sessions_start);
}
