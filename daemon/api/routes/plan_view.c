#include "api/routes/plan_view.h"

#include "api/running.h"
#include "base/clock.h"
#include "base/memory.h"

static int larger(int64_t a, int64_t b)
{
    return (int)(a > b ? a : b);
}

static struct extent extent_of(const json_t *incident)
{
    const json_t *estimate = json_object_get(incident, "estimate"),
                 *counts = json_object_get(incident, "counts"),
                 *elsewhere = json_object_get(counts, "elsewhere"), *scene = json_object_get(counts, "scene");
    int estimated =
        larger(json_int(estimate, "total"),
               json_int(estimate, "red") + json_int(estimate, "yellow") + json_int(estimate, "green"));
    return (struct extent){
        .patients = larger(estimated, json_int(counts, "patients") + json_int(elsewhere, "patients") +
                                          json_int(scene, "patients")),
        .red = larger(json_int(estimate, "red"), json_int(json_object_get(counts, "by_triage"), "red") +
                                                     json_int(elsewhere, "red") + json_int(scene, "red")),
        .units = (int)json_int(counts, "units"),
        .requested = (int)json_int(counts, "ambulances_requested"),
        .hospitals = 1 + larger(json_int(elsewhere, "hospitals"),
                                json_int(json_object_get(counts, "by_status"), "diverted") > 0),
        .tags_in_use = json_int(counts, "tagged") > 0,
    };
}

/* Where the other hospitals have been asked. */
static void widen_to_county(struct extent *extent, const json_t *county)
{
    extent->patients = larger(extent->patients, json_int(county, "patients"));
    extent->red = larger(extent->red, json_int(county, "red"));
    extent->hospitals = larger(extent->hospitals, json_int(county, "hospitals"));
}

/* Adds who ticked it and when, or nulls. Takes `key`. */
static json_t *with_tick(json_t *item, const json_t *incident, char *key)
{
    auto_free char *owned = key;
    const json_t *mark = json_object_get(json_object_get(incident, "marks"), owned);
    json_object_set_new(item, "done", json_boolean(mark));
    json_set_text(item, "done_by", json_text(mark, "by"));
    json_set_text(item, "done_at", json_text(mark, "at"));
    return item;
}

int64_t plan_view_end(const json_t *incident)
{
    return json_time(incident, json_text(incident, "all_clear_at") ? "all_clear_at" : "ended_at");
}

/* When a duty arose, or 0 if it hasn't. */
static int64_t duty_start(const struct duty *duty, const json_t *incident)
{
    if (json_text_is(incident, "status", "cancelled"))
        return 0;
    return duty->after_end ? plan_view_end(incident) : json_time(incident, "declared_at");
}

/* What was done stays listed, even if the level has since come down. */
static void add_duties(json_t *incident, const struct plan *plan, const struct extent *extent, int rank)
{
    json_t *duties = json_list(incident, "duties");
    for (const struct duty *duty = plan->duties; duty < plan->duties + plan->duty_count; duty++) {
        int64_t start = duty_start(duty, incident), deadline = start ? delay_end(&duty->within, start) : 0;
        json_auto_t *item = with_tick(json_pack("{ss ss ss?}", "id", duty->id, "text", duty->text, "due_at",
                                                deadline ? clock_format(deadline).text : NULL),
                                      incident, xformat(DUTY_MARK, duty->id));
        bool arises = start && duty_applies(duty, extent, rank) && (rank || !json_flag(incident, "built_in"));
        if (arises || json_flag(item, "done"))
            json_array_append(duties, item);
    }
}

/* Those that someone holds or has worked on. */
static void add_position(json_t *incident, const struct position *position)
{
    auto_free char *key = xformat(POSITION_MARK, position->id);
    const json_t *mark = json_object_get(json_object_get(incident, "marks"), key);
    json_auto_t *item = json_pack("{ss ss ss? ss? ss?}", "id", position->id, "title", position->title,
                                  "holder", json_text(mark, "value"), "since", json_text(mark, "at"),
                                  "assigned_by", json_text(mark, "by"));
    bool in_use = mark != NULL;
    json_t *checklist = json_list(item, "checklist");
    for (const struct check *check = position->checks; check < position->checks + position->check_count;
         check++) {
        json_t *line = with_tick(json_pack("{ss ss}", "id", check->id, "text", check->text), incident,
                                 xformat(CHECK_MARK, position->id, check->id));
        in_use = in_use || json_flag(line, "done");
        json_array_append_new(checklist, line);
    }
    if (in_use)
        json_array_append(json_list(incident, "positions"), item);
}

int plan_view_add(json_t *incident)
{
    const struct plan *plan = &running_settings()->plan;
    bool everyday = json_text_is(incident, "name", "Routine");
    struct extent extent = extent_of(incident);
    widen_to_county(&extent, json_object_get(incident, "county"));
    json_object_del(incident, "county");
    int declared = json_text(incident, "level") ? plan_rank_of(plan, json_text(incident, "level")) : 0;
    int rank = everyday ? 0 : plan_rank(plan, &extent, declared);
    int ambulances = everyday ? -1 : plan_ambulances(plan, &extent, rank);
    auto_free char *level = plan_level_name(plan, rank);
    json_set_text(incident, "plan_level", level);
    json_object_set_new(incident, "ambulances_needed",
                        ambulances < 0 ? json_null() : json_integer(ambulances));
    add_duties(incident, plan, &extent, rank);
    json_list(incident, "positions");
    for (size_t i = 0; i < plan->position_count; i++)
        add_position(incident, &plan->positions[i]);
    json_object_del(incident, "marks");
    return rank;
}

void plan_view_finish(struct call *call, int status, json_t *body)
{
    const json_t *list = json_object_get(body, "incidents");
    for (size_t i = 0; i < json_array_size(list); i++)
        plan_view_add(json_array_get(list, i));
    if (!list)
        plan_view_add(body);
    call_respond(call, status, body);
}

void plan_view_mark(json_t *args, char *key, const char *value, const char *event, json_t *data)
{
    auto_free char *owned = key;
    json_array_append_new(json_list(args, "marks"), json_pack("{ss ss? ss so}", "key", owned, "value", value,
                                                              "event", event, "data", data));
}
