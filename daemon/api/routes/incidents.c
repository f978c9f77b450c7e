#include "api/routes/handlers.h"
#include "api/routes/plan_view.h"
#include "api/running.h"
#include "api/tasks.h"
#include "api/values.h"
#include "base/memory.h"
#include "base/text.h"
#include "domain/vocabulary.h"

#include <string.h>

static char *read_level(const struct member *member, json_t *value, json_t *out, struct reading *reading)
{
    const struct plan *plan = &running_settings()->plan;
    struct reading numbers_too = *reading;
    numbers_too.from_text = true;
    char *fault = read_text(member, value, out, &numbers_too);
    if (fault || (!plan->declared_levels && !plan->level_count))
        return fault;
    auto_free char *name = plan_level_name(plan, plan_rank_of(plan, json_text(out, member->name)));
    if (name)
        return member_set(member, out, json_string(name));
    auto_buffer struct buffer levels = {0};
    for (size_t i = 0; i < plan->level_count; i++)
        buffer_join(&levels, ", ", plan->levels[i].name);
    return xformat("must be a level of the county plan: %s",
                   levels.length ? levels.data : "1, 2, 3 and so on");
}

/* Otherwise the name could never be told from an id. */
static char *read_name(const struct member *member, json_t *value, json_t *out, struct reading *reading)
{
    const char *name = json_string_value(value);
    if (name && strlen(name) == 36 && strspn(name, "0123456789abcdefABCDEF-") == 36)
        return xstrdup("must be a name, not an id");
    return read_label(member, value, out, reading);
}

static const struct member fact_members[] = {
    {"kind", read_text, REMOVABLE},
    {"location", read_text, REMOVABLE},
    {"estimate", read_object, REMOVABLE, .members = estimate_members},
    {"level", read_level, REMOVABLE},
    {"hazards", read_hazards, REMOVABLE},
    AT_MEMBER,
    {0},
};

void incidents_declare(struct call *call)
{
    static const struct member members[] = {{"name", read_name, REQUIRED}, DRILL_MEMBER, MORE(fact_members)};
    call->finish = plan_view_finish;
    json_auto_t *args = call_read(call, drill_only, members);
    if (args)
        call_command(call, "declare_incident", args);
}

void incidents_change(struct call *call)
{
    static const struct member members[] = {
        {"name", read_name},
        {"status", read_word, .words = INCIDENT_STATUSES},
        MORE(fact_members),
    };
    call->finish = plan_view_finish;
    call_pass_command(call, "change_incident", members);
}

void incidents_show(struct call *call)
{
    call->finish = plan_view_finish;
    call_pass_query(call, "incident", NULL);
}

void incidents_list(struct call *call)
{
    static const struct member filters[] = {
        INCIDENT_MEMBER,
        {"status", read_words, .words = INCIDENT_STATUSES},
        {"current", read_boolean},
        DRILL_MEMBER,
        LIMIT_MEMBER,
        CURSOR_MEMBER,
        {0},
    };
    call->finish = plan_view_finish;
    call_pass_query(call, "incidents", filters);
}

static void merge_begun(struct call *call, int status, json_t *body)
{
    call->finish = plan_view_finish;
    if (status == 202)
        tasks_await(call, json_int(body, "task"), "merge_incident");
    else
        plan_view_finish(call, status, body);
}

void incidents_merge(struct call *call)
{
    static const struct member members[] = {{"into", read_label, REQUIRED}, AT_MEMBER, {0}};
    call->finish = merge_begun;
    call_pass_command(call, "merge_incident", members);
}
