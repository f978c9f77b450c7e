#include "api/routes/handlers.h"
#include "api/values.h"
#include "base/text.h"
#include "domain/start.h"

#include <string.h>

static const char *const methods[] = {"start", "jumpstart", NULL};

static const struct member observation_members[] = {
    {"age", read_age},
    {"method", read_word, .words = methods},
    {"walking", read_boolean},
    {"breathing", read_boolean},
    {"breathing_after_airway", read_boolean},
    {"breathing_after_rescue_breaths", read_boolean},
    {"respirations", read_integer, .max = 150},
    {"pulse", read_boolean},
    {"capillary_refill_seconds", read_number, .max = 60},
    {"follows_commands", read_boolean},
    {"responsiveness", read_word, .words = RESPONSES},
    {0},
};

static enum finding finding(const json_t *args, const char *name)
{
    return !json_object_get(args, name) ? NOT_CHECKED : json_flag(args, name) ? YES : NO;
}

static struct measure measure(const json_t *args, const char *name)
{
    const json_t *value = json_object_get(args, name);
    return (struct measure){json_is_number(value), json_number_value(value)};
}

static enum method method_of(const json_t *args)
{
    if (json_text(args, "method"))
        return START + text_index(methods, json_text(args, "method"));
    if (!json_text(args, "age"))
        return METHOD_NOT_CHOSEN;
    struct measure years = measure(args, "age_years");
    return start_method_for(
        &(struct age){years.taken, years.value, json_text_is(args, "age_group", "pediatric")});
}

static json_t *verdict_for(const json_t *args)
{
    const char *response = json_text(args, "responsiveness");
    struct observation seen = {
        .method = method_of(args),
        .walking = finding(args, "walking"),
        .breathing = finding(args, "breathing"),
        .breathing_after_airway = finding(args, "breathing_after_airway"),
        .breathing_after_rescue_breaths = finding(args, "breathing_after_rescue_breaths"),
        .pulse = finding(args, "pulse"),
        .follows_commands = finding(args, "follows_commands"),
        .respirations = measure(args, "respirations"),
        .capillary_refill_seconds = measure(args, "capillary_refill_seconds"),
        .responsiveness = response ? RESPONSE_ALERT + text_index(RESPONSES, response) : RESPONSE_NOT_CHECKED,
    };
    struct verdict verdict = start_triage(&seen);
    return json_pack(
        "{ss? ss? ss? so?}", "method", seen.method ? methods[seen.method - START] : NULL, "triage",
        verdict.ask ? NULL : colour_name(verdict.colour), "reason", verdict.ask ? NULL : verdict.text, "next",
        verdict.ask ? json_pack("{ss ss}", "member", verdict.ask, "question", verdict.text) : NULL);
}

void triage_advise(struct call *call)
{
    json_auto_t *args = call_read(call, NULL, observation_members);
    json_auto_t *verdict = args ? verdict_for(args) : NULL;
    if (verdict)
        call_respond(call, 200, verdict);
}

/* Each answer to a question: its label, the member that it sets, and a value that stands for it. */
static json_t *answers_to(const char *member, const json_t *args)
{
    if (!strcmp(member, "age"))
        return json_pack("[[sss][sss]]", "9 or older", "method", "start", "8 or younger", "method",
                         "jumpstart");
    if (!strcmp(member, "respirations") && method_of(args) == START)
        return json_pack("[[ssi][ssi]]", "30 or fewer", member, 30, "Over 30", member, 31);
    if (!strcmp(member, "respirations"))
        return json_pack("[[ssi][ssi][ssi]]", "Under 15", member, 14, "15 to 45", member, 15, "Over 45",
                         member, 46);
    if (!strcmp(member, "responsiveness"))
        return json_pack("[[sss][sss]]", "Alert, to voice, or properly to pain", member, "alert",
                         "Not at all, posturing, or wrongly to pain", member, "unresponsive");
    return json_pack("[[ssb][ssb]]", "Yes", member, true, "No", member, false);
}

static json_t *branch_from(json_t *args)
{
    json_auto_t *verdict = verdict_for(args);
    const json_t *next = json_object_get(verdict, "next");
    if (json_text(verdict, "triage"))
        return json_pack("{ss ss}", "triage", json_text(verdict, "triage"), "reason",
                         json_text(verdict, "reason"));
    json_t *branch = json_pack("{ss}", "question", json_text(next, "question")), *answer;
    json_auto_t *answers = answers_to(json_text(next, "member"), args);
    size_t i;
    json_array_foreach (answers, i, answer) {
        json_auto_t *further = json_copy(args);
        json_object_set(further, json_string_value(json_array_get(answer, 1)), json_array_get(answer, 2));
        json_array_append_new(
            json_list(branch, "answers"),
            json_pack("{sO so}", "label", json_array_get(answer, 0), "next", branch_from(further)));
    }
    return branch;
}

/* The same rules as one tree, for a page that must work with no signal. */
void triage_guide(struct call *call)
{
    json_auto_t *args = call_read(call, NULL, NULL);
    json_auto_t *tree = args ? branch_from(args) : NULL;
    if (tree)
        call_respond(call, 200, tree);
}
