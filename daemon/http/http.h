/* The HTTPS server. No thread is ever parked on a request: one that the handler doesn't answer at once is
 * suspended until some thread does. */
#pragma once

#include "base/buffer.h"
#include "config/settings.h"

struct http_request;

/* Runs on a server thread once the whole request is in. Every request must be answered exactly once. */
typedef void http_handler(struct http_request *request);

/* For the main thread. Each `char *` is NULL on success, else the reason, for the caller to free. */
char *http_check(const struct settings *settings, bool must_be_current); /* the certificate and its key */
char *http_start(const struct settings *settings, http_handler *handler);
char *http_reload(const struct settings *settings); /* new connections get the new certificates */
void http_tick(void);                               /* several times a second */
void http_quiesce(void);                            /* accepts no more, and lets the newest speak */
void http_stop(void); /* after that; every request must have been answered, and every stream told to end */

/* For any thread. */
int64_t http_certificate_end(void);
int http_connections(void);
int64_t http_answers(int status); /* how many so far */

enum {
    HTTP_BODY_LIMIT = 4 * 1024 * 1024
};

/* For whichever thread has the request, until it answers. */
const char *http_method(const struct http_request *request);
const char *http_path(const struct http_request *request);
const char *http_header(const struct http_request *request, const char *name);
const char *http_cookie(struct http_request *request, const char *name);
char *http_client_address(const struct http_request *request);      /* for the caller to free */
const struct buffer *http_body(const struct http_request *request); /* NULL if it was over the limit */

/* Visits the query's parameters, unescaped. A name or value that is not text comes as NULL. */
typedef void http_parameter_visitor(const char *name, const char *value, void *context);
void http_each_parameter(const struct http_request *request, http_parameter_visitor *visit, void *context);

/* `release` runs when the request is over, never while the handler still does. */
void http_attach(struct http_request *request, void *attachment, void (*release)(void *));

/* `name` must be static. The first of a name replaces later ones, and the default; cookies add up. */
void http_set_header(struct http_request *request, const char *name, const char *value);

/* Takes the body, which may be NULL. Outside the handler, the request may be gone when this returns. */
void http_respond(struct http_request *request, int status, const char *type, char *body, size_t length);

/* The same with a body that lasts as long as the program. */
void http_respond_static(struct http_request *request, int status, const char *type, const char *body,
                         size_t length);

/* An answer without end. `pull` runs on a server thread whenever all is sent: it adds what it has, and says
 * how things stand. If it adds nothing and there is more, the stream sleeps until http_stream_wake. `closed`
 * runs last. */
struct http_stream;
enum http_flow {
    HTTP_MORE,
    HTTP_END,
    HTTP_BREAK, /* so that the client sees that it is not whole */
};
struct http_source {
    enum http_flow (*pull)(void *context, struct buffer *out);
    void (*closed)(void *context);
    void *context;
};

/* *made is set before anything is pulled. */
void http_respond_stream(struct http_request *request, const char *type, struct http_source source,
                         struct http_stream **made);

/* From any thread, until `closed` has returned. */
void http_stream_wake(struct http_stream *stream);

/* For the same time. A sleeping stream is not closed until it next writes, but this tells at once. */
bool http_stream_is_connected(const struct http_stream *stream);

/* Breaks the connection once something that was sent has gone unacknowledged for this long. */
void http_limit_unreached(struct http_request *request, int milliseconds);
