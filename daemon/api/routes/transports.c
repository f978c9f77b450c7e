/* Sending patients to the region's hospitals, and the log of it. */
#include "api/details.h"
#include "api/routes/handlers.h"
#include "api/routes/intake.h"
#include "api/routes/sheets.h"
#include "api/values.h"
#include "api/waiting.h"
#include "base/memory.h"
#include "domain/vocabulary.h"

enum {
    WAIT_FOR_DELIVERY = 1500,
    LONGEST_DESTINATION = 100,
};

/* One of the first two is required, which SQL checks. */
static const struct member going_members[] = {
    {"hospital", read_text},
    {"destination", read_label, .max = LONGEST_DESTINATION},
    {"eta", read_eta},
    ETA_MINUTES_MEMBER,
    AT_MEMBER,
    {0},
};

/* The hospital's own warnings repeat ours once it has read the same body. */
static void respond_with_delivery(struct call *call, int status, json_t *delivery)
{
    (void)status;
    json_t *warnings = json_list(delivery, "warnings"), *ours;
    size_t i;
    json_array_foreach (json_object_get(call->kept, "warnings"), i, ours)
        if (!warning_is_among(ours, warnings))
            json_array_append_new(warnings, json_deep_copy(ours));
    bool undelivered = json_flag(delivery, "queued") || json_text_is(delivery, "state", "rejected");
    call_respond(call, undelivered ? 202 : 201, delivery);
}

static void read_delivery(struct call *call)
{
    call->finish = respond_with_delivery;
    call_query(call, "delivery", call->kept);
}

static void await_delivery(struct call *call, int status, json_t *answer)
{
    (void)status;
    waiting_for_letters(call, answer, WAIT_FOR_DELIVERY, read_delivery);
}

/* A hospital that runs release 0.1.0 would take "unknown" for a tag, and a bent tag for another. */
static void straighten_tags(json_t *patient)
{
    static const char *const names[] = {"tag", "previous_tag"};
    for (size_t i = 0; i < COUNT(names); i++) {
        const json_t *typed = json_object_get(patient, names[i]);
        auto_free char *tag = tag_in(typed);
        if (is_filler_tag(typed))
            json_object_del(patient, names[i]);
        else if (tag)
            json_set_text(patient, names[i], tag);
    }
}

/* The body is passed on as it came, so that the hospital keeps whatever can't be read. */
void transports_send(struct call *call)
{
    static const struct member members[] = {{"hospital", read_text}, MORE(notification_members)};
    json_auto_t *args = intake_read_notification(call, members);
    if (!args)
        return;
    if (!json_text(args, "hospital")) {
        call_refuse_member(call, "invalid", "/hospital", "is required: the id of a hospital of the region");
        return;
    }
    json_t *sent = json_deep_copy(call->body), *patients = json_object_get(sent, "patients");
    json_object_del(sent, "hospital");
    /* A trip's id means nothing at another hospital. */
    json_object_del(sent, "trip");
    json_object_del(args, "trip");
    if (json_is_object(patients))
        json_object_set_new(sent, "patients", json_pack("[O]", patients));
    patients = json_object_get(sent, "patients");
    for (size_t i = 0; i < json_array_size(patients); i++)
        straighten_tags(json_array_get(patients, i));
    json_object_set_new(args, "sent", sent);
    call->finish = await_delivery;
    call_command(call, "send", args);
}

void transports_send_load(struct call *call)
{
    static const struct member id = {"id", read_text};
    static const struct member members[] = {
        {"patients", read_words, REQUIRED, .members = &id},
        {"unit", read_label, REQUIRED},
        {"agency", read_text},
        {"mode", read_word, .words = MODES},
        {"code", read_integer, .min = 1, .max = 3},
        {"already_carried", read_integer, .max = INT32_MAX},
        MORE(going_members),
    };
    json_auto_t *args = call_read(call, NULL, members);
    if (!args)
        return;
    size_t count = json_array_size(json_object_get(args, "patients"));
    if (!count || count > MAX_PATIENTS) {
        auto_free char *detail = xformat("must list the ids of 1 to %d patients at the scene", MAX_PATIENTS);
        call_refuse_member(call, count ? "too_many_patients" : "no_patients", "/patients", detail);
        return;
    }
    details_settle_eta(args, call->received_at);
    call->finish = await_delivery;
    call_command(call, "send_load", args);
}

void transports_divert(struct call *call)
{
    static const struct member members[] = {{"ordered_by", read_text}, MORE(going_members)};
    json_auto_t *args = call_read(call, NULL, members);
    if (!args || !intake_check_authority(call, args))
        return;
    details_settle_eta(args, call->received_at);
    call->finish = await_delivery;
    call_command(call, "divert_transport", args);
}

void transports_cancel(struct call *call)
{
    static const struct member members[] = {{"reason", read_text}, AT_MEMBER, {0}};
    call->finish = await_delivery;
    call_pass_command(call, "cancel_transport", members);
}

void transports_show_delivery(struct call *call)
{
    call_pass_query(call, "delivery", NULL);
}

void transports_mark_radioed(struct call *call)
{
    static const struct member members[] = {{"radioed", read_boolean, REQUIRED}, AT_MEMBER, {0}};
    call_pass_command(call, "radioed", members);
}

void transports_list(struct call *call)
{
    static const char *const formats[] = {"json", "csv", "xlsx", "html", NULL};
    static const struct member query[] = {INCIDENT_MEMBER,
                                          DRILL_MEMBER,
                                          {"unit", read_label},
                                          {"transfers", read_boolean},
                                          {"format", read_word, .words = formats},
                                          {0}};
    if (!(call->kept = call_read(call, query, NULL)))
        return;
    bool as_sheet = asks_for_other_format(call->kept);
    json_set_text(call->kept, "form", "region-transport-log");
    call->finish = as_sheet ? sheets_respond : NULL;
    call_query(call, as_sheet ? "transport_sheet" : "transports", call->kept);
}

void transports_list_aboard(struct call *call)
{
    static const struct member query[] = {{"unit", read_label, REQUIRED}, DRILL_MEMBER, {0}};
    call_pass_query(call, "aboard", query);
}
