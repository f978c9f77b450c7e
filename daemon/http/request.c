#include "http/request.h"

#include "base/json.h"
#include "base/memory.h"
#include "base/network.h"
#include "base/text.h"
#include "base/thread.h"
#include "http/connections.h"

#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

enum {
    /* A body over the limit is read and dropped up to here. Closing on a client that is still sending would
     * reset the connection, and it might never see the 413. */
    DRAIN_LIMIT = 64 * 1024 * 1024,
    /* Bodies are gathered before the credential is checked. Past this, only small ones are. */
    ALL_BODIES_LIMIT = 256 * 1024 * 1024,
    SMALL_BODY = 16 * 1024,
};

struct header {
    const char *name;
    char *value;
    struct header *next;
};

struct http_request {
    struct MHD_Connection *connection;
    const char *method, *path;
    struct buffer body;
    size_t received;
    bool handled;
    struct header *headers;
    json_t *cookies; /* those that were asked for */
    void *attachment;
    void (*release)(void *);

    pthread_mutex_t lock; /* over the rest */
    bool suspended;
    int status;
    struct MHD_Response *response;
};

static atomic_int in_flight;
static _Atomic size_t all_bodies;
static _Atomic int64_t answers[600];

int64_t http_answers(int status)
{
    return answers[status];
}

int requests_in_flight(void)
{
    return in_flight;
}

struct MHD_Connection *request_connection(const struct http_request *request)
{
    return request->connection;
}

const char *http_method(const struct http_request *request)
{
    return request->method;
}

const char *http_path(const struct http_request *request)
{
    return request->path;
}

const char *http_header(const struct http_request *request, const char *name)
{
    return MHD_lookup_connection_value(request->connection, MHD_HEADER_KIND, name);
}

struct cookie_search {
    const char *name;
    char *value;
};

static enum MHD_Result find_cookie(void *closure, enum MHD_ValueKind kind, const char *header,
                                   const char *text)
{
    (void)kind;
    struct cookie_search *search = closure;
    size_t length = strlen(search->name);
    for (; text && *text && !strcasecmp(header, "Cookie"); text += strcspn(text, ";")) {
        text += strspn(text, "; \t");
        if (!strncmp(text, search->name, length) && text[length] == '=') {
            search->value = xstrndup(text + length + 1, strcspn(text + length + 1, "; \t"));
            return MHD_NO;
        }
    }
    return MHD_YES;
}

/* A browser splits at semicolons alone, and sends whatever other programs on this host have set.
 * libmicrohttpd gives up at a quote or a comma in one of those. */
const char *http_cookie(struct http_request *request, const char *name)
{
    struct cookie_search search = {name};
    MHD_get_connection_values(request->connection, MHD_HEADER_KIND, find_cookie, &search);
    auto_free char *value = search.value;
    if (value && !json_object_get(request->cookies, name)) {
        request->cookies = request->cookies ? request->cookies : json_object();
        json_object_set_new(request->cookies, name, json_string_nocheck(value));
    }
    return json_text(request->cookies, name);
}

char *http_client_address(const struct http_request *request)
{
    return network_address_text(
        MHD_get_connection_info(request->connection, MHD_CONNECTION_INFO_CLIENT_ADDRESS)->client_addr);
}

const struct buffer *http_body(const struct http_request *request)
{
    return request->received > HTTP_BODY_LIMIT ? NULL : &request->body;
}

struct visit {
    http_parameter_visitor *visit;
    void *context;
};

static enum MHD_Result visit_parameter(void *closure, enum MHD_ValueKind kind, const char *name,
                                       size_t name_size, const char *value, size_t value_size)
{
    (void)kind;
    const struct visit *visit = closure;
    value = value ? value : "";
    if (name_size || value_size)
        visit->visit(text_is_utf8(name, name_size) ? name : NULL,
                     text_is_utf8(value, value_size) ? value : NULL, visit->context);
    return MHD_YES;
}

void http_each_parameter(const struct http_request *request, http_parameter_visitor *visit, void *context)
{
    MHD_get_connection_values_n(request->connection, MHD_GET_ARGUMENT_KIND, visit_parameter,
                                &(struct visit){visit, context});
}

void http_attach(struct http_request *request, void *attachment, void (*release)(void *))
{
    request->attachment = attachment;
    request->release = release;
}

void http_set_header(struct http_request *request, const char *name, const char *value)
{
    struct header *header = xalloc(sizeof *header);
    *header = (struct header){name, xstrdup(value), NULL};
    struct header **end = &request->headers;
    while (*end)
        end = &(*end)->next;
    *end = header;
}

static void add_header(struct MHD_Response *response, const char *name, const char *value)
{
    if (value && (!MHD_get_response_header(response, name) || !strcmp(name, "Set-Cookie")))
        MHD_add_response_header(response, name, value);
}

void request_answer(struct http_request *request, int status, const char *type, struct MHD_Response *response)
{
    if (!response)
        abort(); /* out of memory */
    for (const struct header *header = request->headers; header; header = header->next)
        add_header(response, header->name, header->value);
    add_header(response, "Content-Type", type);
    add_header(response, "Cache-Control", "no-store");
    add_header(response, "X-Content-Type-Options", "nosniff");

    answers[status]++;
    HOLD(&request->lock);
    request->status = status;
    request->response = response;
    if (request->suspended)
        MHD_resume_connection(request->connection);
}

void http_respond(struct http_request *request, int status, const char *type, char *body, size_t length)
{
    request_answer(request, status, body ? type : NULL,
                   MHD_create_response_from_buffer(length, body, MHD_RESPMEM_MUST_FREE));
}

void http_respond_static(struct http_request *request, int status, const char *type, const char *body,
                         size_t length)
{
    request_answer(request, status, type,
                   MHD_create_response_from_buffer(length, (void *)body, MHD_RESPMEM_PERSISTENT));
}

/* Sends the answer if there is one by now, and otherwise waits for it. */
static enum MHD_Result handle(struct http_request *request, http_handler *handler)
{
    if (!request->handled) {
        request->handled = true;
        in_flight++;
        connections_have_request(request->connection);
        handler(request);
    }
    HOLD(&request->lock);
    request->suspended = !request->response;
    if (request->response)
        return MHD_queue_response(request->connection, (unsigned)request->status, request->response);
    MHD_suspend_connection(request->connection);
    return MHD_YES;
}

/* Whether to answer before the body: it is too large, and the client is waiting for leave to send it, or
 * it is too large even to drop. */
static bool is_refused_unread(struct http_request *request)
{
    const char *header = http_header(request, "Content-Length");
    unsigned long long length = header ? strtoull(header, NULL, 10) : 0;
    if (length <= HTTP_BODY_LIMIT || (length <= DRAIN_LIMIT && !http_header(request, "Expect")))
        return false;
    request->received = length;
    return true;
}

enum MHD_Result request_step(void *closure, struct MHD_Connection *connection, const char *path,
                             const char *method, const char *version, const char *upload, size_t *upload_size,
                             void **state)
{
    (void)version;
    http_handler *handler = *(http_handler **)closure;
    struct http_request *request = *state;
    if (!request) {
        request = *state = xalloc(sizeof *request);
        *request = (struct http_request){connection, method, path, .lock = PTHREAD_MUTEX_INITIALIZER};
        return is_refused_unread(request) ? handle(request, handler) : MHD_YES;
    }
    if (!*upload_size)
        return handle(request, handler);
    request->received += *upload_size;
    if (request->received > SMALL_BODY && all_bodies > ALL_BODIES_LIMIT)
        return MHD_NO;
    if (request->received <= HTTP_BODY_LIMIT) {
        buffer_add(&request->body, upload, *upload_size);
        all_bodies += *upload_size;
        connections_credit(connection, *upload_size);
    }
    *upload_size = 0;
    return request->received <= DRAIN_LIMIT ? MHD_YES : MHD_NO;
}

void request_completed(void *closure, struct MHD_Connection *connection, void **state,
                       enum MHD_RequestTerminationCode reason)
{
    (void)closure;
    (void)reason;
    connections_await_request(connection);
    struct http_request *request = *state;
    if (!request)
        return;
    /* The thread that resumed this request may not have let go of it yet. */
    pthread_mutex_lock(&request->lock);
    pthread_mutex_unlock(&request->lock);
    if (request->response)
        MHD_destroy_response(request->response);
    if (request->release)
        request->release(request->attachment);
    for (struct header *header; (header = request->headers); free(header)) {
        request->headers = header->next;
        free(header->value);
    }
    in_flight -= request->handled;
    all_bodies -= request->body.length;
    json_decref(request->cookies);
    buffer_free(&request->body);
    free(request);
    *state = NULL;
}
