/* The county plan itself. */
#include "api/routes/handlers.h"
#include "api/routes/plan_view.h"
#include "api/running.h"
#include "base/clock.h"
#include "base/memory.h"

static json_t *positive(int64_t number)
{
    return number > 0 ? json_integer(number) : json_null();
}

static json_t *level_named(const struct plan *plan, int rank)
{
    auto_free char *name = plan_level_name(plan, rank);
    return name ? json_string(name) : json_null();
}

static json_t *threshold_json(const struct threshold *from)
{
    return json_pack("{so so so so sb}", "patients", positive(from->patients), "units", positive(from->units),
                     "requested", positive(from->requested), "hospitals", positive(from->hospitals), "tags",
                     from->tags_in_use);
}

static json_t *level_json(const struct level *level)
{
    return json_pack("{ss so so}", "name", level->name, "from", threshold_json(&level->from), "ambulances",
                     positive(level->ambulances));
}

static json_t *hospital_json(const struct hospital *hospital)
{
    return json_pack("{ss ss sb so so}", "id", hospital->id, "name", hospital->name, "trauma_center",
                     hospital->trauma_center, "preset", places_json(hospital->preset), "capabilities",
                     json_words(hospital->capabilities));
}

static json_t *table_json(const struct plan *plan, const struct destinations *table)
{
    json_t *json = json_pack("{so so}", "from_level", level_named(plan, table->from_level), "trauma_priority",
                             json_words(table->trauma_priority));
    for (enum colour colour = RED; colour <= GREEN; colour++) {
        json_t *steps = json_array();
        for (int step = 0; step < TRAUMA_STEPS; step++)
            json_array_append_new(steps, json_string(DESTINATIONS[table->by_step[colour][step]]));
        json_object_set_new(json, colour_name(colour), steps);
    }
    return json;
}

static json_t *duty_json(const struct plan *plan, const struct duty *duty)
{
    return json_pack("{ss ss so so ss so so}", "id", duty->id, "text", duty->text, "from_level",
                     level_named(plan, duty->from_level), "from", threshold_json(&duty->from), "after",
                     duty->after_end ? "end" : "declaration", "within_minutes",
                     positive(duty->within.duration / MINUTE), "within_business_days",
                     positive(duty->within.business_days));
}

static json_t *position_json(const struct position *position)
{
    json_t *checklist = json_array();
    for (size_t i = 0; i < position->check_count; i++)
        json_array_append_new(
            checklist, json_pack("{ss ss}", "id", position->checks[i].id, "text", position->checks[i].text));
    return json_pack("{ss ss so}", "id", position->id, "title", position->title, "checklist", checklist);
}

void plan_show(struct call *call)
{
    json_auto_t *args = call_read(call, NULL, NULL);
    if (!args)
        return;
    const struct plan *plan = &running_settings()->plan;
    bool trauma_center = running_settings()->hospital.trauma_center;
    json_auto_t *json =
        json_pack("{ss? ss? ss sb si so? s{si si so}}", "id", plan->id, "title", plan->title, "level_word",
                  plan->level_word, "declared_levels", plan->declared_levels, "poll_deadline_seconds",
                  plan->poll_deadline_seconds, "precommitment",
                  plan->has_precommitment ? places_json(plan_precommitment(plan, trauma_center)) : NULL,
                  "ambulances", "base", plan->ambulances_base, "per_level", plan->ambulances_per_level,
                  "red_per_ambulance", positive(plan->red_per_ambulance));
    json_t *list = json_list(json, "levels");
    for (size_t i = 0; i < plan->level_count; i++)
        json_array_append_new(list, level_json(&plan->levels[i]));
    list = json_list(json, "roster");
    for (size_t i = 0; i < plan->roster_count; i++)
        json_array_append_new(list, hospital_json(&plan->roster[i]));
    list = json_list(json, "destinations");
    for (size_t i = 0; i < plan->table_count; i++)
        json_array_append_new(list, table_json(plan, &plan->tables[i]));
    list = json_list(json, "duties");
    for (size_t i = 0; i < plan->duty_count; i++)
        json_array_append_new(list, duty_json(plan, &plan->duties[i]));
    list = json_list(json, "positions");
    for (size_t i = 0; i < plan->position_count; i++)
        json_array_append_new(list, position_json(&plan->positions[i]));
    call_respond(call, 200, json);
}
