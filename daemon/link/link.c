#include "link/link.h"

#include "link/outbox.h"
#include "link/peer_letters.h"
#include "link/survey.h"

#include <curl/curl.h>

void link_start(const struct settings *settings)
{
    curl_global_init(CURL_GLOBAL_DEFAULT);
    survey_start(settings);
    outbox_start(settings);
    for (const struct peer *peer = settings->peers; peer < settings->peers + settings->peer_count; peer++)
        if (peer->url)
            outbox_open(&PEER_CARRIER, peer->hospital.id, peer);
}

void link_changed(void)
{
    outbox_wake();
}

void link_stop(void)
{
    survey_stop();
    outbox_stop();
    curl_global_cleanup();
}
