/* A stream is only a place in the log. It reads on from memory, or from the database while it is too far
 * behind, and only as fast as its client does: so nothing is missed, and a slow client costs no memory. */
#include "api/streams.h"

#include "api/running.h"
#include "base/clock.h"
#include "base/memory.h"
#include "base/thread.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/queue.h>

enum {
    HEARTBEAT = 5 * SECOND,
    BYTES_PER_PULL = 16 * 1024,
    EVENTS_PER_FETCH = 200,
    MOST_OF_ONE = 2000,
    /* A board whose link takes no heartbeat for this long is gone. */
    BOARD_UNREACHED = 15 * SECOND,
    /* A page asks for something every few seconds, unless it is frozen or cut off behind a proxy. */
    PAGE_SILENT = 20 * SECOND,
    /* So that a reload doesn't show. */
    BOARD_LINGERS = 2 * SECOND,
};

struct stream {
    struct http_stream *http; /* NULL once closed */
    struct hex256 secret_digest;
    struct uuid credential;
    bool wants[2]; /* by `drill` */
    int64_t after;
    int64_t rewound_at; /* the last rewind that `after` allows for */
    uint64_t ask;       /* if it began beyond the log: the read that will show whether memory only lagged */
    int64_t first_head;
    int64_t next_heartbeat;
    bool told_degraded;
    bool is_board;
    int64_t page_heard_at; /* 0 for a program, which has a token and no cookie */
    bool fetching;
    int64_t next_fetch;
    struct buffer ready;
    LIST_ENTRY(stream) link;
};

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER; /* over the list, and every stream in it */
static LIST_HEAD(, stream) streams;

static bool add_event(const struct live_event *event, void *context)
{
    struct stream *stream = context;
    if (stream->wants[event->drill])
        buffer_format(&stream->ready, "id: %" PRId64 "\nevent: %s\ndata: %s\n\n", event->seq, event->type,
                      event->json);
    stream->after = event->seq;
    return stream->ready.length < BYTES_PER_PULL;
}

static bool is_heartbeat_due(const struct stream *stream)
{
    return clock_steady() >= stream->next_heartbeat || stream->told_degraded != live_is_degraded();
}

/* `seq` is the head of the log: a client that has seen less is still catching up. */
static void add_heartbeat(struct stream *stream)
{
    stream->told_degraded = live_is_degraded();
    stream->next_heartbeat = clock_steady() + HEARTBEAT;
    auto_free char *rewound =
        stream->rewound_at ? xformat(",\"rewound_at\":\"%s\"", clock_format(stream->rewound_at).text) : NULL;
    buffer_format(&stream->ready,
                  "event: heartbeat\ndata: {\"seq\":%" PRId64 ",\"now\":\"%s\",\"degraded\":%s%s}\n\n",
                  live_seq(), clock_format(clock_now()).text, stream->told_degraded ? "true" : "false",
                  rewound ? rewound : "");
}

/* A log that has gone back uses its numbers again, so the stream goes back with it. */
static void follow_rewind(struct stream *stream, struct rewind rewind)
{
    if (stream->rewound_at != rewind.at) {
        stream->rewound_at = rewind.at;
        stream->after = stream->after < rewind.to ? stream->after : rewind.to;
        stream->next_heartbeat = 0;
    }
    if (stream->ask && trust_is_answered(stream->ask)) {
        stream->ask = 0;
        if (stream->after > live_seq())
            stream->after = stream->after <= rewind.from ? rewind.to : stream->first_head;
    }
}

static bool must_end(const struct stream *stream)
{
    return running_is_stopping() || !live_credential(&stream->secret_digest, NULL);
}

static bool may_read_on(const struct stream *stream)
{
    return stream->after < live_seq() && !stream->fetching && clock_steady() >= stream->next_fetch;
}

/* Whichever comes last, the close or the fetch, frees the stream. */
static void free_if_over(struct stream *stream)
{
    if (stream->http || stream->fetching)
        return;
    buffer_free(&stream->ready);
    free(stream);
}

static void fetched(void *context, const struct db_answer *answer)
{
    struct stream *stream = context;
    json_auto_t *body = db_answer_json(answer);
    const json_t *events = json_object_get(body, "events");
    HOLD(&lock);
    size_t i;
    json_t *event;
    json_array_foreach (events, i, event) {
        auto_free char *json = json_write(event);
        add_event(&(struct live_event){json_int(event, "seq"), json_text(event, "type"),
                                       json_flag(event, "drill"), json},
                  stream);
    }
    stream->fetching = false;
    stream->next_fetch = json_array_size(events) ? 0 : clock_steady() + SECOND;
    if (stream->http)
        http_stream_wake(stream->http);
    free_if_over(stream);
}

/* Returns the arguments of a fetch, if one is needed. */
static json_t *take_ready(struct stream *stream, struct buffer *out)
{
    HOLD(&lock);
    json_t *fetch = NULL;
    if (may_read_on(stream) && !stream->ready.length && !live_events(stream->after, add_event, stream)) {
        stream->fetching = true;
        fetch = json_pack("{sI si}", "after", (json_int_t)stream->after, "limit", EVENTS_PER_FETCH);
    }
    if (is_heartbeat_due(stream))
        add_heartbeat(stream);
    *out = stream->ready;
    stream->ready = (struct buffer){0};
    return fetch;
}

static enum http_flow pull(void *context, struct buffer *out)
{
    struct stream *stream = context;
    if (must_end(stream))
        return HTTP_END;
    json_auto_t *fetch = take_ready(stream, out);
    if (fetch) {
        json_auto_t *nobody = json_object();
        db_query("events", nobody, fetch, fetched, stream);
    }
    return HTTP_MORE;
}

static void closed(void *context)
{
    struct stream *stream = context;
    HOLD(&lock);
    LIST_REMOVE(stream, link);
    stream->http = NULL;
    free_if_over(stream);
}

static int count_of(const struct uuid *credential)
{
    HOLD(&lock);
    int count = 0;
    struct stream *stream;
    LIST_FOREACH (stream, &streams, link)
        count += !credential || !strcmp(stream->credential.text, credential->text);
    return count;
}

void streams_open(struct call *call, int64_t after, const json_t *drill, bool is_board)
{
    if (count_of(&call->who.id) >= MOST_OF_ONE) {
        call_refuse(call, "busy", "This credential has %d streams open. Close some.", MOST_OF_ONE);
        return;
    }
    struct stream *stream = xalloc(sizeof *stream);
    *stream = (struct stream){.secret_digest = call->secret_digest,
                              .credential = call->who.id,
                              .wants = {!json_is_true(drill), !json_is_false(drill)},
                              .after = after,
                              .rewound_at = live_rewind().at,
                              .first_head = live_seq(),
                              .is_board = is_board && call->who.role & MAY_STAFF,
                              .page_heard_at = call->by_cookie ? clock_steady() : 0};
    stream->ask = after > stream->first_head ? trust_ask() : 0;
    buffer_add_text(&stream->ready, "retry: 1000\n");
    add_heartbeat(stream);
    http_set_header(call->http, "X-Accel-Buffering", "no");
    if (stream->is_board)
        http_limit_unreached(call->http, BOARD_UNREACHED);
    http_respond_stream(call->http, "text/event-stream", (struct http_source){pull, closed, stream},
                        &stream->http);
    HOLD(&lock);
    LIST_INSERT_HEAD(&streams, stream, link);
}

void streams_check(void)
{
    HOLD(&lock);
    struct rewind rewind = live_rewind();
    struct stream *stream;
    LIST_FOREACH (stream, &streams, link) {
        follow_rewind(stream, rewind);
        if (may_read_on(stream) || is_heartbeat_due(stream) || must_end(stream))
            http_stream_wake(stream->http);
    }
}

void streams_note_request(const struct call *call)
{
    if (!call->by_cookie || !(call->who.role & MAY_STAFF))
        return;
    HOLD(&lock);
    struct stream *stream;
    LIST_FOREACH (stream, &streams, link)
        if (stream->is_board && !strcmp(stream->secret_digest.text, call->secret_digest.text))
            stream->page_heard_at = clock_steady();
}

static bool is_live_board(const struct stream *stream)
{
    return stream->is_board &&
           (!stream->page_heard_at || clock_steady() < stream->page_heard_at + PAGE_SILENT) &&
           http_stream_is_connected(stream->http);
}

void streams_count_boards(void)
{
    static int64_t attended_until;
    HOLD(&lock);
    struct stream *stream;
    LIST_FOREACH (stream, &streams, link)
        if (is_live_board(stream))
            attended_until = clock_steady() + BOARD_LINGERS;
    live_note_board(clock_steady() < attended_until);
}

int streams_count(void)
{
    return count_of(NULL);
}
