#include "api/plan_view.h"

#include "api/api.h"
#include "base/memory.h"

json_t *plan_view_places(struct places places)
{
    return json_pack("{si si si}", "red", places.of[RED], "yellow", places.of[YELLOW], "green",
                     places.of[GREEN]);
}

static int larger(int64_t a, int64_t b)
{
    return (int)(a > b ? a : b);
}

static struct extent extent_of(const json_t *incident)
{
    const json_t *estimate = json_object_get(incident, "estimate"),
                 *counts = json_object_get(incident, "counts");
    int estimated =
        larger(json_int(estimate, "total"),
               json_int(estimate, "red") + json_int(estimate, "yellow") + json_int(estimate, "green"));
    return (struct extent){
        .patients = larger(estimated, json_int(counts, "patients")),
        .red = larger(json_int(estimate, "red"), json_int(json_object_get(counts, "by_triage"), "red")),
        .units = (int)json_int(counts, "units"),
        .hospitals = json_int(json_object_get(counts, "by_status"), "diverted") ? 2 : 1,
        .tags_in_use = json_int(counts, "tagged") > 0,
    };
}

static void add_plan(json_t *incident)
{
    const struct plan *plan = &api_settings()->plan;
    bool everyday = json_text_is(incident, "name", "Routine");
    struct extent extent = extent_of(incident);
    int declared = json_text(incident, "level") ? plan_rank_of(plan, json_text(incident, "level")) : 0;
    int rank = everyday ? 0 : plan_rank(plan, &extent, declared);
    int ambulances = everyday ? -1 : plan_ambulances(plan, &extent, rank);
    auto_free char *level = plan_level_name(plan, rank);
    json_set_text(incident, "plan_level", level);
    json_object_set_new(incident, "ambulances_needed",
                        ambulances < 0 ? json_null() : json_integer(ambulances));
}

void plan_view_finish(struct call *call, int status, json_t *body)
{
    const json_t *list = json_object_get(body, "incidents");
    for (size_t i = 0; i < json_array_size(list); i++)
        add_plan(json_array_get(list, i));
    if (!list)
        add_plan(body);
    call_respond(call, status, body);
}
