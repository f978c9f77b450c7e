/* The after-action report and checklist, and the rest of history. */
#include "api/routes/county.h"
#include "api/routes/handlers.h"
#include "api/routes/plan_view.h"
#include "api/running.h"
#include "api/values.h"
#include "base/clock.h"
#include "base/memory.h"

#include <string.h>

static void respond_with_report(struct call *call, int status, json_t *report)
{
    plan_view_add(json_object_get(report, "incident"));
    call_respond(call, status, report);
}

void review_report(struct call *call)
{
    call->finish = respond_with_report;
    call_pass_query(call, "report", NULL);
}

static json_t *mark_of(const json_t *incident, const char *key)
{
    return json_object_get(json_object_get(json_object_get(incident, "marks"), key), "value");
}

/* The log can say yes to most questions, and no to few: what it doesn't hold may still have happened. */
static json_t *known_answer(const struct question *question, const json_t *facts, const json_t *incident)
{
    const char *from = question->answered_by;
    if (!from)
        return NULL;
    if (!strchr(from, '.'))
        return json_object_get(facts, from);
    auto_free char *key = xstrdup(from);
    for (char *dot; (dot = strchr(key, '.'));)
        *dot = '/';
    return mark_of(incident, key) ? json_true() : NULL;
}

static json_t *question_json(const struct question *question, const json_t *facts, const json_t *incident,
                             int rank)
{
    auto_free char *key = xformat(REVIEW_MARK, question->id);
    const char *given = json_string_value(mark_of(incident, key));
    json_t *answer = given ? json_boolean(!strcmp(given, "yes")) : known_answer(question, facts, incident);
    const char *source = given ? "person" : "log";
    return json_pack("{ss ss sb sO? ss?}", "id", question->id, "text", question->text, "applies",
                     rank >= question->from_level, "answer", answer, "source",
                     json_is_boolean(answer) ? source : NULL);
}

static void respond_with_review(struct call *call, int status, json_t *facts)
{
    const struct plan *plan = &running_settings()->plan;
    json_t *incident = json_object_get(facts, "incident");
    json_auto_t *marked = json_copy(incident);
    int rank = plan_view_add(incident);
    int64_t end = plan_view_end(incident);
    json_t *commander = mark_of(marked, "review.commander");
    json_auto_t *review = json_pack(
        "{sO sO sO sO sO? sO? sO sO sO ss? s[]}", "incident", json_object_get(incident, "id"), "date",
        json_object_get(incident, "declared_at"), "location", json_object_get(incident, "location"), "level",
        json_object_get(incident, "plan_level"), "commander",
        commander ? commander : json_object_get(facts, "commander"), "deviations",
        mark_of(marked, "review.deviations"), "patients", json_object_get(facts, "patients"), "notes",
        json_object_get(facts, "notes"), "findings", json_object_get(facts, "findings"), "due_at",
        end ? clock_format(delay_end(&plan->review_within, end)).text : NULL, "questions");
    for (size_t i = 0; i < plan->question_count; i++)
        json_array_append_new(json_list(review, "questions"),
                              question_json(&plan->questions[i], facts, marked, rank));
    call_respond(call, status, review);
}

/* The region's route names the incident in its query, and the incident's own in its path. */
static const struct member *query_of(const struct call *call)
{
    return json_text(call->path, "id") ? NULL : one_incident;
}

void review_show(struct call *call)
{
    if ((call->kept = call_read(call, query_of(call), NULL)))
        county_query(call, "review", respond_with_review);
}

static void review_changed(struct call *call, int status, json_t *body)
{
    (void)status;
    (void)body;
    county_query(call, "review", respond_with_review);
}

void review_change(struct call *call)
{
    static const char *const texts[] = {"commander", "deviations"};
    static const struct member answer = {"", read_boolean, REMOVABLE};
    const struct plan *plan = &running_settings()->plan;
    auto_free const char **ids = xalloc((plan->question_count + 1) * sizeof *ids);
    for (size_t i = 0; i < plan->question_count; i++)
        ids[i] = plan->questions[i].id;
    const struct member members[] = {{"commander", read_text, REMOVABLE},
                                     {"deviations", read_text, REMOVABLE},
                                     {"answers", read_map, .words = ids, .members = &answer},
                                     AT_MEMBER,
                                     {0}};
    json_t *args = call->kept = call_read(call, query_of(call), members);
    if (!args)
        return;
    for (size_t i = 0; i < COUNT(texts); i++)
        if (json_object_get(args, texts[i]))
            plan_view_mark(args, xformat("review.%s", texts[i]), json_text(args, texts[i]), "review.updated",
                           json_pack("{ss}", "item", texts[i]));
    const char *id;
    json_t *value;
    json_object_foreach (json_object_get(args, "answers"), id, value) {
        const char *word = json_is_true(value) ? "yes" : "no";
        plan_view_mark(args, xformat(REVIEW_MARK, id), json_is_null(value) ? NULL : word, "review.updated",
                       json_pack("{ss sO}", "item", id, "answer", value));
    }
    call->finish = review_changed;
    call_command(call, "change_review", args);
}

void review_show_log_header(struct call *call)
{
    call_pass_query(call, "log_header", one_incident);
}

void review_change_log_header(struct call *call)
{
    static const struct member members[] = {{"base", read_text, REMOVABLE, .max = 200},
                                            {"field_form_number", read_text, REMOVABLE, .max = 200},
                                            {"md_micn", read_text, REMOVABLE, .max = 200},
                                            {"paramedic_emt", read_text, REMOVABLE, .max = 200},
                                            AT_MEMBER,
                                            {0}};
    json_auto_t *args = call_read(call, one_incident, members);
    if (!args)
        return;
    for (const struct member *line = members; line->read == read_text; line++)
        if (json_object_get(args, line->name))
            plan_view_mark(args, xformat("log.%s", line->name), json_text(args, line->name), "review.updated",
                           json_pack("{ss}", "item", line->name));
    call_command(call, "change_log_header", args);
}

void review_moment(struct call *call)
{
    static const struct member query[] = {{"at", read_time, REQUIRED}, DRILL_MEMBER, {0}};
    call_pass_query(call, "moment", query);
}

void review_chain(struct call *call)
{
    static const struct member query[] = {AFTER_MEMBER, {0}};
    call_pass_query(call, "chain", query);
}
