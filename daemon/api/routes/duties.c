/* Ticking duties and taking positions. Each becomes a mark on the incident, which plan_view.c reads back. */
#include "api/routes/handlers.h"
#include "api/routes/plan_view.h"
#include "api/running.h"
#include "api/values.h"
#include "base/memory.h"

static void store_marks(struct call *call, const json_t *args)
{
    call->finish = plan_view_finish;
    call_command(call, "mark", args);
}

void duties_tick(struct call *call)
{
    static const struct member members[] = {{"done", read_boolean, REQUIRED}, AT_MEMBER, {0}};
    const struct duty *duty = plan_duty(&running_settings()->plan, json_text(call->path, "duty"));
    if (!duty) {
        call_refuse(call, "not_found", "The county plan has no such duty. /v1/plan lists them.");
        return;
    }
    json_auto_t *args = call_read(call, NULL, members);
    if (!args)
        return;
    bool done = json_flag(args, "done");
    plan_view_mark(args, xformat(DUTY_MARK, duty->id), done ? "done" : NULL,
                   done ? "duty.done" : "duty.reopened",
                   json_pack("{ss ss}", "duty", duty->id, "text", duty->text));
    store_marks(call, args);
}

static json_t *read_position_change(struct call *call, const struct position *position)
{
    static const struct member tick = {"", read_boolean};
    auto_free const char **items = xalloc((position->check_count + 1) * sizeof *items);
    for (size_t i = 0; i < position->check_count; i++)
        items[i] = position->checks[i].id;
    const struct member members[] = {{"holder", read_text, REMOVABLE},
                                     {"checklist", read_map, .words = items, .members = &tick},
                                     AT_MEMBER,
                                     {0}};
    return call_read(call, NULL, members);
}

void positions_change(struct call *call)
{
    const struct position *position =
        plan_position(&running_settings()->plan, json_text(call->path, "position"));
    if (!position) {
        call_refuse(call, "not_found", "The county plan has no such position. /v1/plan lists them.");
        return;
    }
    json_auto_t *args = read_position_change(call, position);
    if (!args)
        return;
    const char *holder = json_text(args, "holder");
    if (json_object_get(args, "holder"))
        plan_view_mark(
            args, xformat(POSITION_MARK, position->id), holder,
            holder ? "position.taken" : "position.vacated",
            json_pack("{ss ss ss?}", "position", position->id, "title", position->title, "holder", holder));
    for (const struct check *check = position->checks; check < position->checks + position->check_count;
         check++) {
        const json_t *tick = json_object_get(json_object_get(args, "checklist"), check->id);
        if (tick)
            plan_view_mark(args, xformat(CHECK_MARK, position->id, check->id),
                           json_is_true(tick) ? "done" : NULL,
                           json_is_true(tick) ? "position.checked" : "position.unchecked",
                           json_pack("{ss ss ss ss}", "position", position->id, "title", position->title,
                                     "item", check->id, "text", check->text));
    }
    store_marks(call, args);
}
