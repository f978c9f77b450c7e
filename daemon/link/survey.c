#include "link/survey.h"

#include "base/clock.h"
#include "base/memory.h"
#include "base/thread.h"
#include "link/peer_answers.h"
#include "link/transfer.h"

#include <stdlib.h>

enum {
    PATIENCE = 1500,
    PATIENCE_WITH_THE_SILENT = 300,
    MAX_REMEMBERED = 16, /* answers of one peer */
    /* More handshakes than this at once hold up a poll, so a large region's connections are kept open. */
    MANY_PEERS = 10,
    KEEP_OPEN_EVERY = 30 * SECOND,
};

struct asking {
    struct survey *survey;
    const json_t *asked;
    struct transfer transfer;
    int64_t asked_at, wait_until;
    bool open;
};

/* It lives on after `done`, until its last question ends: a late answer still shows that the peer is back. */
struct survey {
    json_t *asked, *heard;
    struct asking *questions;
    size_t count;
    survey_done *done; /* NULL once called */
    void *context;
    struct survey *next;
};

static struct {
    pthread_mutex_t lock; /* over `multi` being there, and `new` */
    CURLM *multi;
    struct survey *new;
    bool running;
    pthread_t thread;

    /* The thread's own. */
    const struct settings *settings;
    struct survey *begun;
    json_t *troubles;   /* by peer, while it is away */
    json_t *remembered; /* by peer and path: {answer, heard_at} */
} surveys = {PTHREAD_MUTEX_INITIALIZER};

/* Since when the peer has left a question unanswered; or now, if it has none. */
static int64_t silent_since(const char *peer)
{
    int64_t since = clock_steady();
    for (const struct survey *survey = surveys.begun; survey; survey = survey->next)
        for (const struct asking *each = survey->questions; each < survey->questions + survey->count; each++)
            if (each->open && each->asked_at < since && json_text_is(each->asked, "peer", peer))
                since = each->asked_at;
    return since;
}

static void begin(struct survey *survey)
{
    for (size_t i = 0; i < survey->count; i++) {
        struct asking *question = &survey->questions[i];
        const json_t *asked = json_array_get(survey->asked, i), *body = json_object_get(asked, "body");
        const struct peer *peer = settings_peer(surveys.settings, json_text(asked, "peer"));
        bool doubtful = json_flag(asked, "doubtful") || json_text(surveys.troubles, json_text(asked, "peer"));
        *question = (struct asking){survey, asked, .open = peer && peer->url, .asked_at = clock_steady()};
        question->wait_until = doubtful ? silent_since(json_text(asked, "peer")) + PATIENCE_WITH_THE_SILENT
                                        : question->asked_at + PATIENCE;
        if (!question->open)
            continue;
        transfer_prepare_for_peer(&question->transfer, peer, body ? "POST" : "GET", json_text(asked, "path"),
                                  body, PATIENCE);
        curl_easy_setopt(question->transfer.curl, CURLOPT_PRIVATE, question);
        curl_multi_add_handle(surveys.multi, question->transfer.curl);
    }
    survey->next = surveys.begun;
    surveys.begun = survey;
}

static void remember(const json_t *asked, const json_t *answer)
{
    json_t *answers = json_child(surveys.remembered, json_text(asked, "peer"));
    json_object_del(answers, json_text(asked, "path"));
    if (json_object_size(answers) >= MAX_REMEMBERED)
        json_object_del(answers, json_object_iter_key(json_object_iter(answers)));
    json_object_set_new(
        answers, json_text(asked, "path"),
        json_pack("{so ss}", "answer", json_deep_copy(answer), "heard_at", clock_format(clock_now()).text));
}

static void end_question(struct asking *question, CURLcode result)
{
    const char *peer = json_text(question->asked, "peer");
    json_auto_t *answer = transfer_status(&question->transfer, result) == 200
                              ? json_parse(buffer_text(&question->transfer.answer))
                              : NULL;
    auto_free char *trouble = json_is_object(answer)
                                  ? peer_answer_fault(peer, json_text(question->asked, "name"), answer)
                                  : transfer_trouble(&question->transfer, result);
    if (!trouble && json_flag(answer, "drill") != json_flag(question->asked, "drill"))
        trouble = xstrdup("It mixes up a drill and real work.");
    if (!trouble) {
        json_object_del(surveys.troubles, peer);
        json_object_set(json_child(question->survey->heard, peer), json_text(question->asked, "name"),
                        answer);
        if (json_flag(question->asked, "remember"))
            remember(question->asked, answer);
    } else {
        json_set_text(json_child(question->survey->heard, peer), "trouble", trouble);
        json_set_text(surveys.troubles, peer, trouble);
    }
    curl_multi_remove_handle(surveys.multi, question->transfer.curl);
    transfer_free(&question->transfer);
    question->open = false;
}

static void report(struct survey *survey)
{
    for (const struct asking *question = survey->questions; question < survey->questions + survey->count;
         question++) {
        const char *id = json_text(question->asked, "peer"), *name = json_text(question->asked, "name");
        json_t *peer = json_child(survey->heard, id);
        if (!json_object_get(peer, "reachable"))
            json_object_set_new(peer, "reachable", json_true());
        if (json_object_get(peer, name))
            continue;
        const json_t *last =
            json_object_get(json_object_get(surveys.remembered, id), json_text(question->asked, "path"));
        json_object_set_new(peer, "reachable", json_false());
        const char *trouble = json_text(surveys.troubles, id);
        if (!json_text(peer, "trouble"))
            json_set_text(peer, "trouble", trouble ? trouble : "It does not answer.");
        if (last)
            json_object_set_new(peer, name, json_deep_copy(json_object_get(last, "answer")));
        if (last && !json_text(peer, "heard_at"))
            json_set_text(peer, "heard_at", json_text(last, "heard_at"));
    }
    json_auto_t *heard = json_deep_copy(survey->heard);
    survey->done(survey->context, heard);
    survey->done = NULL;
}

/* True once all of it is over. */
static bool advance(struct survey *survey, bool stopping)
{
    bool open = false, awaited = false;
    for (struct asking *question = survey->questions; question < survey->questions + survey->count;
         question++) {
        if (question->open && stopping)
            end_question(question, CURLE_ABORTED_BY_CALLBACK);
        open |= question->open;
        awaited |= question->open && clock_steady() < question->wait_until;
    }
    if (survey->done && !awaited)
        report(survey);
    return !open;
}

static void advance_all(bool stopping)
{
    for (struct survey **link = &surveys.begun, *survey; (survey = *link);) {
        if (!advance(survey, stopping)) {
            link = &survey->next;
            continue;
        }
        *link = survey->next;
        json_decref(survey->asked);
        json_decref(survey->heard);
        free(survey->questions);
        free(survey);
    }
}

/* False if it is time to stop. */
static bool begin_new(void)
{
    HOLD(&surveys.lock);
    for (struct survey *survey; (survey = surveys.new); begin(survey))
        surveys.new = survey->next;
    return surveys.running;
}

static void ignore(void *context, json_t *heard)
{
    (void)context, (void)heard;
}

void survey_open_connections(const struct settings *settings)
{
    json_auto_t *questions = json_array();
    for (const struct peer *peer = settings->peers; peer < settings->peers + settings->peer_count; peer++)
        if (peer->url)
            json_array_append_new(questions, json_pack("{ss ss ss sb}", "peer", peer->hospital.id, "name",
                                                       "capacity", "path", "/v1/capacity", "remember", true));
    survey_ask(questions, ignore, NULL);
}

static void *run(void *unused)
{
    for (int64_t open_at = 0; begin_new();) {
        if (surveys.settings->peer_count > MANY_PEERS && clock_steady() >= open_at) {
            open_at = clock_steady() + KEEP_OPEN_EVERY;
            survey_open_connections(surveys.settings);
        }
        int count;
        curl_multi_perform(surveys.multi, &count);
        for (const CURLMsg *message; (message = curl_multi_info_read(surveys.multi, &count));) {
            char *question;
            curl_easy_getinfo(message->easy_handle, CURLINFO_PRIVATE, &question);
            end_question((struct asking *)question, message->data.result);
        }
        advance_all(false);
        curl_multi_poll(surveys.multi, NULL, 0, surveys.begun ? 50 : KEEP_OPEN_EVERY, NULL);
    }
    advance_all(true);
    return unused;
}

static bool hand_over(const json_t *questions, survey_done *done, void *context)
{
    HOLD(&surveys.lock);
    if (!surveys.running)
        return false;
    size_t count = json_array_size(questions);
    struct survey *survey = xalloc(sizeof *survey);
    *survey = (struct survey){json_deep_copy(questions),
                              json_object(),
                              xalloc(count * sizeof *survey->questions),
                              count,
                              done,
                              context,
                              surveys.new};
    surveys.new = survey;
    curl_multi_wakeup(surveys.multi);
    return true;
}

void survey_ask(const json_t *questions, survey_done *done, void *context)
{
    if (json_array_size(questions) && hand_over(questions, done, context))
        return;
    json_auto_t *nothing = json_object();
    done(context, nothing);
}

void survey_start(const struct settings *settings)
{
    HOLD(&surveys.lock);
    surveys.settings = settings;
    surveys.multi = curl_multi_init();
    curl_multi_setopt(surveys.multi, CURLMOPT_MAXCONNECTS, (long)(4 * settings->peer_count + 1));
    surveys.troubles = json_object();
    surveys.remembered = json_object();
    surveys.running = true;
    thread_start(&surveys.thread, "survey", run);
}

void survey_stop(void)
{
    pthread_mutex_lock(&surveys.lock);
    surveys.running = false;
    curl_multi_wakeup(surveys.multi);
    pthread_mutex_unlock(&surveys.lock);
    pthread_join(surveys.thread, NULL);
    curl_multi_cleanup(surveys.multi);
    json_decref(surveys.troubles);
    json_decref(surveys.remembered);
}
