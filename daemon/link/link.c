#include "link/link.h"

#include "link/carriers.h"
#include "link/follow.h"
#include "link/hl7_listener.h"
#include "link/names.h"
#include "link/outbox.h"
#include "link/provider.h"
#include "link/survey.h"

#include <curl/curl.h>

char *link_check(const struct settings *settings)
{
    return hl7_listener_check(settings);
}

static void watch_names(const struct settings *settings)
{
    for (const struct peer *peer = settings->peers; peer < settings->peers + settings->peer_count; peer++)
        if (peer->url)
            names_watch(peer->url);
    for (size_t i = 0; i < settings->webhook_count; i++)
        names_watch(settings->webhooks[i].proxy ? settings->webhooks[i].proxy : settings->webhooks[i].url);
    if (settings->hl7.send_to)
        names_watch(settings->hl7.send_to);
    if (settings->oidc.issuer)
        names_watch(settings->oidc.proxy ? settings->oidc.proxy : settings->oidc.issuer);
}

char *link_start(const struct settings *settings)
{
    curl_global_init(CURL_GLOBAL_DEFAULT);
    watch_names(settings);
    survey_start(settings);
    outbox_start(settings);
    provider_start(&settings->oidc);
    for (const struct peer *peer = settings->peers; peer < settings->peers + settings->peer_count; peer++)
        if (peer->url)
            outbox_open(&PEER_CARRIER, peer->hospital.id, peer);
    for (size_t i = 0; i < settings->webhook_count; i++)
        outbox_open(&WEBHOOK_CARRIER, settings->webhooks[i].name, &settings->webhooks[i]);
    if (settings->hl7.send_to)
        outbox_open(&HL7_CARRIER, NULL, &settings->hl7);
    follow_start(settings);
    return hl7_listener_start(settings);
}

void link_changed(void)
{
    outbox_wake();
    follow_wake();
}

void link_stop(void)
{
    hl7_listener_stop();
    follow_stop();
    survey_stop();
    outbox_stop();
    provider_stop();
    names_forget();
    curl_global_cleanup();
}
