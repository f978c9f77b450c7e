/* Forms and exports. */
#include "api/sheets.h"

#include "api/api.h"
#include "api/routes.h"
#include "base/clock.h"
#include "base/memory.h"
#include "base/thread.h"
#include "formats/sheet.h"

#include <stdlib.h>

/* `name` is one of ours, never a user's. */
static void name_file(struct call *call, const struct sheet_format *format, const char *name)
{
    auto_free char *header =
        xformat("%s; filename=\"%s-%s.%s\"", format == &SHEET_HTML ? "inline" : "attachment", name,
                clock_format_local(clock_now(), "%F").text, format->name);
    http_set_header(call->http, "Content-Disposition", header);
    http_set_header(call->http, "Content-Security-Policy", "default-src 'none'; style-src 'unsafe-inline'");
}

void sheets_respond(struct call *call, int status, json_t *sheet)
{
    const struct sheet_format *format = sheet_format_named(json_text(call->kept, "format"));
    format = format ? format : &SHEET_CSV;
    struct sheet_writer writer;
    sheet_begin(&writer, format, sheet);
    sheet_end(&writer);
    name_file(call, format, json_text(call->kept, "form"));
    http_respond(call->http, status, format->media_type, writer.out.data, writer.out.length);
}

void sheets_form(struct call *call)
{
    static const char *const formats[] = {"csv", "xlsx", "html", NULL};
    static const struct member query[] = {
        {"format", read_word, .words = formats}, {"position", read_text}, {0}};
    if (!(call->kept = call_read(call, query, NULL)))
        return;
    const char *id = json_text(call->kept, "position");
    const struct position *position = id ? plan_position(&api_settings()->plan, id) : NULL;
    if (id && (!position || !json_text_is(call->kept, "form", "ics214"))) {
        call_refuse_member(call, "invalid", "/position",
                           "must be a position of the county plan, and is only for ics214");
        return;
    }
    if (position) {
        json_set_text(call->kept, "position", position->id);
        json_set_text(call->kept, "position_title", position->title);
    }
    call->finish = sheets_respond;
    call_query(call, "form", call->kept);
}

/* A page is fetched only when the one before has been sent, so a slow client holds one page and no
 * connection. */
struct export
{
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

static void take_page(struct export *export, const json_t *page)
{
    json_object_set(export->args, "cursor", json_object_get(page, "next"));
    export->state = json_text(page, "next") ? MORE_TO_FETCH : COMPLETE;
    if (export->state == COMPLETE)
        sheet_end(&export->writer);
}

/* Unlocks it. Whichever comes last, the close or the fetch, frees it. */
static void release(struct export *export)
{
    bool over = !export->http && export->state != FETCHING;
    pthread_mutex_unlock(&export->lock);
    if (!over)
        return;
    sheet_end(&export->writer);
    buffer_free(&export->writer.out);
    json_decref(export->caller);
    json_decref(export->args);
    free(export);
}

static void fetched(void *context, const struct db_answer *answer)
{
    struct export *export = context;
    json_auto_t *page = db_answer_json(answer);
    pthread_mutex_lock(&export->lock);
    export->state = FAILED;
    if (page) {
        sheet_add_rows(&export->writer, json_object_get(page, "rows"));
        take_page(export, page);
    }
    if (export->http)
        http_stream_wake(export->http);
    release(export);
}

/* A file that can't be finished is broken off, so that nobody takes it for whole. */
static enum http_flow pull(void *context, struct buffer *out)
{
    struct export *export = context;
    bool may_go_on = !api_is_stopping() && live_credential(&export->secret_digest, NULL);
    pthread_mutex_lock(&export->lock);
    *out = export->writer.out;
    export->writer.out = (struct buffer){0};
    bool fetch = export->state == MORE_TO_FETCH && may_go_on;
    export->state = fetch ? FETCHING : export->state == MORE_TO_FETCH ? FAILED : export->state;
    enum http_flow flow = export->state == COMPLETE ? HTTP_END
                          : export->state == FAILED ? HTTP_BREAK
                                                    : HTTP_MORE;
    pthread_mutex_unlock(&export->lock);
    if (fetch)
        db_query("export", export->caller, export->args, fetched, export);
    return flow;
}

static void closed(void *context)
{
    struct export *export = context;
    pthread_mutex_lock(&export->lock);
    export->http = NULL;
    release(export);
}

/* The first page comes before the answer, so that a wrong search still gets its error. */
static void begin_export(struct call *call, int status, json_t *page)
{
    (void)status;
    const struct sheet_format *format = sheet_format_named(json_text(call->kept, "format"));
    struct export *export = xalloc(sizeof *export);
    *export = (struct export){PTHREAD_MUTEX_INITIALIZER, .secret_digest = call->secret_digest,
                              .caller = call_caller(call), .args = json_deep_copy(call->kept)};
    sheet_begin(&export->writer, format, page);
    take_page(export, page);
    name_file(call, format, "patients");
    http_respond_stream(call->http, format->media_type, (struct http_source){pull, closed, export},
                        &export->http);
}

void sheets_export(struct call *call, const json_t *args)
{
    call->kept = json_deep_copy(args);
    call->finish = begin_export;
    if (call->who.role & MAY_ADMIN)
        call_query(call, "export", args);
    else
        call_refuse(call, "forbidden", "Only admin may export patients. Leave out \"format\".");
}
