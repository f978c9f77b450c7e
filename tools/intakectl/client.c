#include "client.h"

#include "base/clock.h"
#include "base/memory.h"
#include "base/secret.h"
#include "base/text.h"
#include "base/version.h"
#include "progress.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

enum {
    TRIES = 3,
    TIMEOUT_SECONDS = 90,
};

bool output_json, tolerate_conflicts;

static const char *optional_setting(const char *name)
{
    const char *value = getenv(name);
    return value ? value : "";
}

static char *setting(const char *name)
{
    char *value = text_trim(optional_setting(name));
    if (!*value)
        fail(EXIT_USAGE, "%s is not set. With a trial instance, run: set -a; . .instance/env; set +a", name);
    return value;
}

static char *url_of(CURL *curl, const char *path, const json_t *query)
{
    auto_free char *base = setting("INTAKED_URL");
    if (strncasecmp(base, "https://", 8) != 0)
        fail(EXIT_USAGE, "INTAKED_URL must begin with https://");
    struct buffer url = {0};
    buffer_add(&url, base, strlen(base) - (base[strlen(base) - 1] == '/'));
    buffer_add_text(&url, path);
    const char *name, *separator = strchr(path, '?') ? "&" : "?";
    json_t *value;
    json_object_foreach ((json_t *)query, name, value) {
        auto_free char *text = json_is_string(value) ? xstrdup(json_string_value(value)) : json_write(value);
        char *escaped = curl_easy_escape(curl, text, 0);
        buffer_format(&url, "%s%s=%s", separator, name, escaped);
        curl_free(escaped);
        separator = "&";
    }
    return buffer_take(&url);
}

static void prepare(CURL *curl, const char *path, const json_t *query, struct curl_slist **headers)
{
    curl_easy_reset(curl);
    auto_free char *url = url_of(curl, path, query);
    auto_free char *token = setting("INTAKED_TOKEN");
    auto_free char *authorization = xformat("Authorization: Bearer %s", token);
    auto_free char *direct = xformat("127.0.0.1,localhost,%s", optional_setting("no_proxy"));
    *headers = curl_slist_append(*headers, authorization);
    curl_easy_setopt(curl, CURLOPT_URL, url);
    curl_easy_setopt(curl, CURLOPT_HTTPHEADER, *headers);
    curl_easy_setopt(curl, CURLOPT_NOPROXY, direct);
    curl_easy_setopt(curl, CURLOPT_USERAGENT, "intakectl/" INTAKED_VERSION);
    curl_easy_setopt(curl, CURLOPT_CONNECTTIMEOUT, 10L);
    if (*optional_setting("INTAKED_CA")) { /* and then no other authority */
        curl_easy_setopt(curl, CURLOPT_CAINFO, getenv("INTAKED_CA"));
        curl_easy_setopt(curl, CURLOPT_CAPATH, NULL);
    }
    if (*optional_setting("INTAKED_CERTIFICATE")) {
        curl_easy_setopt(curl, CURLOPT_SSLCERT, getenv("INTAKED_CERTIFICATE"));
        curl_easy_setopt(curl, CURLOPT_SSLKEY, getenv("INTAKED_KEY"));
    }
}

CURL *client_prepare(const char *path, const json_t *query, struct curl_slist **headers)
{
    static CURL *curl;
    curl = curl ? curl : curl_easy_init();
    prepare(curl, path, query, headers);
    return curl;
}

static enum exit_status exit_status_for(long status)
{
    if (status == 401 || status == 403)
        return EXIT_NOT_ALLOWED;
    if (status == 404)
        return EXIT_NOT_FOUND;
    if (status == 429 || status > 500)
        return EXIT_UNAVAILABLE;
    return status >= 400 && status < 500 ? EXIT_REFUSED : EXIT_FAILED;
}

void client_fail(long status, const char *body)
{
    json_auto_t *problem = json_loads(body, 0, NULL);
    if (!json_text(problem, "detail"))
        fail(exit_status_for(status), "the server answered %ld, not as intaked does; check INTAKED_URL",
             status);
    if (output_json)
        puts(body);
    const json_t *errors = json_object_get(problem, "errors");
    auto_buffer struct buffer message = {0};
    for (size_t i = 0; json_array_size(errors) > 1 && i < json_array_size(errors); i++) {
        const json_t *error = json_array_get(errors, i);
        const char *pointer = json_object_get(error, "row") ? NULL : json_text(error, "pointer");
        auto_free char *line =
            xformat("%s %s", pointer && *pointer ? pointer + 1 : "", json_text(error, "detail"));
        buffer_join(&message, "; ", line);
    }
    fail(exit_status_for(status), "%s", message.length ? message.data : json_text(problem, "detail"));
}

static size_t gather(char *bytes, size_t size, size_t count, void *buffer)
{
    buffer_add(buffer, bytes, size * count);
    return size * count;
}

static bool is_about_trust(CURLcode code)
{
    return code == CURLE_PEER_FAILED_VERIFICATION || code == CURLE_SSL_CACERT_BADFILE;
}

static int64_t next_look; /* 0 unless the request is long work */

void client_expect_long_work(void)
{
    next_look = clock_steady() + SECOND / 2;
}

/* NULL unless the daemon says. It uses a handle of its own, since the usual one is busy. */
static json_t *read_tasks(void)
{
    static CURL *curl;
    curl = curl ? curl : curl_easy_init();
    struct curl_slist *headers = NULL;
    auto_buffer struct buffer answer = {0};
    prepare(curl, "/v1/tasks", NULL, &headers);
    curl_easy_setopt(curl, CURLOPT_WRITEFUNCTION, gather);
    curl_easy_setopt(curl, CURLOPT_WRITEDATA, &answer);
    curl_easy_setopt(curl, CURLOPT_TIMEOUT, 5L);
    CURLcode code = curl_easy_perform(curl);
    curl_slist_free_all(headers);
    return code ? NULL : json_loads(buffer_text(&answer), 0, NULL);
}

/* Gives up only when the daemon has listed no work for as long as any other request may take. */
static int watch_progress(void *last_seen, curl_off_t a, curl_off_t b, curl_off_t c, curl_off_t d)
{
    (void)a, (void)b, (void)c, (void)d;
    if (clock_steady() < next_look)
        return 0;
    json_auto_t *answer = read_tasks();
    const json_t *tasks = json_object_get(answer, "tasks");
    progress_show(tasks);
    next_look = clock_steady() + SECOND / 2;
    if (json_array_size(tasks))
        *(int64_t *)last_seen = clock_steady();
    return clock_steady() - *(int64_t *)last_seen > (int64_t)TIMEOUT_SECONDS * SECOND;
}

static CURLcode perform_once(CURL *curl)
{
    int64_t last_seen = clock_steady();
    curl_easy_setopt(curl, CURLOPT_TIMEOUT, next_look ? 0L : (long)TIMEOUT_SECONDS);
    curl_easy_setopt(curl, CURLOPT_NOPROGRESS, next_look ? 0L : 1L);
    curl_easy_setopt(curl, CURLOPT_XFERINFOFUNCTION, watch_progress);
    curl_easy_setopt(curl, CURLOPT_XFERINFODATA, &last_seen);
    CURLcode code = curl_easy_perform(curl);
    progress_end();
    return code == CURLE_ABORTED_BY_CALLBACK ? CURLE_OPERATION_TIMEDOUT : code;
}

static long perform(CURL *curl, struct buffer *answer, bool writing)
{
    curl_easy_setopt(curl, CURLOPT_WRITEFUNCTION, gather);
    curl_easy_setopt(curl, CURLOPT_WRITEDATA, answer);
    bool sent = false;
    for (int tries = 1;; tries++, clock_sleep(SECOND / 2)) {
        buffer_free(answer);
        CURLcode code = perform_once(curl);
        long status = 0, bytes = 0;
        curl_easy_getinfo(curl, CURLINFO_RESPONSE_CODE, &status);
        curl_easy_getinfo(curl, CURLINFO_REQUEST_SIZE, &bytes);
        sent = sent || bytes > 0;
        if (!code && (exit_status_for(status) != EXIT_UNAVAILABLE || tries == TRIES))
            return status;
        if (is_about_trust(code))
            fail(EXIT_UNAVAILABLE, "cannot trust %s: %s. Set INTAKED_CA to its authority's certificate.",
                 getenv("INTAKED_URL"), curl_easy_strerror(code));
        if (tries == TRIES)
            fail(EXIT_UNAVAILABLE, "cannot reach %s: %s. %s", getenv("INTAKED_URL"), curl_easy_strerror(code),
                 sent && writing ? "This may have been stored: look before you send it again."
                                 : "Is intaked running?");
    }
}

static json_t *exchange(const char *method, const char *path, const json_t *query, const struct buffer *body,
                        const char *type)
{
    auto_free char *key = xformat("Idempotency-Key: %s", secret_uuid().text);
    struct curl_slist *headers = body ? curl_slist_append(curl_slist_append(NULL, type), key) : NULL;
    CURL *curl = client_prepare(path, query, &headers);
    curl_easy_setopt(curl, CURLOPT_CUSTOMREQUEST, method);
    if (body) {
        curl_easy_setopt(curl, CURLOPT_POSTFIELDSIZE, (long)body->length);
        curl_easy_setopt(curl, CURLOPT_POSTFIELDS, buffer_text(body));
    }
    auto_buffer struct buffer answer = {0};
    long status = perform(curl, &answer, body != NULL);
    next_look = 0;
    curl_slist_free_all(headers);
    json_t *document = status == 204 ? json_object() : json_loads(buffer_text(&answer), 0, NULL);
    if ((status >= 300 && !(status == 409 && tolerate_conflicts)) || !json_is_object(document))
        client_fail(status, buffer_text(&answer));
    return document;
}

json_t *client_request(const char *method, const char *path, const json_t *members)
{
    if (!strcmp(method, "GET"))
        return exchange(method, path, members, NULL, NULL);
    auto_free char *text = members ? json_write(members) : xstrdup("");
    return exchange(method, path, NULL, &(struct buffer){text, strlen(text)},
                    "Content-Type: application/json");
}

json_t *client_try(const char *path, const json_t *query)
{
    struct curl_slist *headers = NULL;
    auto_buffer struct buffer answer = {0};
    long status = perform(client_prepare(path, query, &headers), &answer, false);
    curl_slist_free_all(headers);
    return status == 200 ? json_loads(buffer_text(&answer), 0, NULL) : NULL;
}

json_t *client_upload(const char *path, const json_t *query, const struct buffer *file)
{
    return exchange("POST", path, query, file, "Content-Type: application/octet-stream");
}

struct download {
    CURL *curl;
    FILE *out;
    struct buffer problem;
};

static size_t write_out(char *bytes, size_t size, size_t count, void *context)
{
    struct download *download = context;
    long status = 0;
    curl_easy_getinfo(download->curl, CURLINFO_RESPONSE_CODE, &status);
    return status == 200 ? fwrite(bytes, size, count, download->out) * size
                         : gather(bytes, size, count, &download->problem);
}

void client_download(const char *path, const json_t *query, const char *file_name)
{
    auto_free char *partial = xformat("%s.part", file_name ? file_name : "");
    umask(077); /* it may hold names */
    struct curl_slist *headers = NULL;
    struct download download = {client_prepare(path, query, &headers),
                                file_name ? fopen(partial, "wbe") : stdout};
    if (!download.out)
        fail(EXIT_FAILED, "cannot write %s: %s", file_name, strerror(errno));
    curl_easy_setopt(download.curl, CURLOPT_WRITEFUNCTION, write_out);
    curl_easy_setopt(download.curl, CURLOPT_WRITEDATA, &download);
    CURLcode code = curl_easy_perform(download.curl);
    curl_slist_free_all(headers);
    if ((file_name ? fclose(download.out) : fflush(stdout)) && !code)
        code = CURLE_WRITE_ERROR;
    long status = 0;
    curl_easy_getinfo(download.curl, CURLINFO_RESPONSE_CODE, &status);
    if (!code && status == 200 && (!file_name || !rename(partial, file_name)))
        return;
    if (file_name)
        remove(partial);
    if (status >= 300)
        client_fail(status, buffer_text(&download.problem));
    fail(EXIT_UNAVAILABLE, "the file did not come whole: %s",
         code ? curl_easy_strerror(code) : strerror(errno));
}

void client_use_hospital_zone(void)
{
    static bool known;
    if (known)
        return;
    json_auto_t *session = client_request("GET", "/v1/session", NULL);
    const char *zone = json_text(json_object_get(session, "hospital"), "time_zone");
    if (zone && clock_zone_exists(zone))
        clock_set_zone(zone);
    known = true;
}
