/* A family's question, asked of this hospital and of the region. Each hospital answers only whether it may
 * have them, and whom to call. */
#include "api/routes/inquiring.h"

#include "api/routes/handlers.h"
#include "api/routes/region.h"
#include "api/running.h"
#include "api/values.h"
#include "base/memory.h"
#include "base/text.h"
#include "domain/person.h"

#include <string.h>

/* Also `ages`, the range of years that it allows. */
static char *read_sought_age(const struct member *member, json_t *value, json_t *out, struct reading *reading)
{
    char *fault = read_age(member, value, out, reading);
    struct age age;
    if (!fault && age_parse(json_text(out, member->name), running_settings()->pediatric_under, &age))
        json_object_set_new(out, "ages", json_sprintf("[%.3f,%.3f]", age.youngest, age.oldest));
    return fault;
}

const struct member sought_members[] = {
    {"name", read_text, REMOVABLE},
    {"description", read_text, REMOVABLE},
    {"age", read_sought_age, REMOVABLE},
    {"sex", read_sex, REMOVABLE},
    {0},
};

/* Release 0.1.0 has no `attended` in its capacity. */
static bool runs_first_release(const json_t *capacity)
{
    return !json_object_get(capacity, "attended");
}

/* As much of a text as release 0.1.0 takes, or NULL if that has too few letters for it. */
static char *first_words(const char *text)
{
    auto_free char *line = text_one_line(text ? text : "");
    auto_buffer struct buffer words = {0};
    char *rest = NULL, *word = strtok_r(line, " ,;<", &rest);
    for (int count = 0; word && count < MAX_SEARCH_WORDS; count++, word = strtok_r(NULL, " ,;<", &rest))
        buffer_join(&words, " ", word);
    auto_free char *letters = text_search_key(buffer_text(&words));
    return strlen(letters) < 3 ? NULL : buffer_take(&words);
}

/* NULL if it can't be put to release 0.1.0, which knows no age. */
static json_t *question_for_first_release(const json_t *question)
{
    auto_free char *name = first_words(json_text(question, "name"));
    auto_free char *description = first_words(json_text(question, "description"));
    if (!name && !description)
        return NULL;
    return json_pack("{ss* ss* ss* sb ss}", "name", name, "description", description, "sex",
                     json_text(question, "sex"), "drill", json_flag(question, "drill"), "asked_by",
                     json_text(question, "asked_by"));
}

static json_t *hospital_line(const struct hospital *hospital, const json_t *verdict, const char *phone)
{
    return json_pack("{ss ss sb sO so? ss? sb sn}", "id", hospital->id, "name", hospital->name, "reachable",
                     verdict != NULL, "possible_match",
                     verdict ? json_boolean(json_flag(verdict, "possible_match")) : json_null(),
                     "unidentified", json_deep_copy(json_object_get(verdict, "unidentified")), "family_phone",
                     phone, "limited", false, "trouble");
}

/* `met` is what was heard of its capacity, and `asked` of the question. */
static json_t *peer_line(const struct peer *peer, const json_t *met, const json_t *asked)
{
    const json_t *verdict = json_flag(asked, "reachable") ? json_object_get(asked, "inquiry") : NULL;
    json_t *line = hospital_line(&peer->hospital, verdict, json_text(verdict, "family_phone"));
    bool limited = json_flag(met, "reachable") && runs_first_release(json_object_get(met, "capacity"));
    const char *trouble = json_text(asked ? asked : met, "trouble");
    json_object_set_new(line, "limited", json_boolean(limited));
    if (!verdict)
        json_set_text(line, "trouble",
                      !peer->url ? "It has no link to this hospital."
                      : trouble  ? trouble
                      : limited  ? "It runs version 0.1.0, which needs a name or a description."
                                 : "It does not answer.");
    return line;
}

static void respond(void *context, json_t *heard)
{
    struct call *call = context;
    const struct settings *settings = running_settings();
    json_t *answer = json_object_get(call->kept, "answer");
    for (const struct peer *peer = settings->peers; peer < settings->peers + settings->peer_count; peer++) {
        const json_t *met = json_object_get(json_object_get(call->kept, "met"), peer->hospital.id);
        json_array_append_new(json_list(answer, "hospitals"),
                              peer_line(peer, met, json_object_get(heard, peer->hospital.id)));
    }
    call_respond(call, (int)json_int(call->kept, "status"), answer);
}

/* A peer's capacity has shown which hospital is at its address, and what it understands. */
static void put_question(void *context, json_t *met)
{
    struct call *call = context;
    const json_t *question = json_object_get(call->kept, "question");
    json_t *questions = json_array(), *peer;
    const char *id;
    json_object_foreach (met, id, peer) {
        if (!json_flag(peer, "reachable"))
            continue;
        json_t *body = runs_first_release(json_object_get(peer, "capacity"))
                           ? question_for_first_release(question)
                           : json_deep_copy(question);
        if (body)
            json_array_append_new(questions, json_pack("{ss ss ss so}", "peer", id, "name", "inquiry", "path",
                                                       "/v1/inquiries", "body", body));
    }
    json_object_set_new(call->kept, "met", json_deep_copy(met));
    survey_ask(questions, respond, call);
    json_decref(questions);
}

void inquiring_respond(struct call *call, int status, const json_t *answer, const json_t *question,
                       const json_t *verdict)
{
    const struct settings *settings = running_settings();
    json_t *kept = json_pack("{si so s{sb ss}}", "status", status, "answer", json_deep_copy(answer),
                             "question", "drill", json_flag(question, "drill"), "asked_by", call->who.name);
    for (const struct member *member = sought_members; member->name; member++)
        if (json_text(question, member->name))
            json_set_text(json_child(kept, "question"), member->name, json_text(question, member->name));
    json_array_append_new(json_list(json_child(kept, "answer"), "hospitals"),
                          hospital_line(&settings->hospital, verdict, settings->family_phone));
    json_decref(call->kept);
    call->kept = kept;

    json_auto_t *questions = json_array();
    region_ask_all(questions, "capacity", "/v1/capacity", NULL);
    survey_ask(questions, put_question, call);
}

static void inquire(struct call *call, call_finisher *finish)
{
    static const struct member members[] = {
        {"asked_by", read_text, .max = 200}, DRILL_MEMBER, MORE(sought_members)};
    call->kept = call_read(call, NULL, members);
    call->finish = finish;
    if (call->kept)
        call_query(call, "inquire", call->kept);
}

static void respond_with_verdict(struct call *call, int status, json_t *verdict)
{
    json_object_del(verdict, "audited");
    json_set_text(verdict, "family_phone", running_settings()->family_phone);
    call_respond(call, status, verdict);
}

void inquiring_here(struct call *call)
{
    inquire(call, respond_with_verdict);
}

static void ask_the_others(struct call *call, int status, json_t *verdict)
{
    json_auto_t *answer = json_object();
    inquiring_respond(call, status, answer, call->kept, verdict);
}

void inquiring_everywhere(struct call *call)
{
    inquire(call, ask_the_others);
}
