/* The list of patients at the scene, which all consoles share. Sending them is in transports.c. */
#include "api/details.h"
#include "api/routes/handlers.h"
#include "api/routes/intake.h"
#include "api/values.h"
#include "domain/vocabulary.h"

static const struct member entry_members[] = {
    {"id", read_text},
    {"patient", read_text},
    {"tag", read_tag},
    {"previous_tag", read_tag},
    {"triage", read_colour, .as = "field_triage"},
    {"outcome", read_word, .words = SCENE_OUTCOMES},
    {"removed", read_boolean},
    {"hospital", read_text},
    MORE(detail_members),
};

void scene_show(struct call *call)
{
    static const struct member query[] = {INCIDENT_MEMBER, DRILL_MEMBER, {0}};
    call_pass_query(call, "scene", query);
}

static void respond_with_listed(struct call *call, int status, json_t *listed)
{
    (void)status;
    call_respond(call, 201, listed);
}

static void read_listed(struct call *call, int status, json_t *answer)
{
    (void)status;
    call->finish = respond_with_listed;
    call_query(call, "listed_at_scene", answer);
}

/* As lenient as a notification: a detail that can't be read never costs the patient. */
void scene_list(struct call *call)
{
    static const struct member members[] = {
        INCIDENT_MEMBER,
        DRILL_MEMBER,
        AT_MEMBER,
        {"patients", intake_read_entries, .members = entry_members},
        {0},
    };
    json_auto_t *args = call_read_leniently(call, drill_only, members);
    if (!args)
        return;
    size_t count = json_array_size(json_object_get(args, "patients"));
    if (!count) {
        call_refuse_member(call, "no_patients", "/patients", "must list at least one patient");
    } else if (count > MAX_PATIENTS) {
        call_refuse(call, "too_many_patients", "A request lists at most %d patients. Send several.",
                    MAX_PATIENTS);
    } else {
        json_t *typed = json_object_get(call->body, "patients");
        json_object_set_new(args, "typed", json_pack(json_is_array(typed) ? "O" : "[O]", typed));
        call->finish = read_listed;
        call_command(call, "list_at_scene", args);
    }
}
