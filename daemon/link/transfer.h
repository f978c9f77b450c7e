/* One HTTP request to another system, through libcurl. Private to link/. */
#pragma once

#include "base/buffer.h"
#include "base/json.h"
#include "config/settings.h"

#include <curl/curl.h>

struct transfer {
    CURL *curl; /* made on first use, and kept for its connection */
    struct curl_slist *headers;
    struct curl_slist *addresses;
    struct buffer answer;
};

/* Verifies TLS, follows no redirect and uses no proxy. `ca_path` and `body` may be NULL. */
void transfer_prepare(struct transfer *transfer, const char *method, const char *url, const char *ca_path,
                      const char *body, int64_t timeout);
void transfer_prepare_for_peer(struct transfer *transfer, const struct peer *peer, const char *method,
                               const char *path, const json_t *body, int64_t timeout);
void transfer_use_proxy(struct transfer *transfer, const char *proxy);
void transfer_add_header(struct transfer *transfer, const char *name, const char *value);

/* For a path or a query. The caller frees it. */
char *transfer_escape(const char *text);

/* Blocks, but gives up when the outbox is stopped. */
CURLcode transfer_run(struct transfer *transfer);

/* 0 if no whole answer came. */
int transfer_status(const struct transfer *transfer, CURLcode result);

/* What went wrong, in words that hold no secret and nothing of the answer. The caller frees it. */
char *transfer_trouble(const struct transfer *transfer, CURLcode result);

/* Takes a struct transfer, and leaves it fit to be prepared again. It serves as a carrier's `close`. */
void transfer_free(void *state);
