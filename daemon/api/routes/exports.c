/* A page is fetched only when the one before has been sent, so a slow client holds one page and no
 * connection to the database. */
#include "api/routes/exports.h"

#include "api/routes/sheets.h"
#include "api/running.h"
#include "base/memory.h"

#include <pthread.h>
#include <stdlib.h>

struct download {
    pthread_mutex_t lock;     /* over all of it */
    struct http_stream *http; /* NULL once closed */
    struct sheet_writer writer;
    struct hex256 secret_digest;
    json_t *caller, *args;
    enum {
        MORE_TO_FETCH,
        FETCHING,
        COMPLETE,
        FAILED
    } state;
};

static const char *query_for(const json_t *args)
{
    return json_text_is(args, "subject", "audit") ? "audit_export" : "export";
}

static void take_page(struct download *download, const json_t *page)
{
    json_object_set(download->args, "cursor", json_object_get(page, "next"));
    download->state = json_text(page, "next") ? MORE_TO_FETCH : COMPLETE;
    if (download->state == COMPLETE)
        sheet_end(&download->writer);
}

/* Unlocks it. Whichever comes last, the close or the fetch, frees it. */
static void release(struct download *download)
{
    bool over = !download->http && download->state != FETCHING;
    pthread_mutex_unlock(&download->lock);
    if (!over)
        return;
    sheet_end(&download->writer);
    buffer_free(&download->writer.out);
    json_decref(download->caller);
    json_decref(download->args);
    free(download);
}

static void fetched(void *context, const struct db_answer *answer)
{
    struct download *download = context;
    json_auto_t *page = db_answer_json(answer);
    pthread_mutex_lock(&download->lock);
    download->state = FAILED;
    if (page) {
        sheet_add_rows(&download->writer, json_object_get(page, "rows"));
        take_page(download, page);
    }
    if (download->http)
        http_stream_wake(download->http);
    release(download);
}

/* A file that can't be finished is broken off, so that nobody takes it for whole. */
static enum http_flow pull(void *context, struct buffer *out)
{
    static const enum http_flow flows[] = {
        [FETCHING] = HTTP_MORE, [COMPLETE] = HTTP_END, [FAILED] = HTTP_BREAK};
    struct download *download = context;
    bool may_go_on = !running_is_stopping() && live_credential(&download->secret_digest, NULL);
    pthread_mutex_lock(&download->lock);
    *out = download->writer.out;
    download->writer.out = (struct buffer){0};
    if (download->state == MORE_TO_FETCH && !may_go_on)
        download->state = FAILED;
    bool fetch = download->state == MORE_TO_FETCH;
    if (fetch)
        download->state = FETCHING;
    enum http_flow flow = flows[download->state];
    pthread_mutex_unlock(&download->lock);
    if (fetch)
        db_query(query_for(download->args), download->caller, download->args, fetched, download);
    return flow;
}

static void closed(void *context)
{
    struct download *download = context;
    pthread_mutex_lock(&download->lock);
    download->http = NULL;
    release(download);
}

/* The first page comes before the answer, so that a wrong search still gets its error. */
static void begin_export(struct call *call, int status, json_t *page)
{
    (void)status;
    const struct sheet_format *format = sheet_format_named(json_text(call->kept, "format"));
    struct download *download = xalloc(sizeof *download);
    *download = (struct download){PTHREAD_MUTEX_INITIALIZER, .secret_digest = call->secret_digest,
                                  .caller = call_caller(call), .args = json_deep_copy(call->kept)};
    sheet_begin(&download->writer, format, page);
    take_page(download, page);
    sheets_name_file(call, format, json_text(call->kept, "subject"));
    http_respond_stream(call->http, format->media_type, (struct http_source){pull, closed, download},
                        &download->http);
}

void exports_send(struct call *call, const char *subject, const json_t *args)
{
    call->kept = json_deep_copy(args);
    json_set_text(call->kept, "subject", subject);
    call->finish = begin_export;
    if (call->who.role & MAY_ADMIN)
        call_query(call, query_for(call->kept), args);
    else
        call_refuse(call, "forbidden", "Only admin may export patients. Leave out \"format\".");
}
