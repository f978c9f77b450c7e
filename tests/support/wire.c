#include "support/wire.h"

#include <arpa/inet.h>
#include <errno.h>
#include <netinet/tcp.h>
#include <openssl/ssl.h>
#include <unistd.h>

int tcp_open(int port)
{
    int tcp = socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0);
    struct sockaddr_in address = {AF_INET, htons((uint16_t)port), {htonl(INADDR_LOOPBACK)}};
    setsockopt(tcp, SOL_SOCKET, SO_RCVTIMEO, &(struct timeval){30}, sizeof(struct timeval));
    setsockopt(tcp, IPPROTO_TCP, TCP_NODELAY, &(int){1}, sizeof(int));
    assert_int_equal(connect(tcp, (struct sockaddr *)&address, sizeof address), 0);
    return tcp;
}

struct wire *wire_open(int port, int max_version)
{
    SSL_CTX *context = SSL_CTX_new(TLS_client_method());
    SSL_CTX_set_security_level(context, 0); /* so that it is the daemon that refuses an old version */
    SSL_CTX_set_min_proto_version(context, TLS1_VERSION);
    SSL_CTX_set_max_proto_version(context, max_version);
    struct wire *wire = xalloc(sizeof *wire);
    *wire = (struct wire){tcp_open(port), SSL_new(context)};
    SSL_CTX_free(context);
    SSL_set_fd(wire->tls, wire->socket);
    if (SSL_connect(wire->tls) == 1)
        return wire;
    wire_close(wire);
    return NULL;
}

void wire_send(struct wire *wire, const char *text, size_t length)
{
    assert_int_equal(SSL_write(wire->tls, text, (int)length), length);
}

const char *wire_read_until(struct wire *wire, const char *end)
{
    while (!strstr(buffer_text(&wire->unread), end)) {
        char block[4096];
        errno = 0;
        int length = SSL_read(wire->tls, block, sizeof block);
        if (length <= 0 && errno == EAGAIN)
            fail_with("nothing came for 30 seconds");
        if (length <= 0)
            return NULL;
        buffer_add(&wire->unread, block, (size_t)length);
    }
    auto_free char *all = buffer_take(&wire->unread);
    const char *rest = strstr(all, end) + strlen(end);
    buffer_add_text(&wire->unread, rest);
    return keep(xstrndup(all, (size_t)(rest - all)));
}

void wire_close(struct wire *wire)
{
    SSL_free(wire->tls);
    close(wire->socket);
    buffer_free(&wire->unread);
    free(wire);
}

/* HTTP/1.0, so that the stream comes without chunks. */
struct wire *stream_open(int port, const char *token, const char *query, const char *headers)
{
    struct wire *stream = wire_open(port, 0);
    const char *request = text_of("GET /v1/events%s HTTP/1.0\r\nAuthorization: Bearer %s\r\n"
                                  "Accept: text/event-stream\r\n%s\r\n",
                                  query, token, headers);
    wire_send(stream, request, strlen(request));
    const char *head = wire_read_until(stream, "\r\n\r\n");
    assert_contains(head, " 200 ");
    assert_contains(head, "text/event-stream");
    return stream;
}

json_t *stream_frame(struct wire *stream)
{
    char *text = (char *)wire_read_until(stream, "\n\n"), *rest = NULL;
    if (!text)
        return NULL;
    json_t *frame = keep_json(json_object());
    for (char *line = strtok_r(text, "\n", &rest); line; line = strtok_r(NULL, "\n", &rest)) {
        size_t length = strcspn(line, ":");
        json_t *value = json_loads(line + length + 2, JSON_DECODE_ANY, NULL);
        json_object_setn_new(frame, line, length, value ? value : json_string(line + length + 2));
    }
    return frame;
}

json_t *stream_event(struct wire *stream)
{
    json_t *frame = NULL;
    eventually(!(frame = stream_frame(stream)) || !json_text_is(frame, "event", "heartbeat"));
    return frame;
}
