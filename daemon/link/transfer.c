#include "link/transfer.h"

#include "base/memory.h"
#include "base/version.h"
#include "link/names.h"
#include "link/outbox.h"

enum {
    MAX_ANSWER = 8 * 1024 * 1024
};

static size_t take_bytes(char *bytes, size_t size, size_t count, void *answer)
{
    if (((struct buffer *)answer)->length > MAX_ANSWER)
        return 0;
    buffer_add(answer, bytes, size * count);
    return size * count;
}

void transfer_add_header(struct transfer *transfer, const char *name, const char *value)
{
    auto_free char *line = xformat("%s: %s", name, value);
    transfer->headers = curl_slist_append(transfer->headers, line);
    curl_easy_setopt(transfer->curl, CURLOPT_HTTPHEADER, transfer->headers);
}

static void use_known_addresses(struct transfer *transfer, const char *url)
{
    auto_free char *known = names_known(url);
    if (known)
        transfer->addresses = curl_slist_append(transfer->addresses, known);
    curl_easy_setopt(transfer->curl, CURLOPT_RESOLVE, transfer->addresses);
}

void transfer_use_proxy(struct transfer *transfer, const char *proxy)
{
    curl_easy_setopt(transfer->curl, CURLOPT_PROXY, proxy);
    use_known_addresses(transfer, proxy);
}

void transfer_prepare(struct transfer *transfer, const char *method, const char *url, const char *ca_path,
                      const char *body, int64_t timeout)
{
    CURL *curl = transfer->curl ? transfer->curl : curl_easy_init();
    curl_easy_reset(curl);
    curl_slist_free_all(transfer->addresses);
    curl_slist_free_all(transfer->headers);
    buffer_free(&transfer->answer);
    *transfer = (struct transfer){curl};
    curl_easy_setopt(curl, CURLOPT_URL, url);
    use_known_addresses(transfer, url);
    curl_easy_setopt(curl, CURLOPT_CUSTOMREQUEST, method);
    curl_easy_setopt(curl, CURLOPT_PROXY, "");
    curl_easy_setopt(curl, CURLOPT_NOSIGNAL, 1L);
    curl_easy_setopt(curl, CURLOPT_QUICK_EXIT, 1L); /* or giving up would wait for a name lookup that hangs */
    curl_easy_setopt(curl, CURLOPT_TIMEOUT_MS, (long)timeout);
    curl_easy_setopt(curl, CURLOPT_HTTP_VERSION, (long)CURL_HTTP_VERSION_1_1);
    curl_easy_setopt(curl, CURLOPT_SSLVERSION, (long)CURL_SSLVERSION_TLSv1_2);
    curl_easy_setopt(curl, CURLOPT_USERAGENT, "intaked/" INTAKED_VERSION);
    curl_easy_setopt(curl, CURLOPT_WRITEFUNCTION, take_bytes);
    curl_easy_setopt(curl, CURLOPT_WRITEDATA, &transfer->answer);
    if (ca_path) { /* and then no other authority */
        curl_easy_setopt(curl, CURLOPT_CAINFO, ca_path);
        curl_easy_setopt(curl, CURLOPT_CAPATH, NULL);
    }
    if (body) {
        curl_easy_setopt(curl, CURLOPT_COPYPOSTFIELDS, body);
        transfer_add_header(transfer, "Content-Type", "application/json");
    }
}

void transfer_prepare_for_peer(struct transfer *transfer, const struct peer *peer, const char *method,
                               const char *path, const json_t *body, int64_t timeout)
{
    auto_free char *url = xformat("%s%s", peer->url, path);
    auto_free char *text = body ? json_write(body) : NULL;
    auto_free char *credential = xformat("Bearer %s", peer->token);
    transfer_prepare(transfer, method, url, peer->ca_path, text, timeout);
    curl_easy_setopt(transfer->curl, CURLOPT_SSLCERT, peer->certificate_path);
    curl_easy_setopt(transfer->curl, CURLOPT_SSLKEY, peer->key_path);
    transfer_add_header(transfer, "Authorization", credential);
}

char *transfer_escape(const char *text)
{
    char *escaped = curl_easy_escape(NULL, text, 0), *copy = xstrdup(escaped ? escaped : "");
    curl_free(escaped);
    return copy;
}

static int should_give_up(void *context, curl_off_t a, curl_off_t b, curl_off_t c, curl_off_t d)
{
    (void)context, (void)a, (void)b, (void)c, (void)d;
    return outbox_is_stopping();
}

CURLcode transfer_run(struct transfer *transfer)
{
    curl_easy_setopt(transfer->curl, CURLOPT_XFERINFOFUNCTION, should_give_up);
    curl_easy_setopt(transfer->curl, CURLOPT_NOPROGRESS, 0L);
    return curl_easy_perform(transfer->curl);
}

int transfer_status(const struct transfer *transfer, CURLcode result)
{
    long status = 0;
    if (result == CURLE_OK)
        curl_easy_getinfo(transfer->curl, CURLINFO_RESPONSE_CODE, &status);
    return (int)status;
}

char *transfer_trouble(const struct transfer *transfer, CURLcode result)
{
    int status = transfer_status(transfer, result);
    if (status == 401 || status == 403)
        return xformat("It refuses our credential (%d).", status);
    if (status)
        return xformat("It answered with the status %d%s.", status,
                       status < 300 ? ", but not as expected" : "");
    switch (result) {
    case CURLE_OPERATION_TIMEDOUT:
        return xstrdup("It does not answer.");
    case CURLE_COULDNT_CONNECT:
        return xstrdup("It takes no connection.");
    case CURLE_PEER_FAILED_VERIFICATION:
        return xstrdup("Its certificate is not trusted, or is for another name: check url and ca_file.");
    default:
        return xformat("%s.", curl_easy_strerror(result));
    }
}

void transfer_free(void *state)
{
    struct transfer *transfer = state;
    curl_easy_cleanup(transfer->curl);
    curl_slist_free_all(transfer->addresses);
    curl_slist_free_all(transfer->headers);
    buffer_free(&transfer->answer);
    *transfer = (struct transfer){0};
}
