/* A letter to a peer is a request to its API, under the letter's key as the idempotency key. */
#include "link/carriers.h"

#include "base/clock.h"
#include "base/memory.h"
#include "link/transfer.h"

/* Only the peer's daemon can reject a letter: a wrong token or a proxy's error will be mended. While its
 * database is away it still takes notifications, which must not wait behind what it can't take. */
static enum outcome outcome_of(int status, const json_t *reply, const json_t *letter)
{
    if (!json_is_object(reply))
        return FAILED;
    if (status == 200 || status == 201)
        return json_text(reply, "id") || json_object_get(reply, "patients") ? DELIVERED : FAILED;
    if (status == 202 ||
        (json_text_is(reply, "code", "database_away") && !json_text_is(letter, "kind", "notification")))
        return DEFERRED;
    bool passing = status == 401 || status == 403 || status == 429 || status > 500 ||
                   (status == 500 && json_int(letter, "attempts") < 3);
    return passing || !json_text(reply, "code") ? FAILED : REJECTED;
}

static struct attempt carry(const void *peer, void *state, const json_t *letter)
{
    struct transfer *transfer = state;
    const json_t *request = json_object_get(letter, "payload");
    transfer_prepare_for_peer(transfer, peer, json_text(request, "method"), json_text(request, "path"),
                              json_object_get(request, "body"), 10 * SECOND);
    transfer_add_header(transfer, "Idempotency-Key", json_text(letter, "key"));
    CURLcode result = transfer_run(transfer);
    int status = transfer_status(transfer, result);
    json_t *reply = status ? json_parse(buffer_text(&transfer->answer)) : NULL;
    struct attempt attempt = {outcome_of(status, reply, letter), .reply = reply};
    if (attempt.outcome == DEFERRED)
        attempt.why = xstrdup("Its database is away.");
    else if (attempt.outcome == REJECTED && json_text(reply, "detail"))
        attempt.why = xstrdup(json_text(reply, "detail"));
    else if (attempt.outcome != DELIVERED)
        attempt.why = transfer_trouble(transfer, result);
    return attempt;
}

const struct carrier PEER_CARRIER = {"peer", 2 * SECOND, sizeof(struct transfer), carry, transfer_free};
