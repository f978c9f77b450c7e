#include "config/links.h"

#include "base/memory.h"
#include "base/network.h"
#include "base/text.h"
#include "domain/alert.h"
#include "domain/vocabulary.h"

#include <openssl/evp.h>
#include <string.h>

const struct field peer_fields[] = {
    {"url", field_https_url, offsetof(struct peer, url)},
    {"ca_file", field_file, offsetof(struct peer, ca_path)},
    {"certificate", field_file, offsetof(struct peer, certificate_path)},
    {"key", field_file, offsetof(struct peer, key_path)},
    {"token_file", field_secret, offsetof(struct peer, token)},
    {"name", field_text, offsetof(struct peer, hospital.name)},
    {"trauma_center", field_boolean, offsetof(struct peer, hospital.trauma_center)},
    {"capabilities", field_words, offsetof(struct peer, hospital.capabilities), .words = NEEDS},
    {"preset", field_places, offsetof(struct peer, hospital.preset)},
    {0},
};

bool read_peer(struct settings *settings, const struct ini_section *section)
{
    static const char *const none[] = {NULL};
    struct ini_store *store = &settings->store;
    if (!strcasecmp(section->id, settings->hospital.id))
        return ini_fail(store, section->path, section->line,
                        "\"%s\" is this hospital, which needs no [peer] section", section->id);
    const struct hospital *listed = plan_hospital(&settings->plan, section->id);
    struct peer *peer = &settings->peers[settings->peer_count++];
    peer->hospital = listed ? *listed : (struct hospital){section->id, section->id, .capabilities = none};
    if (!fields_fill(store, section, peer_fields, peer, NULL, NULL))
        return false;
    if (!peer->url != !peer->token)
        return ini_fail(store, section->path, section->line,
                        "[peer.%s] needs both url and token_file, or neither if it answers by radio",
                        section->id);
    for (size_t length; peer->url && peer->url[(length = strlen(peer->url)) - 1] == '/';)
        peer->url = ini_keep(store, xstrndup(peer->url, length - 1));
    return true;
}

static bool is_event_pattern(const char *pattern)
{
    size_t length = strlen(pattern);
    bool family = length > 2 && !strcmp(pattern + length - 2, ".*");
    for (const char *const *type = EVENT_TYPES; *type; type++)
        if (family ? !strncmp(*type, pattern, length - 1) : !strcmp(*type, pattern))
            return true;
    return !strcmp(pattern, "*");
}

static char *field_events(const struct parsing *parsing)
{
    return fields_split(parsing, is_event_pattern)
               ? NULL
               : xstrdup("a list of event types, such as poll.opened, patient.* or *");
}

static const char *const colour_words[] = {"red", "yellow", "green", "gray", "black", "unknown", NULL};

const struct field webhook_fields[] = {
    {"url", field_url, offsetof(struct webhook, url), FIELD_REQUIRED},
    {"secret_file", field_secret, offsetof(struct webhook, secret), FIELD_REQUIRED},
    {"events", field_events, offsetof(struct webhook, events), FIELD_REQUIRED},
    {"triage", field_words, offsetof(struct webhook, colours), ",", .words = colour_words},
    {"alerts", field_words, offsetof(struct webhook, alerts), ",", .words = ALERTS},
    {"drills", field_boolean, offsetof(struct webhook, drills), "no"},
    {"ca_file", field_file, offsetof(struct webhook, ca_path)},
    {"proxy", field_url, offsetof(struct webhook, proxy)},
    {0},
};

/* After "whsec_" a secret is base64, as Standard Webhooks writes one. Any other is used as it is. */
bool read_webhook(struct settings *settings, const struct ini_section *section)
{
    struct ini_store *store = &settings->store;
    struct webhook *webhook = &settings->webhooks[settings->webhook_count++];
    webhook->name = section->id;
    if (!fields_fill(store, section, webhook_fields, webhook, NULL, NULL))
        return false;
    webhook->key = (const unsigned char *)webhook->secret;
    webhook->key_length = (int)strlen(webhook->secret);
    if (strncmp(webhook->secret, "whsec_", 6) != 0)
        return true;
    unsigned char *key = ini_keep(store, xalloc(strlen(webhook->secret)));
    int length = EVP_DecodeBlock(key, webhook->key + 6, webhook->key_length - 6);
    webhook->key_length = length - (int)strspn(webhook->secret + strcspn(webhook->secret, "="), "=");
    webhook->key = key;
    return webhook->key_length > 0 || ini_fail(store, section->path, ini_line(section, "secret_file"),
                                               "a secret that begins with whsec_ must go on in base64");
}

char *field_endpoint(const struct parsing *parsing)
{
    auto_free char *host = network_split(parsing->text, &(int){0});
    return host ? field_text(parsing) : xstrdup("a host and a port, such as 127.0.0.1:2575");
}

char *field_ranges(const struct parsing *parsing)
{
    return fields_split(parsing, network_is_range)
               ? NULL
               : xstrdup("a list of addresses or ranges, such as 10.1.2.3, 10.4.0.0/16");
}

bool settle_hl7(struct settings *settings, const struct ini_section *section)
{
    struct hl7_settings *hl7 = &settings->hl7;
    hl7->facility = hl7->facility ? hl7->facility : settings->hospital.id;
    /* Whoever names a certificate means TLS, and must not get plain text for want of one more line. */
    hl7->send_tls |= hl7->send_ca_path || hl7->send_certificate_path;
    return !hl7->send_certificate_path == !hl7->send_key_path ||
           ini_fail(&settings->store, section->path, section->line,
                    "[hl7] needs both send_certificate and send_key, or neither");
}
