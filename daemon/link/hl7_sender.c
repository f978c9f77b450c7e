/* ADT messages out, over MLLP. libcurl makes the connection, with its name lookup, time limit and TLS. */
#include "base/clock.h"
#include "base/memory.h"
#include "formats/health/adt.h"
#include "link/carriers.h"
#include "link/transfer.h"

#include <poll.h>
#include <stdio.h>
#include <string.h>

struct line {
    struct transfer transfer; /* its `answer` gathers what is received */
    curl_socket_t socket;
    int64_t deadline;
};

static void hang_up(void *line)
{
    transfer_free(&((struct line *)line)->transfer);
}

static CURLcode dial(struct line *line, const struct hl7_settings *hl7)
{
    auto_free char *url = xformat("%s://%s", hl7->send_tls ? "https" : "http", hl7->send_to);
    transfer_prepare(&line->transfer, NULL, url, hl7->send_ca_path, NULL, 4 * SECOND);
    CURL *curl = line->transfer.curl;
    curl_easy_setopt(curl, CURLOPT_CONNECT_ONLY, 1L);
    curl_easy_setopt(curl, CURLOPT_SSL_ENABLE_ALPN, 0L);
    curl_easy_setopt(curl, CURLOPT_SSLCERT, hl7->send_certificate_path);
    curl_easy_setopt(curl, CURLOPT_SSLKEY, hl7->send_key_path);
    CURLcode result = transfer_run(&line->transfer);
    return result ? result : curl_easy_getinfo(curl, CURLINFO_ACTIVESOCKET, &line->socket);
}

static CURLcode await(const struct line *line, short events)
{
    poll(&(struct pollfd){line->socket, events, 0}, 1, 200);
    return clock_steady() < line->deadline && !outbox_is_stopping() ? CURLE_OK : CURLE_OPERATION_TIMEDOUT;
}

static CURLcode send_all(struct line *line, const struct buffer *frame)
{
    CURLcode result = CURLE_OK;
    for (size_t done = 0, sent = 0; !result && done < frame->length; done += sent) {
        sent = 0;
        result = curl_easy_send(line->transfer.curl, frame->data + done, frame->length - done, &sent);
        result = result == CURLE_AGAIN ? await(line, POLLOUT) : result;
    }
    return result;
}

static CURLcode receive_frame(struct line *line, struct buffer *frame)
{
    while (!mllp_take_frame(&line->transfer.answer, frame)) {
        char bytes[4096];
        size_t length = 0;
        CURLcode result = curl_easy_recv(line->transfer.curl, bytes, sizeof bytes, &length);
        buffer_add(&line->transfer.answer, bytes, length);
        if ((!result && !length) || line->transfer.answer.length > MLLP_LONGEST)
            return CURLE_GOT_NOTHING;
        if ((result = result == CURLE_AGAIN ? await(line, POLLIN) : result))
            return result;
    }
    return CURLE_OK;
}

/* False if it is no acknowledgment of this message: a late one of an earlier message proves nothing. */
static bool read_verdict(const struct buffer *frame, const char *control_id, struct attempt *attempt)
{
    struct hl7 ack;
    (void)hl7_read(buffer_text(frame), frame->length, &ack);
    auto_free char *code = hl7_value(&ack, hl7_field(&ack, "MSA", 1), 1);
    auto_free char *about = hl7_value(&ack, hl7_field(&ack, "MSA", 2), 1);
    auto_free char *text = hl7_value(&ack, hl7_field(&ack, "MSA", 3), 1);
    auto_free char *error = hl7_value(&ack, hl7_field(&ack, "ERR", 3), 2);
    auto_free char *advice = hl7_value(&ack, hl7_field(&ack, "ERR", 8), 1);
    hl7_free(&ack);
    bool accepted = !strcmp(code, "AA") || !strcmp(code, "CA");
    /* One that could not read the message can't name it either. */
    if (strlen(code) != 2 || (strcmp(about, control_id) != 0 && (*about || accepted)))
        return false;
    const char *explanation = *advice ? advice : error;
    attempt->outcome = accepted ? DELIVERED : REJECTED;
    attempt->why = accepted ? NULL : xformat("It answered %s. %s", code, *text ? text : explanation);
    return true;
}

static CURLcode exchange(struct line *line, const struct buffer *message, const char *control_id,
                         struct attempt *attempt)
{
    CURLcode result = send_all(line, message);
    while (!result) {
        auto_buffer struct buffer frame = {0};
        result = clock_steady() < line->deadline ? receive_frame(line, &frame) : CURLE_OPERATION_TIMEDOUT;
        if (!result && read_verdict(&frame, control_id, attempt))
            break;
    }
    return result;
}

static struct attempt carry(const void *target, void *state, const json_t *letter)
{
    const struct hl7_settings *hl7 = target;
    struct line *line = state;
    const char *key = json_text(letter, "key");
    char control_id[21]; /* the most that MSH-10 takes */
    snprintf(control_id, sizeof control_id, "%.8s%.12s", key, key + 24);
    struct adt_names names = {
        hl7->application,        hl7->facility,      hl7->receiving_application,
        hl7->receiving_facility, hl7->tag_authority, hl7->mrn_authority ? hl7->mrn_authority : hl7->facility};
    auto_buffer struct buffer message = {0};
    buffer_add_text(&message, MLLP_START);
    adt_write(&message, &names, json_object_get(letter, "payload"), control_id,
              json_time(letter, "created_at"));
    buffer_add_text(&message, MLLP_END);

    struct attempt attempt = {FAILED};
    line->deadline = clock_steady() + 10 * SECOND;
    CURLcode result =
        line->transfer.curl ? exchange(line, &message, control_id, &attempt) : CURLE_GOT_NOTHING;
    /* There is no connection yet, or the receiver has closed one that lay idle. */
    if (result && result != CURLE_OPERATION_TIMEDOUT) {
        hang_up(line);
        result = dial(line, hl7);
        result = result ? result : exchange(line, &message, control_id, &attempt);
    }
    if (result) {
        attempt.why = transfer_trouble(&line->transfer, result);
        hang_up(line);
    }
    return attempt;
}

const struct carrier HL7_CARRIER = {"hl7", 5 * SECOND, sizeof(struct line), carry, hang_up};
