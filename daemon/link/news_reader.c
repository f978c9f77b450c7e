/* A peer has one route for news, which waits until there is some. Release 0.1.0 lacks it: there the seq in
 * its capacity tells when to read our patients and the messages again. */
#include "link/news_reader.h"

#include "base/clock.h"
#include "base/memory.h"
#include "base/text.h"
#include "link/peer_answers.h"
#include "link/transfer.h"

#include <string.h>

enum {
    MOST_FOLLOWED = 20 * 1000
};

static const char *const OF_A_PATIENT[] = {"id",       "status",          "merged_into", "incident",  "tag",
                                           "location", "acknowledged_at", "arrived_at",  "left_over", NULL};
static const char *const OF_A_MESSAGE[] = {"seq",  "at",        "from", "drill", "unit",
                                           "text", "incidents", "told", NULL};

/* Takes the path. */
static json_t *ask(struct news_reader *reader, const char *kind, char *path)
{
    json_t *request = json_pack("{ss ss}", "kind", kind, "path", path);
    json_array_append_new(reader->asked, request);
    free(path);
    return request;
}

static void ask_for_news(struct news_reader *reader)
{
    ask(reader, "news",
        xformat("/v1/news?after=%lld&wait=%d", (long long)reader->after,
                reader->after ? NEWS_WAIT_SECONDS : 0));
}

const char *news_reader_path(struct news_reader *reader)
{
    if (!reader->asked) {
        reader->asked = json_array();
        reader->news = json_pack("{ss ss sb s[] s[]}", "hospital", reader->peer, "asked_at",
                                 clock_format(clock_now()).text, "whole", false, "patients", "messages");
        if (reader->is_known && !reader->is_older)
            ask_for_news(reader);
        else
            ask(reader, "capacity", xstrdup("/v1/capacity"));
    }
    return json_text(json_array_get(reader->asked, 0), "path");
}

/* All of them each time: `changed_after` would leave out whoever has been handed over. */
static void ask_older_peer(struct news_reader *reader, const json_t *incidents)
{
    for (int drill = 0; drill <= 1; drill++)
        ask(reader, "followed",
            xformat("/v1/"
                    "patients?status=inbound,arrived,departed,diverted,cancelled,merged&limit=1000&drill=%s&"
                    "from=%s",
                    drill ? "true" : "false", clock_format(clock_now() - 2 * DAY).text));
    for (size_t i = 0; i < json_array_size(incidents); i++) {
        const char *id = json_string_value(json_array_get(incidents, i));
        json_t *request = ask(reader, "messages",
                              xformat("/v1/incidents/%s/messages?after=%lld", id, (long long)reader->after));
        json_object_set_new(request, "incidents", json_pack("[s]", id));
    }
    json_object_set_new(reader->news, "whole", json_true());
}

static void take_capacity(struct news_reader *reader, const json_t *capacity, const json_t *incidents)
{
    int64_t seq = json_int(capacity, "seq");
    if (seq < reader->after)
        reader->after = 0;
    reader->is_known = true;
    reader->is_older = peer_answer_is_older(capacity);
    json_object_set_new(reader->news, "seq", json_integer(seq));
    if (!reader->is_older)
        ask_for_news(reader);
    else if (seq != reader->after)
        ask_older_peer(reader, incidents);
}

/* Nothing else of an answer goes further. */
static json_t *only_members(const json_t *object, const char *const *names)
{
    json_t *kept = json_object();
    for (; *names; names++)
        if (!json_is_null(json_object_get(object, *names)))
            json_object_set(kept, *names, json_object_get(object, *names));
    return kept;
}

static void take_lists(struct news_reader *reader, const json_t *request, const json_t *answer)
{
    size_t i;
    json_t *item;
    bool has_patients = !json_text_is(request, "kind", "messages"),
         has_messages = !json_text_is(request, "kind", "followed");
    json_array_foreach (has_patients ? json_object_get(answer, "patients") : NULL, i, item)
        json_array_append_new(json_list(reader->news, "patients"), only_members(item, OF_A_PATIENT));
    json_array_foreach (has_messages ? json_object_get(answer, "messages") : NULL, i, item) {
        json_t *message = only_members(item, OF_A_MESSAGE);
        json_object_set(message, "incidents", json_object_get(request, "incidents"));
        if (json_text(message, "unit")) {
            auto_free char *key = text_key(json_text(message, "unit"));
            json_set_text(message, "unit_key", key);
        }
        json_array_append_new(json_list(reader->news, "messages"), message);
    }
}

static void ask_for_next_page(struct news_reader *reader, const char *path, const char *next)
{
    const char *earlier = strstr(path, "&cursor=");
    auto_free char *cursor = transfer_escape(next);
    ask(reader, "followed",
        xformat("%.*s&cursor=%s", (int)(earlier ? (size_t)(earlier - path) : strlen(path)), path, cursor));
}

char *news_reader_take(struct news_reader *reader, int status, json_t *answer, const json_t *incidents)
{
    json_auto_t *request = json_incref(json_array_get(reader->asked, 0));
    const char *kind = json_text(request, "kind");
    json_array_remove(reader->asked, 0);
    if (status == 404 && !strcmp(kind, "messages")) /* that incident was lost in a restore */
        return NULL;
    if (json_text_is(answer, "code", "database_away") || json_flag(answer, "degraded"))
        return xstrdup("Its database is unavailable.");
    char *fault = peer_answer_fault(reader->peer, kind, answer);
    if (fault)
        return fault;
    if (!strcmp(kind, "capacity")) {
        take_capacity(reader, answer, incidents);
        return NULL;
    }
    take_lists(reader, request, answer);
    if (json_array_size(json_object_get(reader->news, "patients")) > MOST_FOLLOWED)
        return xstrdup("It lists more patients than can be followed.");
    if (!strcmp(kind, "followed") && json_text(answer, "next") &&
        json_array_size(json_object_get(answer, "patients")))
        ask_for_next_page(reader, json_text(request, "path"), json_text(answer, "next"));
    if (strcmp(kind, "news") != 0)
        return NULL;
    json_object_set(reader->news, "seq", json_object_get(answer, "seq"));
    json_object_set_new(reader->news, "whole", json_boolean(!reader->after));
    return json_int(answer, "seq") < reader->after
               ? xstrdup("Its database has gone back to an earlier state.")
               : NULL;
}

json_t *news_reader_finish(struct news_reader *reader)
{
    if (json_array_size(reader->asked))
        return NULL;
    json_t *news = reader->news;
    json_decref(reader->asked);
    reader->asked = reader->news = NULL;
    return news;
}

void news_reader_reset(struct news_reader *reader)
{
    json_decref(reader->asked);
    json_decref(reader->news);
    *reader = (struct news_reader){reader->peer};
}
