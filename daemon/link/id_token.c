#include "link/id_token.h"

#include "base/clock.h"
#include "base/memory.h"

#include <cjose/cjose.h>
#include <openssl/err.h>
#include <openssl/sha.h>
#include <string.h>

enum {
    LEEWAY = 120, /* seconds by which the provider's clock may differ */
    SMALLEST_RSA = 2048,
    LONGEST_SUBJECT = 255,
};

/* Asymmetric ones only: with an HMAC, whoever knows the client secret, or a public key, could sign. */
static const struct algorithm {
    const char *name, *key_type, *curve;
} algorithms[] = {
    {"RS256", "RSA"},         {"RS384", "RSA"},         {"RS512", "RSA"},
    {"PS256", "RSA"},         {"PS384", "RSA"},         {"PS512", "RSA"},
    {"ES256", "EC", "P-256"}, {"ES384", "EC", "P-384"}, {"ES512", "EC", "P-521"},
};

static const struct algorithm *algorithm_of(const json_t *header)
{
    for (size_t i = 0; i < COUNT(algorithms); i++)
        if (json_text_is(header, "alg", algorithms[i].name))
            return &algorithms[i];
    return NULL;
}

static bool is_absent_or(const json_t *object, const char *name, const char *expected)
{
    return !json_object_get(object, name) || json_text_is(object, name, expected);
}

/* NULL unless this JWK is meant for that algorithm, and strong enough. */
static cjose_jwk_t *import_key(const json_t *key, const struct algorithm *algorithm)
{
    if (!json_text_is(key, "kty", algorithm->key_type) || !is_absent_or(key, "use", "sig") ||
        !is_absent_or(key, "alg", algorithm->name) ||
        (algorithm->curve && !json_text_is(key, "crv", algorithm->curve)))
        return NULL;
    json_auto_t *public_half =
        algorithm->curve
            ? json_pack("{ss ss ss ss}", "kty", "EC", "crv", algorithm->curve, "x", json_text(key, "x"), "y",
                        json_text(key, "y"))
            : json_pack("{ss ss ss}", "kty", "RSA", "n", json_text(key, "n"), "e", json_text(key, "e"));
    auto_free char *text = public_half ? json_write(public_half) : NULL;
    cjose_jwk_t *imported = text ? cjose_jwk_import(text, strlen(text), NULL) : NULL;
    if (!imported || algorithm->curve || cjose_jwk_get_keysize(imported, NULL) >= SMALLEST_RSA)
        return imported;
    cjose_jwk_release(imported);
    return NULL;
}

bool id_token_has_key(const json_t *keys)
{
    size_t i;
    json_t *key;
    json_array_foreach (json_object_get(keys, "keys"), i, key)
        for (size_t j = 0; j < COUNT(algorithms); j++) {
            cjose_jwk_t *imported = import_key(key, &algorithms[j]);
            if (imported) {
                cjose_jwk_release(imported);
                return true;
            }
        }
    return false;
}

/* A key that the token brings along or points to is never used. */
static const char *signature_fault(cjose_jws_t *token, const json_t *keys)
{
    const json_t *header = (const json_t *)cjose_jws_get_protected(token);
    const struct algorithm *algorithm = algorithm_of(header);
    if (!algorithm)
        return "is not signed with an RS, PS or ES algorithm";
    if (json_object_get(header, "crit"))
        return "needs an extension that intaked does not have";
    const char *id = json_text(header, "kid");
    const char *fault = "is not signed with a key that the provider publishes, of 2048 bits or more for RSA";
    size_t i;
    json_t *key;
    json_array_foreach (json_object_get(keys, "keys"), i, key) {
        cjose_jwk_t *imported = !id || json_text_is(key, "kid", id) ? import_key(key, algorithm) : NULL;
        if (!imported)
            continue;
        bool verified = cjose_jws_verify(token, imported, NULL);
        cjose_jwk_release(imported);
        if (verified)
            return NULL;
        fault = "has a wrong signature";
    }
    return fault;
}

static bool is_for(const json_t *claims, const char *client_id)
{
    const json_t *audience = json_object_get(claims, "aud");
    json_auto_t *us = json_string(client_id);
    return (json_equal(audience, us) || json_contains(audience, us)) &&
           (json_array_size(audience) > 1 ? json_text_is(claims, "azp", client_id)
                                          : is_absent_or(claims, "azp", client_id));
}

static const char *claims_fault(const json_t *claims, const struct id_token_terms *terms)
{
    const json_t *expires = json_object_get(claims, "exp"), *issued = json_object_get(claims, "iat"),
                 *begins = json_object_get(claims, "nbf");
    const char *subject = json_text(claims, "sub");
    double now = (double)terms->now / SECOND;
    if (!json_text_is(claims, "iss", terms->issuer))
        return "is from another issuer";
    if (!is_for(claims, terms->client_id))
        return "is for another application";
    if (!json_text_is(claims, "nonce", terms->nonce))
        return "is from another sign-in";
    if (!json_is_number(expires) || !json_is_number(issued) || (begins && !json_is_number(begins)))
        return "does not say when it is valid";
    if (json_number_value(expires) + LEEWAY <= now)
        return "has expired, or a clock is wrong";
    if (json_number_value(issued) - LEEWAY > now || json_number_value(begins) - LEEWAY > now)
        return "is not valid yet, or a clock is wrong";
    return subject && *subject && strlen(subject) <= LONGEST_SUBJECT ? NULL : "names nobody";
}

/* Read strictly: mending a subject, or choosing between two, could make one person into another. */
static json_t *payload_of(const cjose_jws_t *token)
{
    uint8_t *bytes;
    size_t length;
    return cjose_jws_get_plaintext(token, &bytes, &length, NULL)
               ? json_loadb((const char *)bytes, length, JSON_REJECT_DUPLICATES | JSON_DECODE_INT_AS_REAL,
                            NULL)
               : NULL;
}

json_t *id_token_claims(const char *token, const struct id_token_terms *terms, const char **fault)
{
    cjose_jws_t *parsed = cjose_jws_import(token, strlen(token), NULL);
    *fault = parsed ? signature_fault(parsed, terms->keys)
                    : "is encrypted, damaged, or not signed with an RS, PS or ES algorithm";
    json_auto_t *claims = *fault ? NULL : payload_of(parsed);
    if (parsed)
        cjose_jws_release(parsed);
    ERR_clear_error(); /* or this thread's next TLS connection would take cjose's errors for its own */
    if (!*fault)
        *fault = json_is_object(claims) ? claims_fault(claims, terms) : "can't be read";
    return *fault ? NULL : json_incref(claims);
}

char *id_token_challenge(const char *verifier)
{
    unsigned char digest[SHA256_DIGEST_LENGTH];
    SHA256((const unsigned char *)verifier, strlen(verifier), digest);
    char *text = NULL;
    size_t length;
    if (!cjose_base64url_encode(digest, sizeof digest, &text, &length, NULL))
        abort(); /* out of memory */
    return text;
}
