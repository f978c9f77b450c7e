#include "api/routes.h"
#include "api/values.h"
#include "base/text.h"
#include "domain/start.h"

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

void triage_advise(struct call *call)
{
    json_auto_t *args = call_read(call, NULL, observation_members);
    if (!args)
        return;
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
    json_auto_t *answer = json_pack(
        "{ss? ss? ss? so?}", "method", seen.method ? methods[seen.method - START] : NULL, "triage",
        verdict.ask ? NULL : colour_name(verdict.colour), "reason", verdict.ask ? NULL : verdict.text, "next",
        verdict.ask ? json_pack("{ss ss}", "member", verdict.ask, "question", verdict.text) : NULL);
    call_respond(call, 200, answer);
}
