/* The region's places, and polling it. */
#include "api/routes/region.h"

#include "api/routes/handlers.h"
#include "api/routes/polls.h"
#include "api/routes/sheets.h"
#include "api/running.h"
#include "api/values.h"
#include "api/waiting.h"
#include "base/memory.h"
#include "domain/vocabulary.h"

#include <ctype.h>
#include <stdlib.h>

enum {
    WAIT_FOR_POLL_LETTERS = 500
};

struct pending_query {
    struct call *call;
    const char *name;
};

void region_ask_all(json_t *questions, const char *name, const char *path, const json_t *body)
{
    const struct settings *settings = running_settings();
    for (const struct peer *peer = settings->peers; peer < settings->peers + settings->peer_count; peer++)
        if (peer->url)
            json_array_append_new(questions, json_pack("{ss ss ss so*}", "peer", peer->hospital.id, "name",
                                                       name, "path", path, "body", json_deep_copy(body)));
}

void region_add_parameter(struct buffer *path, const char *name, const char *value)
{
    if (value)
        buffer_format(path, "&%s=", name);
    for (const unsigned char *byte = (const unsigned char *)value; byte && *byte; byte++)
        buffer_format(path, isalnum(*byte) ? "%c" : "%%%02X", *byte);
}

static void run_query(void *context, json_t *heard)
{
    auto_free struct pending_query *query = context;
    json_auto_t *args = json_deep_copy(query->call->kept);
    json_object_set(args, "heard", heard);
    call_query(query->call, query->name, args);
}

json_t *region_questions(const struct call *call, json_t *questions)
{
    json_t *all = json_array();
    region_ask_all(all, "capacity",
                   json_flag(call->kept, "drill") ? "/v1/capacity?drill=true" : "/v1/capacity", NULL);
    json_array_extend(all, questions);
    size_t i;
    json_t *question;
    json_array_foreach (all, i, question) {
        auto_free char *channel = xformat("peer.%s", json_text(question, "peer"));
        int64_t oldest = live_oldest_letter(channel),
                awaited = json_int(json_object_get(call->kept, "letters"), channel);
        json_object_set_new(question, "remember", json_true());
        json_object_set_new(question, "drill", json_boolean(json_flag(call->kept, "drill")));
        json_object_set_new(question, "doubtful", json_boolean(oldest && oldest <= awaited));
    }
    return all;
}

void region_query(struct call *call, const char *query, json_t *questions)
{
    json_auto_t *all = region_questions(call, questions);
    struct pending_query *pending = xalloc(sizeof *pending);
    *pending = (struct pending_query){call, query};
    survey_ask(all, run_query, pending);
}

void region_show(struct call *call)
{
    if ((call->kept = call_read(call, drill_only, NULL)))
        region_query(call, "region", NULL);
}

void region_report(struct call *call)
{
    static const struct member members[] = {
        {"red", read_integer, REQUIRED, .max = MAX_PLACES},
        {"yellow", read_integer, REQUIRED, .max = MAX_PLACES},
        {"green", read_integer, REQUIRED, .max = MAX_PLACES},
        {"status", read_word, .words = HOSPITAL_STATUSES},
        DRILL_MEMBER,
        {0},
    };
    json_auto_t *args = call_read(call, drill_only, members);
    if (args)
        call_command(call, "report_by_radio", args);
}

static void respond_with_poll(struct call *call, int status, json_t *poll)
{
    if (json_array_size(json_object_get(call->kept, "warnings")))
        json_object_set(poll, "warnings", json_object_get(call->kept, "warnings"));
    call_respond(call, json_object_get(call->kept, "seq") ? 201 : status, poll);
}

static void ask_for_answers(struct call *call, int status, json_t *known)
{
    (void)status;
    json_auto_t *questions = json_array();
    const char *peer;
    json_t *id;
    json_object_foreach (json_object_get(known, "polls"), peer, id)
        json_array_append_new(questions, json_pack("{ss ss ss+}", "peer", peer, "name", "poll", "path",
                                                   "/v1/polls/", json_string_value(id)));
    json_object_set(call->kept, "drill", json_object_get(known, "drill"));
    bool as_sheet = asks_for_other_format(call->kept);
    json_set_text(call->kept, "form", "poll-results");
    call->finish = as_sheet ? sheets_respond : respond_with_poll;
    region_query(call, as_sheet ? "poll_sheet" : "region_poll", questions);
}

static void show_poll(struct call *call)
{
    call->finish = ask_for_answers;
    call_query(call, "region_poll_ids", call->kept);
}

void region_show_poll(struct call *call)
{
    static const struct member query[] = {SHEET_FORMAT_MEMBER, {0}};
    if ((call->kept = call_read(call, query, NULL)))
        show_poll(call);
}

/* The peers are asked once while the poll is on its way. Then the connections stand when their numbers are
 * wanted, and the dead ones have had their time. */
static void poll_opened(struct call *call, int status, json_t *answer)
{
    (void)status;
    survey_open_connections(running_settings());
    waiting_for_letters(call, answer, WAIT_FOR_POLL_LETTERS, show_poll);
}

void region_open_poll(struct call *call)
{
    json_auto_t *args = polls_read(call);
    call->finish = poll_opened;
    if (args)
        call_command(call, "open_region_poll", args);
}

void region_list_polls(struct call *call)
{
    static const struct member filters[] = {INCIDENT_MEMBER, DRILL_MEMBER, LIMIT_MEMBER, {0}};
    call_pass_query(call, "region_polls", filters);
}
