/* Connections driven by hand: for slow senders, broken handshakes and event streams. */
#pragma once

#include "support/client.h"

#include "base/buffer.h"

struct wire {
    int socket;
    struct ssl_st *tls;
    struct buffer unread;
};

int tcp_open(int port);

/* With `max_version` 0, any that OpenSSL likes. NULL if the handshake fails. */
struct wire *wire_open(int port, int max_version);
void wire_send(struct wire *wire, const char *text, size_t length);

/* Up to and including `end`. NULL if the connection closes first. */
const char *wire_read_until(struct wire *wire, const char *end);
void wire_close(struct wire *wire);

/* `headers` are whole lines, each ending in CR LF. */
struct wire *stream_open(int port, const char *token, const char *query, const char *headers);

/* The next frame as {id, event, data}; NULL once the stream has ended. stream_event skips heartbeats. */
json_t *stream_frame(struct wire *stream);
json_t *stream_event(struct wire *stream);
