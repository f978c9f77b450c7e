/* The county's report, and this hospital's share in another's. */
#include "api/routes/county.h"

#include "api/routes/handlers.h"
#include "api/routes/plan_view.h"
#include "api/routes/region.h"
#include "api/routes/sheets.h"
#include "api/running.h"
#include "api/values.h"
#include "base/memory.h"

#include <stdlib.h>

#define EVERY_STATUS "inbound,arrived,departed,diverted,cancelled,merged"

struct gathering {
    struct call *call;
    const char *query;
    call_finisher *finish;
};

static const char *drill_of(const json_t *subject)
{
    return json_flag(subject, "drill") ? "true" : "false";
}

static json_t *share_question(const json_t *subject, const char *peer)
{
    const struct settings *settings = running_settings();
    auto_buffer struct buffer path = {0}, hospitals = {0};
    buffer_add_text(&hospitals, settings->hospital.id);
    for (size_t i = 0; i < settings->peer_count; i++)
        buffer_join(&hospitals, ",", settings->peers[i].hospital.id);
    buffer_format(&path, "/v1/region/share?drill=%s", drill_of(subject));
    region_add_parameter(&path, "incident", json_text(subject, "name"));
    region_add_parameter(&path, "declared_at", json_text(subject, "declared_at"));
    region_add_parameter(&path, "id", json_text(json_object_get(subject, "incidents"), peer));
    region_add_parameter(&path, "hospitals", hospitals.data);
    return json_pack("{ss ss ss sb}", "peer", peer, "name", "share", "path", path.data, "drill",
                     json_flag(subject, "drill"));
}

/* For release 0.1.0, which has only its lists. */
static json_t *list_question(const json_t *subject, const char *peer, const char *name, const char *list)
{
    const char *id = json_text(json_object_get(subject, "incidents"), peer);
    auto_buffer struct buffer path = {0};
    buffer_format(&path, "%s&drill=%s", list, drill_of(subject));
    region_add_parameter(&path, "incident", id ? id : json_text(subject, "name"));
    return json_pack("{ss ss ss}", "peer", peer, "name", name, "path", path.data);
}

/* Every peer is asked, so that its answer is remembered for when it is away. */
static void add_poll_question(json_t *questions, const json_t *subject, const char *peer)
{
    const char *id = json_text(json_object_get(subject, "polls"), peer);
    if (id)
        json_array_append_new(questions, json_pack("{ss ss ss+ sb sb}", "peer", peer, "name", "poll", "path",
                                                   "/v1/polls/", id, "drill", json_flag(subject, "drill"),
                                                   "remember", true));
}

static void run_query(void *context, json_t *heard)
{
    auto_free struct gathering *gathering = context;
    struct call *call = gathering->call;
    const char *peer;
    json_t *answers;
    json_object_foreach (heard, peer, answers)
        json_object_update_missing(json_child(json_child(call->kept, "heard"), peer), answers);
    call->finish = gathering->finish;
    call_query(call, gathering->query, call->kept);
}

static void ask_about_incident(void *context, json_t *heard)
{
    struct gathering *gathering = context;
    json_t *subject = gathering->call->kept, *answers;
    json_object_set_new(subject, "heard", json_deep_copy(heard));
    json_auto_t *questions = json_array();
    const char *peer;
    json_object_foreach (heard, peer, answers) {
        bool reachable = json_flag(answers, "reachable");
        if (reachable && json_object_get(json_object_get(answers, "capacity"), "attended")) {
            json_array_append_new(questions, share_question(subject, peer));
        } else if (reachable) {
            json_array_append_new(questions,
                                  list_question(subject, peer, "periods", "/v1/incidents?limit=100"));
            json_array_append_new(questions, list_question(subject, peer, "everyone",
                                                           "/v1/patients?limit=1000&status=" EVERY_STATUS));
        }
        add_poll_question(questions, subject, peer);
    }
    survey_ask(questions, run_query, gathering);
}

/* First, who is there and which version each runs. */
static void ask_for_capacity(void *context, const struct db_answer *answer)
{
    struct gathering *gathering = context;
    struct call *call = gathering->call;
    if (answer->outcome != DB_ANSWERED) {
        free(gathering);
        call_answer(call, answer);
        return;
    }
    json_object_update_new(call->kept, db_answer_json(answer));
    json_auto_t *questions = region_questions(call, NULL);
    survey_ask(questions, ask_about_incident, gathering);
}

void county_query(struct call *call, const char *query, call_finisher *finish)
{
    struct gathering *gathering = xalloc(sizeof *gathering);
    *gathering = (struct gathering){call, query, finish};
    json_auto_t *caller = call_caller(call);
    db_query("county_subject", caller, call->kept, ask_for_capacity, gathering);
}

static void respond_with_report(struct call *call, int status, json_t *report)
{
    plan_view_add(json_object_get(report, "incident"));
    call_respond(call, status, report);
}

static void respond_with_sheet(struct call *call, int status, json_t *sheet)
{
    json_t *incident = json_object_get(sheet, "incident");
    plan_view_add(incident);
    sheets_set_fact(sheet, "Level", json_text(incident, "plan_level"));
    json_set_text(call->kept, "form", "county-situation-report");
    sheets_respond(call, status, sheet);
}

void county_report(struct call *call)
{
    static const struct member query[] = {SHEET_FORMAT_MEMBER, MORE(one_incident)};
    if (!(call->kept = call_read(call, query, NULL)))
        return;
    if (asks_for_other_format(call->kept))
        county_query(call, "situation_sheet", respond_with_sheet);
    else
        county_query(call, "county_report", respond_with_report);
}

void county_share(struct call *call)
{
    static const struct member hospital = {"hospital", read_text};
    static const struct member query[] = {{"id", read_text},
                                          {"declared_at", read_time},
                                          {"hospitals", read_words, .members = &hospital},
                                          MORE(one_incident)};
    call_pass_query(call, "county_share", query);
}
