/* What happens to a patient after the first word of them. */
#include "api/details.h"
#include "api/routes/handlers.h"
#include "api/routes/intake.h"
#include "api/running.h"
#include "api/values.h"
#include "domain/vocabulary.h"

static const struct member change_members[] = {
    {"triage", read_colour},
    {"field_triage", read_colour, REMOVABLE},
    {"tag", read_tag},
    {"wrong_tag", read_any_tag},
    INCIDENT_MEMBER,
    {"location", read_text, REMOVABLE},
    {"acknowledged", read_boolean},
    {"handed_over", read_boolean},
    {"do_not_disclose", read_boolean},
    {"trip", read_text, REMOVABLE},
    {"not_aboard", read_boolean},
    {"unit", read_label, REMOVABLE},
    {"agency", read_text, REMOVABLE},
    {"mode", read_word, REMOVABLE, .words = MODES},
    {"code", read_integer, REMOVABLE, 1, 3},
    {"eta", read_eta, REMOVABLE},
    ETA_MINUTES_MEMBER,
    AT_MEMBER,
    MORE(detail_members),
};

void journey_change(struct call *call)
{
    json_auto_t *args = call_read(call, NULL, change_members);
    if (!args)
        return;
    if (json_flag(args, "not_aboard")) {
        call_refuse_member(call, "invalid", "/not_aboard",
                           "can only be false. To say that someone was not aboard, empty their trip");
        return;
    }
    details_flatten(args, true);
    details_settle_eta(args, call->received_at);
    call_command(call, "change_patient", args);
}

void journey_divert(struct call *call)
{
    static const struct member members[] = {
        {"to", read_text, REQUIRED}, {"ordered_by", read_text}, AT_MEMBER, {0}};
    json_auto_t *args = call_read(call, NULL, members);
    if (args && intake_check_authority(call, args))
        call_command(call, "divert", args);
}

void journey_cancel(struct call *call)
{
    static const struct member members[] = {{"reason", read_text}, AT_MEMBER, {0}};
    call_pass_command(call, "cancel", members);
}

/* Checked here and not in SQL, since a departure that waits in the spool must not be refused later. */
static void transfer(struct call *call, json_t *args)
{
    if (!json_text_is(args, "outcome", "transferred")) {
        call_refuse_member(call, "invalid", "/notify_hospital", "is only for the outcome \"transferred\"");
    } else if (!settings_peer(running_settings(), json_text(args, "notify_hospital"))) {
        call_refuse_member(call, "invalid", "/notify_hospital",
                           "must be the id of another hospital of the region, as /v1/region lists them");
    } else {
        details_settle_eta(args, call->received_at);
        call_command(call, "transfer", args);
    }
}

void journey_depart(struct call *call)
{
    static const struct member members[] = {
        {"outcome", read_word, REQUIRED, .words = OUTCOMES},
        {"to", read_text},
        {"notify_hospital", read_text},
        {"unit", read_label},
        {"eta", read_time},
        ETA_MINUTES_MEMBER,
        AT_MEMBER,
        {0},
    };
    json_auto_t *args = call_read(call, NULL, members);
    if (json_text(args, "notify_hospital"))
        transfer(call, args);
    else if (json_text(args, "unit") || json_text(args, "eta") || json_object_get(args, "eta_minutes"))
        call_refuse_member(call, "invalid", "/notify_hospital", "is required with a unit or an ETA");
    else if (args)
        call_command(call, "depart", args);
}

void journey_merge(struct call *call)
{
    static const struct member members[] = {{"into", read_text, REQUIRED}, AT_MEMBER, {0}};
    call_pass_command(call, "merge_patient", members);
}

void journey_keep_apart(struct call *call)
{
    static const struct member members[] = {
        {"from", read_text, REQUIRED}, {"apart", read_boolean}, AT_MEMBER, {0}};
    call_pass_command(call, "keep_apart", members);
}

void journey_undo(struct call *call)
{
    static const char *const steps[] = {"arrival", "diversion", "cancellation", "departure", "merge",
                                        "join",    NULL};
    static const struct member members[] = {{"of", read_word, .words = steps}, AT_MEMBER, {0}};
    call_pass_command(call, "undo", members);
}
