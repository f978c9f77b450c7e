/* Webhooks, signed as Standard Webhooks 1.0 describes. */
#include "base/clock.h"
#include "base/memory.h"
#include "link/carriers.h"
#include "link/transfer.h"

#include <inttypes.h>
#include <openssl/evp.h>
#include <openssl/hmac.h>
#include <string.h>

static void sign(struct transfer *transfer, const struct webhook *webhook, const char *id, const char *body)
{
    auto_free char *seconds = xformat("%" PRId64, clock_machine() / SECOND);
    auto_free char *content = xformat("%s.%s.%s", id, seconds, body);
    unsigned char digest[EVP_MAX_MD_SIZE];
    unsigned length;
    char signature[2 * EVP_MAX_MD_SIZE] = "v1,";
    HMAC(EVP_sha256(), webhook->key, webhook->key_length, (const unsigned char *)content, strlen(content),
         digest, &length);
    EVP_EncodeBlock((unsigned char *)signature + 3, digest, (int)length);
    transfer_add_header(transfer, "webhook-id", id);
    transfer_add_header(transfer, "webhook-timestamp", seconds);
    transfer_add_header(transfer, "webhook-signature", signature);
}

/* A receiver that objects to one event must not be kept from the next page. Nobody wants one a day late. */
static enum outcome outcome_of(int status, const json_t *letter)
{
    if (status >= 200 && status < 300)
        return DELIVERED;
    bool objects = status == 400 || status == 410 || status == 413 || status == 422;
    bool too_late = json_time(letter, "created_at") < clock_now() - DAY;
    return too_late || (objects && json_int(letter, "attempts") >= 2) ? REJECTED : FAILED;
}

static struct attempt carry(const void *target, void *state, const json_t *letter)
{
    const struct webhook *webhook = target;
    struct transfer *transfer = state;
    auto_free char *body = json_write(json_object_get(letter, "payload"));
    transfer_prepare(transfer, "POST", webhook->url, webhook->ca_path, body, 10 * SECOND);
    if (webhook->proxy)
        transfer_use_proxy(transfer, webhook->proxy);
    sign(transfer, webhook, json_text(letter, "key"), body);
    CURLcode result = transfer_run(transfer);
    enum outcome outcome = outcome_of(transfer_status(transfer, result), letter);
    return (struct attempt){outcome, outcome == DELIVERED ? NULL : transfer_trouble(transfer, result)};
}

const struct carrier WEBHOOK_CARRIER = {"webhook", 30 * SECOND, sizeof(struct transfer), carry,
                                        transfer_free};
