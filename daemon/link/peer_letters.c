/* A letter to a peer is a request to its API, under the letter's key as the idempotency key. */
#include "link/carriers.h"

#include "base/clock.h"
#include "base/memory.h"
#include "link/peer_answers.h"
#include "link/transfer.h"

enum {
    KNOWN_FOR = SECOND /* within a run of letters, the peer is not asked again who it is */
};

struct line {
    struct transfer transfer;
    int64_t known_until;
};

/* Only the peer's daemon can reject a letter: a wrong token or a proxy's error will be mended. While its
 * database is away it still takes notifications, which must not wait behind what it can't take. */
static enum outcome outcome_of(int status, const json_t *reply, const json_t *letter)
{
    if (!json_is_object(reply))
        return FAILED;
    if (status == 200 || status == 201)
        return DELIVERED;
    if (status < 400)
        return status == 202 && json_flag(reply, "queued") ? DEFERRED : FAILED;
    if ((json_text_is(reply, "code", "database_away") && !json_text_is(letter, "kind", "notification")))
        return DEFERRED;
    bool passing = status == 401 || status == 403 || status == 429 || status > 500 ||
                   (status == 500 && json_int(letter, "attempts") < 3);
    return passing || !json_text(reply, "code") ? FAILED : REJECTED;
}

static int ask(struct transfer *transfer, json_t **reply, char **trouble)
{
    CURLcode result = transfer_run(transfer);
    int status = transfer_status(transfer, result);
    *reply = status ? json_parse(buffer_text(&transfer->answer)) : NULL;
    *trouble = transfer_trouble(transfer, result);
    return status;
}

/* So that no other hospital is told to expect a patient, or learns of one. */
static char *why_not_the_peer(const struct peer *peer, struct line *line)
{
    if (clock_steady() < line->known_until)
        return NULL;
    transfer_prepare_for_peer(&line->transfer, peer, "GET", "/v1/capacity", NULL, 5 * SECOND);
    json_auto_t *capacity = NULL;
    char *trouble;
    if (!ask(&line->transfer, &capacity, &trouble))
        return trouble;
    free(trouble);
    return peer_answer_other_hospital(peer->hospital.id, capacity);
}

static char *fault_of_receipt(const struct peer *peer, const json_t *letter, json_t *reply)
{
    char *fault = peer_answer_fault(peer->hospital.id, json_text(letter, "kind"), reply);
    json_int_t listed = json_int(json_object_get(letter, "payload"), "listed");
    if (!fault && (json_int_t)json_array_size(json_object_get(reply, "patients")) < listed)
        return xstrdup("Its answer leaves out some of the patients.");
    return fault;
}

static struct attempt carry(const void *peer, void *state, const json_t *letter)
{
    struct line *line = state;
    struct attempt attempt = {FAILED, .why = why_not_the_peer(peer, line)};
    if (attempt.why)
        return attempt;
    const json_t *request = json_object_get(letter, "payload");
    transfer_prepare_for_peer(&line->transfer, peer, json_text(request, "method"), json_text(request, "path"),
                              json_object_get(request, "body"), 10 * SECOND);
    transfer_add_header(&line->transfer, "Idempotency-Key", json_text(letter, "key"));
    json_auto_t *reply = NULL;
    auto_free char *trouble = NULL;
    int status = ask(&line->transfer, &reply, &trouble);
    attempt.outcome = outcome_of(status, reply, letter);
    if (attempt.outcome == DELIVERED)
        attempt.why = fault_of_receipt(peer, letter, reply);
    else if (attempt.outcome == DEFERRED)
        attempt.why = xstrdup("Its database is away.");
    else
        attempt.why = xstrdup(
            attempt.outcome == REJECTED && json_text(reply, "detail") ? json_text(reply, "detail") : trouble);
    if (attempt.outcome == DELIVERED && attempt.why)
        attempt.outcome = FAILED;
    attempt.reply = attempt.outcome == FAILED ? NULL : json_incref(reply);
    line->known_until = attempt.outcome == FAILED ? 0 : clock_steady() + KNOWN_FOR;
    return attempt;
}

const struct carrier PEER_CARRIER = {"peer", 2 * SECOND, sizeof(struct line), carry, transfer_free};
