#include "http/request.h"

#include "base/memory.h"
#include "base/thread.h"

#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>

struct http_stream {
    struct MHD_Connection *connection;
    struct http_source source;
    int socket;
    struct buffer pending;
    size_t sent;
    enum http_flow flow;

    pthread_mutex_t lock; /* over the rest */
    bool suspended;
    bool woken; /* since the last pull began */
};

void http_stream_wake(struct http_stream *stream)
{
    HOLD(&stream->lock);
    stream->woken = true;
    if (stream->suspended)
        MHD_resume_connection(stream->connection);
    stream->suspended = false;
}

static int socket_of(struct MHD_Connection *connection)
{
    return MHD_get_connection_info(connection, MHD_CONNECTION_INFO_CONNECTION_FD)->connect_fd;
}

bool http_stream_is_connected(const struct http_stream *stream)
{
    return poll(&(struct pollfd){stream->socket, POLLRDHUP, 0}, 1, 0) <= 0;
}

void http_limit_unreached(struct http_request *request, int milliseconds)
{
    setsockopt(socket_of(request_connection(request)), IPPROTO_TCP, TCP_USER_TIMEOUT, &milliseconds,
               sizeof milliseconds);
}

/* False if there was a wake-up since the last call, so that pulling is worth another try. */
static bool fall_asleep(struct http_stream *stream)
{
    HOLD(&stream->lock);
    stream->suspended = !stream->woken;
    stream->woken = false;
    if (stream->suspended)
        MHD_suspend_connection(stream->connection);
    return stream->suspended;
}

static ssize_t read_stream(void *closure, uint64_t position, char *out, size_t room)
{
    (void)position;
    struct http_stream *stream = closure;
    while (stream->sent == stream->pending.length) {
        buffer_free(&stream->pending);
        stream->sent = 0;
        if (stream->flow != HTTP_MORE)
            return stream->flow == HTTP_END ? MHD_CONTENT_READER_END_OF_STREAM
                                            : MHD_CONTENT_READER_END_WITH_ERROR;
        stream->flow = stream->source.pull(stream->source.context, &stream->pending);
        if (!stream->pending.length && stream->flow == HTTP_MORE && fall_asleep(stream))
            return 0;
    }
    size_t left = stream->pending.length - stream->sent, length = left < room ? left : room;
    memcpy(out, stream->pending.data + stream->sent, length);
    stream->sent += length;
    return (ssize_t)length;
}

static void free_stream(void *closure)
{
    struct http_stream *stream = closure;
    stream->source.closed(stream->source.context);
    buffer_free(&stream->pending);
    free(stream);
}

void http_respond_stream(struct http_request *request, const char *type, struct http_source source,
                         struct http_stream **made)
{
    struct http_stream *stream = *made = xalloc(sizeof *stream);
    *stream = (struct http_stream){request_connection(request), source,
                                   socket_of(request_connection(request)), .lock = PTHREAD_MUTEX_INITIALIZER};
    request_answer(
        request, 200, type,
        MHD_create_response_from_callback(MHD_SIZE_UNKNOWN, 1024, read_stream, stream, free_stream));
}
