/* Finding a tag, or an incident's patients, anywhere in the region. */
#include "api/routes/handlers.h"
#include "api/routes/region.h"
#include "api/running.h"
#include "api/values.h"
#include "base/memory.h"

#include <string.h>

static void add_matches(json_t *matches, const char *hospital, const json_t *patients)
{
    for (size_t i = 0; i < json_array_size(patients); i++) {
        const json_t *patient = json_array_get(patients, i);
        json_array_append_new(
            matches, json_pack("{ss ss? ss? ss? sb}", "hospital", hospital, "tag", json_text(patient, "tag"),
                               "status", json_text(patient, "status"), "triage", json_text(patient, "triage"),
                               "from_log", json_flag(patient, "from_log")));
    }
}

static const json_t *answer_of(const json_t *heard, const char *peer, const char *name)
{
    const json_t *answers = json_object_get(heard, peer);
    return json_flag(answers, "reachable") ? json_object_get(answers, name) : NULL;
}

/* Of a hospital that can't be asked, the transport log knows who was sent there. */
static void respond_with_matches(void *context, json_t *heard)
{
    struct call *call = context;
    const struct settings *settings = running_settings();
    json_auto_t *answer = json_pack("{s[] s[] s[] s[]}", "matches", "unreachable", "sent", "incomplete");
    add_matches(json_list(answer, "matches"), settings->hospital.id, json_object_get(call->kept, "here"));
    for (const struct peer *peer = settings->peers; peer < settings->peers + settings->peer_count; peer++) {
        const char *id = peer->hospital.id;
        const json_t *found = answer_of(heard, id, "found");
        const json_t *logged = json_object_get(json_object_get(call->kept, "logged"), id);
        add_matches(json_list(answer, found || !peer->url ? "matches" : "sent"), id,
                    found ? json_object_get(found, "patients") : logged);
        if (!found && peer->url)
            json_array_append_new(json_list(answer, "unreachable"), json_string(id));
        if (!peer->url || json_text(found, "next"))
            json_array_append_new(json_list(answer, "incomplete"), json_string(id));
    }
    const char *destination;
    json_t *sent;
    json_object_foreach (json_object_get(call->kept, "logged"), destination, sent)
        if (!strncmp(destination, "other:", strlen("other:"))) /* typed in, and so in no setting */
            add_matches(json_list(answer, "matches"), destination, sent);
    call_respond(call, 200, answer);
}

static void ask_peers(struct call *call, int status, json_t *known)
{
    (void)status;
    auto_buffer struct buffer path = {0};
    buffer_format(&path, "/v1/patients?limit=1000&drill=%s", json_flag(known, "drill") ? "true" : "false");
    region_add_parameter(&path, "tag", json_text(call->kept, "tag"));
    region_add_parameter(&path, "incident", json_text(known, "name"));
    json_object_update_new(call->kept, json_deep_copy(known));
    /* A search's answer names no hospital, so each peer is also asked for its capacity, which does. */
    json_auto_t *questions = json_array();
    region_ask_all(questions, "capacity", "/v1/capacity", NULL);
    region_ask_all(questions, "found", path.data, NULL);
    survey_ask(questions, respond_with_matches, call);
}

void finding_by_tag(struct call *call)
{
    static const struct member query[] = {{"tag", read_any_tag}, INCIDENT_MEMBER, DRILL_MEMBER, {0}};
    if (!(call->kept = call_read(call, query, NULL)))
        return;
    call->finish = ask_peers;
    if (json_text(call->kept, "tag") || json_text(call->kept, "incident"))
        call_query(call, "region_patients", call->kept);
    else
        call_refuse_member(call, "invalid", "/tag", "is required, unless an incident is given");
}
