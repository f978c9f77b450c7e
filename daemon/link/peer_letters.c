/* A letter to a peer is a request to its API, under the letter's key as the idempotency key. */
#include "link/carriers.h"

#include "base/clock.h"
#include "base/memory.h"
#include "link/peer_answers.h"
#include "link/transfer.h"

#include <string.h>

enum {
    KNOWN_FOR = SECOND /* within a run of letters, the peer is not asked again who it is */
};

struct line {
    struct transfer transfer;
    int64_t known_until;
    bool is_older;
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
    int status = ask(&line->transfer, &capacity, &trouble);
    if (!status)
        return trouble;
    free(trouble);
    if (status == 200)
        line->is_older = peer_answer_is_older(capacity);
    return peer_answer_other_hospital(peer->hospital.id, capacity);
}

/* Release 0.1.0 is sent no member that it doesn't know. The request's `for_older` has what it gets instead.
 */
static json_t *body_for_older(const json_t *request)
{
    json_t *body = json_deep_copy(json_object_get(request, "body")), *patient;
    size_t i;
    json_object_del(body, "relayed");
    json_array_foreach (json_object_get(body, "patients"), i, patient) {
        json_object_del(patient, "alerts");
        json_object_del(patient, "onset_at");
    }
    json_object_update(body, json_object_get(request, "for_older"));
    return body;
}

/* A new reference to an answer of this kind; or NULL, and in `why` the reason. */
static json_t *answer_to(const struct peer *peer, struct line *line, const char *path, const json_t *body,
                         const char *kind, char **why)
{
    transfer_prepare_for_peer(&line->transfer, peer, body ? "POST" : "GET", path, body, 2 * SECOND);
    json_auto_t *reply = NULL;
    int status = ask(&line->transfer, &reply, why);
    if (status != 200 && status != 201)
        return NULL;
    free(*why);
    *why = peer_answer_fault(peer->hospital.id, kind, reply);
    return *why ? NULL : json_incref(reply);
}

/* The peer's own record of {name, drill}. It is declared only if there is none, or a hospital that has closed
 * its record would get a new one. */
static json_t *find_incident(const struct peer *peer, struct line *line, const json_t *incident, char **why)
{
    auto_free char *name = transfer_escape(json_text(incident, "name"));
    auto_free char *search = xformat("/v1/incidents?current=true&limit=1&drill=%s&incident=%s",
                                     json_flag(incident, "drill") ? "true" : "false", name);
    json_auto_t *list = answer_to(peer, line, search, NULL, "incidents", why);
    json_t *found = json_incref(json_array_get(json_object_get(list, "incidents"), 0));
    return found || !list ? found : answer_to(peer, line, "/v1/incidents", incident, "incident", why);
}

/* For the caller to free; or NULL, and in `why` the reason. */
static char *path_of(const struct peer *peer, struct line *line, const json_t *request, char **why)
{
    const char *path = json_text(request, "path"), *blank = strstr(path, "{id}");
    if (!blank)
        return xstrdup(path);
    json_auto_t *incident = find_incident(peer, line, json_object_get(request, "incident"), why);
    if (!incident)
        return NULL;
    auto_free char *id = transfer_escape(json_text(incident, "id"));
    return xformat("%.*s%s%s", (int)(blank - path), path, id, blank + strlen("{id}"));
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
    auto_free char *path = path_of(peer, line, request, &attempt.why);
    if (!path) /* it may be one whose database is away, which still takes the notifications behind this */
        return (struct attempt){DEFERRED, attempt.why};
    json_auto_t *body =
        line->is_older ? body_for_older(request) : json_incref(json_object_get(request, "body"));
    transfer_prepare_for_peer(&line->transfer, peer, json_text(request, "method"), path, body, 10 * SECOND);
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
