/* The database says whom to follow, and takes what is heard. How far each peer has been read is only in
 * memory: after any trouble everything is read again, which changes nothing that is already stored. */
#include "link/follow.h"

#include "base/clock.h"
#include "base/log.h"
#include "base/memory.h"
#include "base/thread.h"
#include "db/db.h"
#include "db/live.h"
#include "link/news_reader.h"
#include "link/outbox.h"
#include "link/transfer.h"

#include <stdatomic.h>
#include <string.h>

enum {
    TICK = 100,
    SHORTEST_TICK = 20, /* so that answers from many peers share one pass over their connections */
    PATIENCE = (NEWS_WAIT_SECONDS + 3) * SECOND,
    ROUND_EVERY = 200, /* at most, for a busy peer */
    OLDER_ROUND_EVERY = 600,
    RETRY_EVERY = 700,
    PLAN_EVERY = 200,
    NOTE_EVERY = 2 * SECOND,
};

struct line {
    const struct peer *peer;
    struct news_reader reader;
    struct transfer transfer;
    json_t *wanted; /* its part of the plan; NULL while it isn't followed */
    bool reads_all; /* in its next round */
    bool is_asking;
    bool is_heard, is_troubled; /* as of its last round */
    int64_t due;
};

static struct {
    atomic_bool running, changed;
    pthread_t thread;

    /* The thread's own. */
    CURLM *multi;
    struct line *lines;
    size_t count;
    int64_t planned_at, plan_seq, rewound_at;
    bool has_own;
    json_t *notes; /* by peer, for command_note_following */
    int64_t note_due;
} follow;

void follow_wake(void)
{
    follow.changed = true;
}

/* True if the database did it, and had nothing to say against it. */
static bool store(const char *command, const json_t *args)
{
    json_auto_t *nobody = json_object(), *objection = NULL;
    return db_command_wait(command, nobody, args, &objection) == DB_ANSWERED && !objection;
}

static void hang_up(struct line *line)
{
    if (line->is_asking)
        curl_multi_remove_handle(follow.multi, line->transfer.curl);
    line->is_asking = false;
}

static void start_over(struct line *line)
{
    hang_up(line);
    news_reader_reset(&line->reader);
    line->due = clock_steady() + RETRY_EVERY;
}

/* A change between being heard and not is stored at once, and the rest together every few seconds. */
static void note(struct line *line, const char *trouble)
{
    const char *id = line->peer->hospital.id;
    if (trouble && !line->is_troubled)
        log_warning("gets no news from peer.%s, and will keep asking: %s", id, trouble);
    else if (!trouble && line->is_troubled)
        log_info("gets news from peer.%s again", id);
    if (trouble ? !line->is_troubled : !line->is_heard)
        follow.note_due = 0;
    line->is_troubled = trouble != NULL;
    line->is_heard = !trouble;
    json_object_set_new(follow.notes, id,
                        trouble ? json_pack("{ss}", "trouble", trouble)
                                : json_pack("{ss sb}", "heard_at", clock_format(clock_now()).text, "older",
                                            line->reader.is_older));
}

static void store_notes(void)
{
    if (!json_object_size(follow.notes) || clock_steady() < follow.note_due)
        return;
    json_auto_t *args = json_pack("{ss so}", "daemon", outbox_daemon_name(), "peers", follow.notes);
    follow.notes = json_object();
    store("note_following", args);
    follow.note_due = clock_steady() + NOTE_EVERY;
}

static void end_round(struct line *line, const json_t *news)
{
    bool is_empty = !json_array_size(json_object_get(news, "patients")) &&
                    !json_array_size(json_object_get(news, "messages")) &&
                    !(json_flag(news, "whole") && json_int(line->wanted, "patients"));
    if (is_empty || store("take_news", news)) {
        line->reader.after = json_int(news, "seq");
        note(line, NULL);
    }
}

static void take_answer(struct line *line, CURLcode result)
{
    hang_up(line);
    int status = transfer_status(&line->transfer, result);
    json_auto_t *answer = status ? json_parse(buffer_text(&line->transfer.answer)) : NULL;
    auto_free char *trouble =
        news_reader_take(&line->reader, status, answer, json_object_get(line->wanted, "incidents"));
    if (trouble && status != 200 && !json_text_is(answer, "code", "database_away")) {
        free(trouble);
        trouble = transfer_trouble(&line->transfer, result);
    }
    if (trouble) {
        note(line, trouble);
        start_over(line);
        return;
    }
    json_auto_t *news = news_reader_finish(&line->reader);
    if (news)
        end_round(line, news);
}

static void ask_if_due(struct line *line)
{
    bool begins_round = !line->reader.asked;
    if (!line->wanted || line->is_asking || (begins_round && clock_steady() < line->due))
        return;
    if (begins_round) {
        line->due = clock_steady() + (line->reader.is_older ? OLDER_ROUND_EVERY : ROUND_EVERY);
        line->reader.after = line->reads_all ? 0 : line->reader.after;
        line->reads_all = false;
    }
    transfer_prepare_for_peer(&line->transfer, line->peer, "GET", news_reader_path(&line->reader), NULL,
                              PATIENCE);
    curl_easy_setopt(line->transfer.curl, CURLOPT_PRIVATE, line);
    curl_multi_add_handle(follow.multi, line->transfer.curl);
    line->is_asking = true;
}

static void take_plan(const json_t *plan)
{
    for (struct line *line = follow.lines; line < follow.lines + follow.count; line++) {
        json_t *wanted = json_object_get(json_object_get(plan, "peers"), line->peer->hospital.id);
        if (wanted && !line->wanted)
            line->due = 0;
        if (!wanted && line->wanted) {
            start_over(line);
            line->is_heard = false;
        }
        line->reads_all |= !json_equal(wanted, line->wanted);
        json_decref(line->wanted);
        line->wanted = json_incref(wanted);
    }
}

static bool is_not_of_transport(const struct live_event *event, void *found)
{
    *(bool *)found = !strncmp(event->type, "transport.", strlen("transport."));
    return !*(bool *)found;
}

/* A daemon with no peers, and no log of its own patients, is spared the query. */
static bool may_plan_have_changed(void)
{
    int64_t seq = live_seq();
    bool found = false;
    if (follow.count || follow.has_own || !follow.plan_seq ||
        !live_events(follow.plan_seq, is_not_of_transport, &found) || found)
        return true;
    follow.plan_seq = seq;
    return false;
}

/* Rows also age out of the plan, with no event. */
static void plan_if_due(void)
{
    int64_t age = clock_steady() - follow.planned_at;
    if (age < PLAN_EVERY || !(atomic_exchange(&follow.changed, false) || age > MINUTE))
        return;
    follow.planned_at = clock_steady();
    if (!may_plan_have_changed())
        return;
    json_auto_t *nobody = json_object(), *plan = NULL;
    json_auto_t *args = json_pack("{sI}", "after", (json_int_t)follow.plan_seq);
    db_query_wait("following", nobody, args, &plan);
    if (plan)
        take_plan(plan);
    if (!plan || (json_flag(plan, "has_own_news") && !store("take_own_news", args))) {
        follow.planned_at = clock_steady() + SECOND;
        follow_wake();
        return;
    }
    follow.plan_seq = json_int(plan, "seq");
    follow.has_own = json_flag(plan, "has_own");
}

/* What was stored may be lost with the database, in a failover or a restore. */
static bool has_same_database(void)
{
    int64_t rewound_at = live_rewind().at;
    if (live_is_current() && rewound_at == follow.rewound_at)
        return true;
    follow.rewound_at = rewound_at;
    follow.plan_seq = 0;
    take_plan(NULL);
    follow_wake();
    return false;
}

static void exchange(void)
{
    int count;
    for (size_t i = 0; i < follow.count; i++)
        ask_if_due(&follow.lines[i]);
    curl_multi_poll(follow.multi, NULL, 0, TICK, NULL);
    curl_multi_perform(follow.multi, &count);
    for (const CURLMsg *message; (message = curl_multi_info_read(follow.multi, &count));) {
        char *line;
        curl_easy_getinfo(message->easy_handle, CURLINFO_PRIVATE, &line);
        take_answer((struct line *)line, message->data.result);
    }
}

static void *run(void *unused)
{
    while (follow.running) {
        if (!has_same_database()) {
            clock_sleep(TICK);
            continue;
        }
        plan_if_due();
        exchange();
        store_notes();
        clock_sleep(SHORTEST_TICK);
    }
    return unused;
}

void follow_start(const struct settings *settings)
{
    follow.count = 0;
    follow.plan_seq = 0;
    follow.lines = xalloc((settings->peer_count + 1) * sizeof *follow.lines);
    for (const struct peer *peer = settings->peers; peer < settings->peers + settings->peer_count; peer++)
        if (peer->url)
            follow.lines[follow.count++] = (struct line){peer, {peer->hospital.id}};
    follow.multi = curl_multi_init();
    curl_multi_setopt(follow.multi, CURLMOPT_MAXCONNECTS, (long)(2 * follow.count + 1));
    follow.notes = json_object();
    follow.running = follow.changed = true;
    thread_start(&follow.thread, "follow", run);
}

void follow_stop(void)
{
    follow.running = false;
    pthread_join(follow.thread, NULL);
    take_plan(NULL);
    for (size_t i = 0; i < follow.count; i++)
        transfer_free(&follow.lines[i].transfer);
    curl_multi_cleanup(follow.multi);
    json_decref(follow.notes);
    free(follow.lines);
}
