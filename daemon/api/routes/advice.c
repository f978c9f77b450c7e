/* POST /v1/region/advice: gathers the incident and the hospitals for domain/advice.h. */
#include "domain/advice.h"

#include "api/details.h"
#include "api/routes/handlers.h"
#include "api/routes/plan_view.h"
#include "api/routes/region.h"
#include "api/running.h"
#include "api/values.h"
#include "base/memory.h"
#include "base/text.h"

#include <stdlib.h>
#include <string.h>

static char *read_patients(const struct member *member, json_t *value, json_t *out, struct reading *reading)
{
    static const struct member members[] = {{"tag", read_any_tag},
                                            {"triage", read_colour},
                                            {"hospital", read_text},
                                            {"load", read_text},
                                            MORE(detail_members)};
    if (!json_array_size(value) || json_array_size(value) > MAX_PATIENTS)
        return xformat("must be a list of 1 to %d patients", MAX_PATIENTS);
    struct reading list = *reading;
    list.pointer = "/patients";
    size_t i;
    json_t *patient;
    json_array_foreach (value, i, patient) {
        auto_free char *index = xformat("%zu", i);
        if (!json_is_object(patient))
            reading_fault(&list, index, "must be an object");
        json_array_append_new(json_list(out, member->name),
                              members_read_at(members, patient, &list, index, NULL));
    }
    return NULL;
}

static unsigned needs_in(const json_t *words)
{
    unsigned needs = 0;
    for (size_t i = 0; i < json_array_size(words); i++)
        needs |= need_bit(json_string_value(json_array_get(words, i)));
    return needs;
}

static struct receiver receiver_of(const json_t *hospital)
{
    const json_t *capacity = json_object_get(hospital, "capacity"),
                 *facts = json_object_get(capacity, "hospital");
    struct receiver receiver = {
        .name = json_text(hospital, "name"),
        .trauma_center = json_flag(facts, "trauma_center"),
        .closed = json_text_is(capacity, "status", "closed"),
        .unheard = json_flag(capacity, "degraded") || json_flag(hospital, "precommitted") ||
                   !(json_flag(hospital, "reachable") || json_text_is(hospital, "known_from", "radio")),
        .capabilities = needs_in(json_object_get(facts, "capabilities")),
    };
    const char *service;
    json_t *state;
    json_object_foreach (json_object_get(capacity, "services"), service, state)
        if (json_text_is(json_object_get(capacity, "services"), service, "down"))
            receiver.down |= need_bit(service);
    for (enum colour colour = RED; colour <= GREEN; colour++) {
        receiver.offered.of[colour] =
            (int)json_int(json_object_get(capacity, colour_name(colour)), "offered");
        receiver.committed.of[colour] =
            (int)json_int(json_object_get(capacity, colour_name(colour)), "committed");
    }
    return receiver;
}

static int index_of(const json_t *hospitals, const char *id)
{
    for (size_t i = 0; id && i < json_array_size(hospitals); i++)
        if (json_text_is(json_array_get(hospitals, i), "id", id))
            return (int)i;
    return -1;
}

/* `families` says where each has gone so far. */
static struct casualty casualty_of(const json_t *patient, json_t *families, const json_t *hospitals)
{
    struct casualty casualty = {UNKNOWN,
                                (int)json_int(patient, "trauma_step"),
                                (int)json_int(patient, "gcs"),
                                needs_in(json_object_get(patient, "needs")),
                                json_text(patient, "family"),
                                -1,
                                .load = json_text(patient, "load")};
    if (json_text(patient, "triage"))
        colour_parse(json_text(patient, "triage"), &casualty.colour);
    if (json_flag(patient, "contaminated"))
        casualty.needs |= need_bit("decon");
    const char *family;
    json_t *id;
    json_object_foreach (families, family, id)
        if (casualty.family && !strcasecmp(family, casualty.family))
            casualty.relatives_at = index_of(hospitals, json_string_value(id));
    return casualty;
}

/* Those asked about count toward the level. As far as they can be, they are taken to be those on the scene's
 * list. */
static int rank_with(json_t *incident, const struct casualty *patients, size_t count)
{
    json_t *scene = json_child(json_child(incident, "counts"), "scene");
    int64_t red = 0, unlisted = (int64_t)count - json_int(scene, "waiting");
    for (size_t i = 0; i < count; i++)
        red += patients[i].colour == RED;
    if (red > json_int(scene, "red"))
        json_object_set_new(scene, "red", json_integer(red));
    if (unlisted > 0)
        json_object_set_new(scene, "patients", json_integer(json_int(scene, "patients") + unlisted));
    return plan_view_add(incident);
}

static void respond_with_advice(struct call *call, int status, json_t *region)
{
    const json_t *hospitals = json_object_get(region, "hospitals"),
                 *listed = json_object_get(call->kept, "patients");
    json_t *subject = json_object_get(call->kept, "subject");
    size_t count = json_array_size(listed), hospital_count = json_array_size(hospitals);
    auto_free struct receiver *receivers = xalloc(hospital_count * sizeof *receivers);
    auto_free struct casualty *patients = xalloc(count * sizeof *patients);
    auto_free struct assignment *assignments = xalloc(count * sizeof *assignments);
    for (size_t i = 0; i < hospital_count; i++)
        receivers[i] = receiver_of(json_array_get(hospitals, i));
    for (size_t i = 0; i < count; i++) {
        const json_t *patient = json_array_get(listed, i);
        int chosen = index_of(hospitals, json_text(patient, "hospital"));
        patients[i] = casualty_of(patient, json_object_get(subject, "families"), hospitals);
        patients[i].chosen = chosen < 0 ? NULL : &receivers[chosen];
        if (chosen < 0 && json_text(patient, "hospital")) {
            auto_free char *pointer = xformat("/patients/%zu/hospital", i);
            call_refuse_member(call, "invalid", pointer, "must be the id of a hospital of the region");
            return;
        }
    }
    json_t *incident = json_child(subject, "incident");
    advise(advice_table(&running_settings()->plan, rank_with(incident, patients, count)), patients, count,
           receivers, hospital_count, assignments);

    json_auto_t *answer = json_pack("{sO sO}", "plan_level", json_object_get(incident, "plan_level"),
                                    "ambulances_needed", json_object_get(incident, "ambulances_needed"));
    for (const struct assignment *each = assignments; each < assignments + count; each++) {
        json_array_append_new(json_list(answer, "assignments"),
                              json_pack("{ss ss sb}", "hospital",
                                        json_text(json_array_get(hospitals, each->hospital), "id"), "reason",
                                        each->reason, "over_capacity", each->over_capacity));
        free(each->reason);
    }
    call_respond(call, status, answer);
}

static void ask_hospitals(struct call *call, int status, json_t *subject)
{
    (void)status;
    if (json_is_null(json_object_get(subject, "incident")))
        json_object_del(subject, "incident");
    json_object_set_new(call->kept, "subject", json_deep_copy(subject));
    json_object_set(call->kept, "drill", json_object_get(subject, "drill"));
    call->finish = respond_with_advice;
    region_query(call, "region", NULL);
}

void advice_give(struct call *call)
{
    static const struct member members[] = {
        INCIDENT_MEMBER, DRILL_MEMBER, {"patients", read_patients, REQUIRED}, {0}};
    call->finish = ask_hospitals;
    if ((call->kept = call_read(call, drill_only, members)))
        call_query(call, "region_subject", call->kept);
}
