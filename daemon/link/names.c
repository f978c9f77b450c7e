#include "link/names.h"

#include "base/buffer.h"
#include "base/clock.h"
#include "base/json.h"
#include "base/memory.h"
#include "base/network.h"
#include "base/thread.h"

#include <curl/curl.h>
#include <netdb.h>
#include <string.h>

enum {
    REFRESH = 30 * SECOND,
    RETRY = 2 * SECOND,
};

/* A look-up can't be interrupted, so nothing waits for these threads, and what they share outlasts a reload.
 */
static struct {
    pthread_mutex_t lock;
    json_t *hosts; /* each with a thread: {watched, addresses} */
} names = {PTHREAD_MUTEX_INITIALIZER};

static char *url_part(const char *url, CURLUPart part)
{
    CURLU *parsed = curl_url();
    char *text = NULL;
    if (!curl_url_set(parsed, CURLUPART_URL, url, CURLU_DEFAULT_SCHEME | CURLU_NON_SUPPORT_SCHEME))
        curl_url_get(parsed, part, &text, CURLU_DEFAULT_PORT);
    char *own = text ? xstrdup(text) : NULL;
    curl_free(text);
    curl_url_cleanup(parsed);
    return own;
}

/* While no name server answers, the last addresses stand. */
static bool look_up(const char *host)
{
    struct addrinfo *found = NULL;
    int error = getaddrinfo(host, NULL, &(struct addrinfo){.ai_socktype = SOCK_STREAM}, &found);
    auto_buffer struct buffer addresses = {0};
    for (const struct addrinfo *each = found; each; each = each->ai_next) {
        auto_free char *text = network_address_text(each->ai_addr);
        auto_free char *address = xformat(strchr(text, ':') ? "[%s]" : "%s", text);
        buffer_join(&addresses, ",", address);
    }
    if (found)
        freeaddrinfo(found);
    HOLD(&names.lock);
    if (error != EAI_AGAIN)
        json_set_text(json_object_get(names.hosts, host), "addresses", addresses.data);
    return !error;
}

static bool is_still_watched(const char *host)
{
    HOLD(&names.lock);
    if (json_flag(json_object_get(names.hosts, host), "watched"))
        return true;
    json_object_del(names.hosts, host);
    return false;
}

static void *watch(void *argument)
{
    auto_free char *host = argument;
    while (is_still_watched(host))
        clock_sleep(look_up(host) ? REFRESH : RETRY);
    return NULL;
}

void names_watch(const char *url)
{
    auto_free char *host = url_part(url, CURLUPART_HOST);
    if (!host || *host == '[' || network_is_range(host) || !strcmp(host, "localhost"))
        return;
    HOLD(&names.lock);
    names.hosts = names.hosts ? names.hosts : json_object();
    bool is_new = !json_object_get(names.hosts, host);
    json_object_set_new(json_child(names.hosts, host), "watched", json_true());
    if (is_new) {
        pthread_t thread;
        thread_start_with(&thread, "names", watch, xstrdup(host));
        pthread_detach(thread);
    }
}

void names_forget(void)
{
    HOLD(&names.lock);
    const char *host;
    json_t *entry;
    json_object_foreach (names.hosts, host, entry)
        json_object_del(entry, "watched");
}

char *names_known(const char *url)
{
    auto_free char *host = url_part(url, CURLUPART_HOST);
    auto_free char *port = url_part(url, CURLUPART_PORT);
    HOLD(&names.lock);
    const char *addresses = host && port ? json_text(json_object_get(names.hosts, host), "addresses") : NULL;
    return addresses ? xformat("+%s:%s:%s", host, port, addresses) : NULL; /* + lets libcurl forget it */
}
