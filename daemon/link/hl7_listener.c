/* A few interface engines each keep one connection, so each gets a thread. */
#include "link/hl7_listener.h"

#include "base/clock.h"
#include "base/log.h"
#include "base/memory.h"
#include "base/network.h"
#include "base/secret.h"
#include "base/thread.h"
#include "db/db.h"
#include "formats/health/adt.h"

#include <errno.h>
#include <netinet/tcp.h>
#include <openssl/ssl.h>
#include <stdatomic.h>
#include <string.h>
#include <unistd.h>

enum {
    MOST_CONNECTIONS = 32
};

struct connection {
    int socket;
    bool used; /* until it is joined */
    atomic_bool over;
    _Atomic int64_t heard_at;
    pthread_t thread;
};

static struct {
    const struct hl7_settings *settings; /* NULL while it is off */
    int socket;
    SSL_CTX *tls;
    atomic_bool stopping;
    int64_t next_complaint;
    pthread_t thread;
    struct connection connections[MOST_CONNECTIONS];
} listener;

static enum hl7_verdict store(const struct hl7 *message, const char **why)
{
    json_auto_t *parts = adt_read(message, listener.settings->tag_authority, listener.settings->mrn_authority,
                                  clock_now(), why);
    if (!json_array_size(parts))
        return parts ? HL7_ACCEPTED : HL7_WRONG;
    json_auto_t *caller = json_pack("{ss ss}", "name", "HL7", "role", "staff"), *answer = NULL;
    json_auto_t *args = json_pack("{sO}", "parts", parts);
    if (db_command_wait("take_adt", caller, args, &answer) != DB_ANSWERED) {
        *why = "It could not be stored just now, so send it again";
        return HL7_LATER;
    }
    if (json_flag(answer, "other_mrn"))
        *why = "The patient with this triage tag has another medical record number, so that record was not "
               "changed and staff are asked";
    return *why ? HL7_WRONG : HL7_ACCEPTED;
}

static bool answer(BIO *line, const struct buffer *frame)
{
    struct hl7 message;
    const char *why = hl7_read(buffer_text(frame), frame->length, &message);
    auto_free char *type = hl7_value(&message, hl7_field(&message, "MSH", 9), 1);
    enum hl7_verdict verdict = why ? HL7_REFUSED : store(&message, &why);
    struct hex256 control_id = secret_random();
    control_id.text[20] = '\0';
    auto_buffer struct buffer ack = {0};
    buffer_add_text(&ack, MLLP_START);
    hl7_add_ack(&ack, &message, verdict, why, control_id.text, clock_now());
    buffer_add_text(&ack, MLLP_END);
    hl7_free(&message);
    /* Answering an acknowledgment could go on for ever. */
    return !strcmp(type, "ACK") || BIO_write(line, ack.data, (int)ack.length) == (int)ack.length;
}

static void set_patience(int socket, int option, int seconds)
{
    setsockopt(socket, SOL_SOCKET, option, &(struct timeval){seconds}, sizeof(struct timeval));
}

/* Until the sender hangs up, sends a frame that is too long, or doesn't take an answer. */
static void answer_all(struct connection *connection, BIO *line)
{
    auto_buffer struct buffer received = {0};
    char bytes[16384];
    for (int length; received.length <= MLLP_LONGEST && (length = BIO_read(line, bytes, sizeof bytes)) > 0;) {
        buffer_add(&received, bytes, (size_t)length);
        connection->heard_at = clock_steady();
        /* Looking only at the new bytes keeps a long frame from being searched again and again. */
        while (memchr(bytes, *MLLP_END, (size_t)length)) {
            auto_buffer struct buffer frame = {0};
            if (!mllp_take_frame(&received, &frame))
                break;
            if (!answer(line, &frame))
                return;
        }
    }
}

static void *converse(void *argument)
{
    struct connection *connection = argument;
    BIO *line = BIO_new_socket(connection->socket, BIO_NOCLOSE);
    set_patience(connection->socket, SO_SNDTIMEO, 10);
    set_patience(connection->socket, SO_RCVTIMEO, 10);
    if (listener.tls)
        line = BIO_push(BIO_new_ssl(listener.tls, 0), line);
    if (listener.tls && BIO_do_handshake(line) <= 0) {
        log_warning("an HL7 sender failed the TLS handshake: it needs a certificate from listen_ca_file");
    } else {
        set_patience(connection->socket, SO_RCVTIMEO, 0);
        answer_all(connection, line);
    }
    BIO_free_all(line);
    shutdown(connection->socket, SHUT_RDWR);
    connection->over = true;
    return NULL;
}

static void end_connection(struct connection *connection)
{
    if (!connection->used)
        return;
    shutdown(connection->socket, SHUT_RDWR);
    pthread_join(connection->thread, NULL);
    close(connection->socket);
    connection->used = false;
}

/* When all are taken, the one that has been silent longest gives way: it has probably been forgotten. */
static struct connection *free_place(void)
{
    struct connection *best = listener.connections;
    for (struct connection *each = best; each < listener.connections + MOST_CONNECTIONS; each++) {
        if (each->over)
            end_connection(each);
        if (best->used && (!each->used || each->heard_at < best->heard_at))
            best = each;
    }
    end_connection(best);
    return best;
}

static bool is_allowed(const struct sockaddr_storage *address)
{
    for (const char *const *range = listener.settings->allow; *range; range++)
        if (network_range_has(*range, (const struct sockaddr *)address))
            return true;
    return false;
}

/* At most once a minute, since a refused sender keeps trying. */
static void complain_of(const struct sockaddr_storage *address)
{
    if (clock_steady() < listener.next_complaint)
        return;
    listener.next_complaint = clock_steady() + MINUTE;
    auto_free char *from = network_address_text((const struct sockaddr *)address);
    log_warning("refused an HL7 connection from %s, which [hl7] allow does not list", from);
}

static void *accept_all(void *unused)
{
    while (!listener.stopping) {
        struct sockaddr_storage address;
        int socket =
            accept4(listener.socket, (struct sockaddr *)&address, &(socklen_t){sizeof address}, SOCK_CLOEXEC);
        if (socket < 0) {
            clock_sleep(listener.stopping ? 0 : 100);
        } else if (is_allowed(&address)) {
            setsockopt(socket, SOL_SOCKET, SO_KEEPALIVE, &(int){1}, sizeof(int));
            setsockopt(socket, IPPROTO_TCP, TCP_NODELAY, &(int){1}, sizeof(int));
            struct connection *connection = free_place();
            *connection = (struct connection){socket, true, false, clock_steady()};
            thread_start_with(&connection->thread, "hl7 in", converse, connection);
        } else {
            close(socket);
            complain_of(&address);
        }
    }
    return unused;
}

static char *load_tls(const struct settings *settings, SSL_CTX **made)
{
    const char *authority = settings->hl7.listen_ca_path;
    SSL_CTX *tls = *made = authority ? SSL_CTX_new(TLS_server_method()) : NULL;
    if (!tls)
        return NULL;
    SSL_CTX_set_min_proto_version(tls, TLS1_2_VERSION);
    SSL_CTX_set_verify(tls, SSL_VERIFY_PEER | SSL_VERIFY_FAIL_IF_NO_PEER_CERT, NULL);
    SSL_CTX_set_session_id_context(tls, (const unsigned char *)"hl7", 3);
    if (SSL_CTX_use_certificate_chain_file(tls, settings->certificate_path) != 1 ||
        SSL_CTX_use_PrivateKey_file(tls, settings->key_path, SSL_FILETYPE_PEM) != 1)
        return xstrdup("the certificate and key of [tls] can't be used for HL7");
    return SSL_CTX_load_verify_file(tls, authority) == 1
               ? NULL
               : xformat("%s is not a certificate in PEM format", authority);
}

char *hl7_listener_check(const struct settings *settings)
{
    SSL_CTX *tls;
    char *why = load_tls(settings, &tls);
    SSL_CTX_free(tls);
    return why;
}

char *hl7_listener_start(const struct settings *settings)
{
    const char *endpoint = settings->hl7.listen;
    if (!endpoint)
        return NULL;
    char *why = load_tls(settings, &listener.tls);
    int port;
    auto_free char *host = network_split(endpoint, &port);
    if (!why && (listener.socket = network_listen(host, port, 0)) < 0)
        why = xformat("cannot listen for HL7 on %s: %s", endpoint, strerror(errno));
    if (why) {
        SSL_CTX_free(listener.tls);
        return why;
    }
    listener.settings = &settings->hl7;
    listener.stopping = false;
    listener.next_complaint = 0;
    thread_start(&listener.thread, "hl7 listener", accept_all);
    return NULL;
}

void hl7_listener_stop(void)
{
    if (!listener.settings)
        return;
    listener.stopping = true;
    shutdown(listener.socket, SHUT_RDWR);
    pthread_join(listener.thread, NULL);
    close(listener.socket);
    for (size_t i = 0; i < MOST_CONNECTIONS; i++)
        end_connection(&listener.connections[i]);
    SSL_CTX_free(listener.tls);
    listener.settings = NULL;
}
