#include "link/oidc.h"

#include "base/clock.h"
#include "base/memory.h"
#include "base/text.h"
#include "link/claims.h"
#include "link/id_token.h"
#include "link/transfer.h"

#include <string.h>

enum {
    PATIENCE = 5 * SECOND, /* for each request */
    GROUPS_PER_CHECK = 20, /* Microsoft Graph's limit */
};

#define auto_talk __attribute__((cleanup(end_talk)))

struct talk {
    const struct oidc_settings *oidc;
    struct transfer transfer;
    json_t *metadata;
    struct provider_answer answer;
};

static void end_talk(struct talk *talk)
{
    transfer_free(&talk->transfer);
    json_decref(talk->metadata);
}

/* Takes `why`. */
static bool fail(struct talk *talk, enum provider_outcome outcome, char *why)
{
    free(talk->answer.why);
    talk->answer.outcome = outcome;
    talk->answer.why = why;
    return false;
}

/* Only OAuth's own words are ever quoted: anything else in a provider's error may be a secret. */
static const char *known_error(const json_t *answer)
{
    static const char *const errors[] = {"invalid_request",
                                         "invalid_client",
                                         "invalid_grant",
                                         "unauthorized_client",
                                         "unsupported_grant_type",
                                         "unsupported_response_type",
                                         "invalid_scope",
                                         "server_error",
                                         "temporarily_unavailable",
                                         "interaction_required",
                                         "login_required",
                                         "consent_required",
                                         NULL};
    int index = json_text(answer, "error") ? text_index(errors, json_text(answer, "error")) : -1;
    return index < 0 ? "an unknown error" : errors[index];
}

static void add_parameter(struct buffer *form, const char *name, const char *value)
{
    char *escaped = curl_easy_escape(NULL, value, 0);
    buffer_format(form, "%s%s=%s", form->length ? "&" : "", name, escaped);
    curl_free(escaped);
}

static bool is_printable(const char *text)
{
    const char *end = text;
    while (end && *end > ' ' && *end <= '~')
        end++;
    return end != text && !*end;
}

static bool is_https(const char *url)
{
    return is_printable(url) && !strncasecmp(url, "https://", 8) && !strchr(url, '#');
}

static void prepare(struct talk *talk, const char *method, const char *url, const char *json)
{
    transfer_prepare(&talk->transfer, method, url, talk->oidc->ca_path, json, PATIENCE);
    if (talk->oidc->proxy)
        transfer_use_proxy(&talk->transfer, talk->oidc->proxy);
    transfer_add_header(&talk->transfer, "Accept", "application/json");
}

/* The JSON object that a prepared request is answered with, or NULL. `what` names it, for people. */
static json_t *fetch(struct talk *talk, const char *what)
{
    CURLcode result = transfer_run(&talk->transfer);
    json_auto_t *body = json_parse(buffer_text(&talk->transfer.answer));
    if (transfer_status(&talk->transfer, result) == 200 && json_is_object(body))
        return json_incref(body);
    auto_free char *trouble = transfer_trouble(&talk->transfer, result);
    fail(talk, PROVIDER_UNAVAILABLE, xformat("The provider did not give %s. %s", what, trouble));
    return NULL;
}

static int length_without_slash(const char *url)
{
    size_t length = strlen(url);
    return (int)(length && url[length - 1] == '/' ? length - 1 : length);
}

static bool discover(struct talk *talk)
{
    const char *issuer = talk->oidc->issuer;
    int length = length_without_slash(issuer);
    auto_free char *url = xformat("%.*s/.well-known/openid-configuration", length, issuer);
    prepare(talk, "GET", url, NULL);
    if (!(talk->metadata = fetch(talk, "its configuration")))
        return false;
    const char *named = json_text(talk->metadata, "issuer");
    if (!named || length_without_slash(named) != length || strncmp(named, issuer, (size_t)length) != 0)
        return fail(talk, PROVIDER_UNAVAILABLE,
                    xstrdup("The provider's configuration names another issuer than [oidc] does."));
    static const char *const needed[] = {"authorization_endpoint", "token_endpoint", "jwks_uri"};
    for (size_t i = 0; i < COUNT(needed); i++)
        if (!is_https(json_text(talk->metadata, needed[i])))
            return fail(talk, PROVIDER_UNAVAILABLE,
                        xformat("The provider's configuration has no https address as %s.", needed[i]));
    return true;
}

static json_t *fetch_keys(struct talk *talk)
{
    prepare(talk, "GET", json_text(talk->metadata, "jwks_uri"), NULL);
    return fetch(talk, "its keys");
}

struct provider_answer oidc_check(const struct oidc_settings *oidc, const json_t *given)
{
    (void)given;
    auto_talk struct talk talk = {oidc};
    json_auto_t *keys = discover(&talk) ? fetch_keys(&talk) : NULL;
    if (keys && !id_token_has_key(keys))
        fail(&talk, PROVIDER_UNAVAILABLE,
             xstrdup("The provider publishes no RSA key of 2048 bits or more, and no EC key."));
    return talk.answer;
}

struct provider_answer oidc_begin(const struct oidc_settings *oidc, const json_t *given)
{
    auto_talk struct talk talk = {oidc};
    if (!discover(&talk))
        return talk.answer;
    auto_free char *challenge = id_token_challenge(json_text(given, "verifier"));
    auto_buffer struct buffer query = {0};
    add_parameter(&query, "response_type", "code");
    add_parameter(&query, "client_id", oidc->client_id);
    add_parameter(&query, "redirect_uri", json_text(given, "redirect_uri"));
    add_parameter(&query, "scope", oidc->scopes);
    add_parameter(&query, "state", json_text(given, "state"));
    add_parameter(&query, "nonce", json_text(given, "nonce"));
    add_parameter(&query, "code_challenge", challenge);
    add_parameter(&query, "code_challenge_method", "S256");
    if (json_flag(given, "ask_again"))
        add_parameter(&query, "prompt", "login");
    const char *endpoint = json_text(talk.metadata, "authorization_endpoint");
    talk.answer.body = json_pack("{ss++}", "url", endpoint, strchr(endpoint, '?') ? "&" : "?", query.data);
    return talk.answer;
}

/* HTTP Basic is the standard's default. Its two parts are form-encoded first (RFC 6749, 2.3.1). */
static void add_client_secret(struct talk *talk, struct buffer *form)
{
    const json_t *methods = json_object_get(talk->metadata, "token_endpoint_auth_methods_supported");
    json_auto_t *basic = json_string("client_secret_basic");
    if (json_array_size(methods) && !json_contains(methods, basic)) {
        add_parameter(form, "client_id", talk->oidc->client_id);
        add_parameter(form, "client_secret", talk->oidc->client_secret);
        return;
    }
    char *id = curl_easy_escape(NULL, talk->oidc->client_id, 0);
    char *secret = curl_easy_escape(NULL, talk->oidc->client_secret, 0);
    curl_easy_setopt(talk->transfer.curl, CURLOPT_USERNAME, id);
    curl_easy_setopt(talk->transfer.curl, CURLOPT_PASSWORD, secret);
    curl_free(id);
    curl_free(secret);
}

static json_t *redeem_code(struct talk *talk, const json_t *given)
{
    auto_buffer struct buffer form = {0};
    prepare(talk, "POST", json_text(talk->metadata, "token_endpoint"), NULL);
    add_parameter(&form, "grant_type", "authorization_code");
    add_parameter(&form, "code", json_text(given, "code"));
    add_parameter(&form, "redirect_uri", json_text(given, "redirect_uri"));
    add_parameter(&form, "code_verifier", json_text(given, "verifier"));
    add_client_secret(talk, &form);
    curl_easy_setopt(talk->transfer.curl, CURLOPT_COPYPOSTFIELDS, form.data);
    json_t *tokens = fetch(talk, "a token");
    int status = transfer_status(&talk->transfer, CURLE_OK);
    if (status != 400 && status != 401)
        return tokens;
    json_auto_t *refusal = json_parse(buffer_text(&talk->transfer.answer));
    if (json_text_is(refusal, "error", "invalid_grant"))
        fail(talk, PROVIDER_REFUSED, xstrdup("The provider says that it is too old, or was used already."));
    else if (status == 401 || json_text_is(refusal, "error", "invalid_client"))
        fail(talk, PROVIDER_REFUSES_CLIENT,
             xstrdup("The provider refuses intaked's client id or secret. The secret may have expired."));
    else
        fail(talk, PROVIDER_REFUSED, xformat("The provider gave no token, but %s.", known_error(refusal)));
    return NULL;
}

static json_t *verified_claims(struct talk *talk, const json_t *tokens, const char *nonce)
{
    json_auto_t *keys = fetch_keys(talk);
    if (!keys)
        return NULL;
    struct id_token_terms terms = {keys, json_text(talk->metadata, "issuer"), talk->oidc->client_id, nonce,
                                   clock_now()};
    const char *token = json_text(tokens, "id_token"), *fault = "is missing";
    json_t *claims = token ? id_token_claims(token, &terms, &fault) : NULL;
    if (!claims)
        fail(talk, PROVIDER_REFUSED, xformat("The provider's ID token %s.", fault));
    return claims;
}

/* With the access token. `body` may be NULL. */
static json_t *fetch_as_person(struct talk *talk, const json_t *tokens, const char *url, const json_t *body)
{
    const char *token = json_text(tokens, "access_token");
    if (!is_printable(token) || !is_https(url)) {
        fail(talk, PROVIDER_REFUSED,
             xstrdup("The provider gave no access token, or no https address, to ask for the groups."));
        return NULL;
    }
    auto_free char *text = body ? json_write(body) : NULL;
    auto_free char *credential = xformat("Bearer %s", token);
    prepare(talk, body ? "POST" : "GET", url, text);
    transfer_add_header(&talk->transfer, "Authorization", credential);
    return fetch(talk, "this person's details");
}

static json_t *fetch_userinfo(struct talk *talk, const json_t *tokens, const char *subject)
{
    const char *url = json_text(talk->metadata, "userinfo_endpoint");
    json_auto_t *details = url ? fetch_as_person(talk, tokens, url, NULL) : json_object();
    if (!url || !details || json_text_is(details, "sub", subject))
        return json_incref(details);
    fail(talk, PROVIDER_REFUSED, xstrdup("The provider's details are about someone else."));
    return NULL;
}

/* Which of the settings' groups the person is in. The address in the token is not followed: it may be that of
 * a retired API, and the access token should go only where the settings say. */
static json_t *fetch_overage(struct talk *talk, const json_t *tokens)
{
    const char *graph = talk->oidc->graph_url;
    json_auto_t *ids = claims_group_ids(talk->oidc), *groups = json_array();
    if (!graph || !json_array_size(ids)) {
        fail(talk, PROVIDER_REFUSED,
             xstrdup("This account has too many groups for the provider to list. Use app roles, or set "
                     "graph_url and name the groups by their object ids."));
        return NULL;
    }
    auto_free char *url = xformat("%.*s/me/checkMemberGroups", length_without_slash(graph), graph);
    for (size_t i = 0; i < json_array_size(ids);) {
        json_auto_t *question = json_object();
        for (size_t n = 0; n < GROUPS_PER_CHECK && i < json_array_size(ids); n++)
            json_array_append(json_list(question, "groupIds"), json_array_get(ids, i++));
        json_auto_t *answer = fetch_as_person(talk, tokens, url, question);
        if (!answer)
            return NULL;
        json_array_extend(groups, json_object_get(answer, "value"));
    }
    return json_incref(groups);
}

/* Okta's ID token may be a thin one, with the groups and the name only at the userinfo endpoint. */
static json_t *person_of(struct talk *talk, const json_t *tokens, const json_t *claims)
{
    const char *claim = talk->oidc->groups_claim, *subject = json_text(claims, "sub");
    json_auto_t *person = json_pack("{ss ss}", "issuer", json_text(claims, "iss"), "subject", subject);
    claims_add_names(person, claims);
    json_auto_t *overage = NULL, *details = NULL;
    const json_t *groups = claims_find(claims, claim);
    if (!groups && claims_have_overage(claims, claim) && !(groups = overage = fetch_overage(talk, tokens)))
        return NULL;
    if (!groups || !json_text(person, "name") || !json_text(person, "user"))
        details = fetch_userinfo(talk, tokens, subject);
    if (!groups && !details)
        return NULL;
    fail(talk, PROVIDER_ANSWERED, NULL); /* a name that could not be fetched keeps nobody out */
    claims_add_names(person, details);
    groups = groups ? groups : claims_find(details, claim);
    json_set_text(person, "role", claims_role(talk->oidc, groups));
    json_object_set_new(person, "has_groups", json_boolean(groups));
    return json_incref(person);
}

/* What the browser brought back. */
static bool has_code(struct talk *talk, const json_t *given)
{
    const char *issuer = json_text(given, "iss");
    if (issuer && !json_text_is(talk->metadata, "issuer", issuer))
        return fail(talk, PROVIDER_REFUSED, xstrdup("The answer came from another provider."));
    if (json_text_is(given, "error", "access_denied"))
        return fail(talk, PROVIDER_REFUSED,
                    xstrdup("It was canceled, or the provider does not let this account use intaked."));
    if (json_text(given, "error") || !json_text(given, "code"))
        return fail(talk, PROVIDER_REFUSED, xformat("The provider answered with %s.", known_error(given)));
    return true;
}

struct provider_answer oidc_finish(const struct oidc_settings *oidc, const json_t *given)
{
    auto_talk struct talk talk = {oidc};
    json_auto_t *tokens = discover(&talk) && has_code(&talk, given) ? redeem_code(&talk, given) : NULL;
    json_auto_t *claims = tokens ? verified_claims(&talk, tokens, json_text(given, "nonce")) : NULL;
    talk.answer.body = claims ? person_of(&talk, tokens, claims) : NULL;
    return talk.answer;
}
