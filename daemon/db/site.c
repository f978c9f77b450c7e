#include "db/site.h"

#include "base/json.h"
#include "base/memory.h"

static json_t *hospital_json(const struct hospital *hospital)
{
    return json_pack("{ss ss sb so}", "id", hospital->id, "name", hospital->name, "trauma_center",
                     hospital->trauma_center, "capabilities", json_words(hospital->capabilities));
}

static void add_peer(json_t *channels, const struct peer *peer, const struct plan *plan)
{
    json_t *facts = hospital_json(&peer->hospital);
    json_object_set_new(facts, "radio", json_boolean(!peer->url));
    json_object_set_new(facts, "preset", places_json(peer->hospital.preset));
    json_object_set_new(facts, "precommitment",
                        plan->has_precommitment
                            ? places_json(plan_precommitment(plan, peer->hospital.trauma_center))
                            : json_null());
    auto_free char *name = xformat("peer.%s", peer->hospital.id);
    json_object_set_new(channels, name, facts);
}

char *site_json(const struct settings *settings)
{
    json_auto_t *site = json_pack("{so so si si}", "hospital", hospital_json(&settings->hospital), "preset",
                                  places_json(settings->hospital.preset), "stale_minutes",
                                  settings->stale_minutes, "pediatric_under", settings->pediatric_under);
    json_set_text(json_child(site, "hospital"), "time_zone", settings->time_zone);
    json_t *channels = json_child(site, "channels");
    for (size_t i = 0; i < settings->peer_count; i++)
        add_peer(channels, &settings->peers[i], &settings->plan);
    for (const struct webhook *webhook = settings->webhooks;
         webhook < settings->webhooks + settings->webhook_count; webhook++) {
        auto_free char *name = xformat("webhook.%s", webhook->name);
        json_object_set_new(channels, name,
                            json_pack("{so so so sb}", "events", json_words(webhook->events), "triage",
                                      json_words(webhook->colours), "alerts", json_words(webhook->alerts),
                                      "drills", webhook->drills));
    }
    if (settings->hl7.send_to)
        json_object_set_new(channels, "hl7", json_pack("{sb}", "drills", settings->hl7.send_drills));
    return json_write(site);
}
