/* What happens to a patient after the first word of them. */
#include "api/details.h"
#include "api/routes/handlers.h"
#include "api/routes/intake.h"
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

void journey_depart(struct call *call)
{
    static const struct member members[] = {
        {"outcome", read_word, REQUIRED, .words = OUTCOMES}, {"to", read_text}, AT_MEMBER, {0}};
    call_pass_command(call, "depart", members);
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
