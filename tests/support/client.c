#include "support/client.h"

#include "base/buffer.h"

#include "support/contract.h"

#include <curl/curl.h>
#include <pthread.h>

static _Thread_local CURL *curl;

static size_t gather(char *bytes, size_t size, size_t count, void *buffer)
{
    buffer_add(buffer, bytes, size * count);
    return size * count;
}

struct parts {
    const char *method, *target, *body;
};

static struct parts parts_of(const struct request *request)
{
    const char *target = strchr(request->line, ' ') + 1, *body = strchr(target, ' ');
    return (struct parts){text_of("%.*s", (int)(target - request->line - 1), request->line),
                          text_of("%.*s", (int)strcspn(target, " "), target),
                          body ? with_quotes(body + 1) : request->body};
}

struct reply send_request(struct request request)
{
    struct parts parts = parts_of(&request);
    struct curl_slist *headers = NULL;
    if (request.token)
        headers = curl_slist_append(headers, text_of("Authorization: Bearer %s", request.token));
    for (size_t i = 0; i < COUNT(request.headers) && request.headers[i]; i++)
        headers = curl_slist_append(headers, request.headers[i]);

    struct buffer text = {0}, head = {0};
    curl = curl ? curl : curl_easy_init();
    curl_easy_reset(curl);
    curl_easy_setopt(curl, CURLOPT_URL,
                     text_of("%s%s", request.url ? request.url : hospital.url, parts.target));
    curl_easy_setopt(curl, CURLOPT_CUSTOMREQUEST, parts.method);
    curl_easy_setopt(curl, CURLOPT_NOBODY, (long)!strcmp(parts.method, "HEAD"));
    curl_easy_setopt(curl, CURLOPT_HTTPHEADER, headers);
    curl_easy_setopt(curl, CURLOPT_CAINFO, hospital.ca);
    curl_easy_setopt(curl, CURLOPT_NOPROXY, "*");
    curl_easy_setopt(curl, CURLOPT_NOSIGNAL, 1L);
    curl_easy_setopt(curl, CURLOPT_TIMEOUT, 60L);
    curl_easy_setopt(curl, CURLOPT_WRITEFUNCTION, gather);
    curl_easy_setopt(curl, CURLOPT_WRITEDATA, &text);
    curl_easy_setopt(curl, CURLOPT_HEADERFUNCTION, gather);
    curl_easy_setopt(curl, CURLOPT_HEADERDATA, &head);
    if (parts.body) {
        curl_easy_setopt(curl, CURLOPT_POSTFIELDSIZE,
                         (long)(request.length ? request.length : strlen(parts.body)));
        curl_easy_setopt(curl, CURLOPT_POSTFIELDS, parts.body);
    }
    long status = 0;
    if (curl_easy_perform(curl) == CURLE_OK)
        curl_easy_getinfo(curl, CURLINFO_RESPONSE_CODE, &status);
    curl_slist_free_all(headers);
    json_t *json = keep_json(json_loads(buffer_text(&text), 0, NULL));
    return (struct reply){(int)status, keep(buffer_take(&text)), keep(buffer_take(&head)), json};
}

struct reply try_request(const char *token, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const char *line = keep(xvformat(format, arguments));
    va_end(arguments);
    return send_request((struct request){token, line});
}

struct reply check_reply(int status, struct request request, const char *file, int line)
{
    struct reply reply = send_request(request);
    if (reply.status != status)
        fail_at(file, line, "%.500s\nshould get %d, but got %d %s", request.line, status, reply.status,
                reply.text);
    struct parts parts = parts_of(&request);
    const char *breach = contract_breach(parts.method, parts.target, parts.body, &reply);
    if (breach)
        fail_at(file, line, "%s %s departs from docs/openapi.yaml: %s", parts.method, parts.target, breach);
    return reply;
}

void client_thread_end(void)
{
    curl_easy_cleanup(curl);
    curl = NULL;
}

struct racer {
    struct request request;
    struct reply *reply;
    pthread_barrier_t *start;
    pthread_t thread;
};

static void *race(void *context)
{
    struct racer *racer = context;
    send_request((struct request){NULL, "GET /healthz", .url = racer->request.url}); /* connects beforehand */
    pthread_barrier_wait(racer->start);
    *racer->reply = send_request(racer->request);
    client_thread_end();
    return NULL;
}

void send_together(const struct request *requests, struct reply *replies, size_t count)
{
    pthread_barrier_t start;
    pthread_barrier_init(&start, NULL, (unsigned)count);
    auto_free struct racer *racers = xalloc(count * sizeof *racers);
    for (size_t i = 0; i < count; i++) {
        racers[i] = (struct racer){requests[i], &replies[i], &start};
        pthread_create(&racers[i].thread, NULL, race, &racers[i]);
    }
    for (size_t i = 0; i < count; i++)
        pthread_join(racers[i].thread, NULL);
}

const char *id_of(const json_t *thing)
{
    return text_at(thing, "id");
}

bool is_flagged(const json_t *patient, const json_t *other)
{
    return strstr(dumped(at(reread(patient), "possible_duplicates")), id_of(other)) != NULL;
}

const char *ago(int minutes)
{
    return text_of("%s", clock_format(clock_now() - minutes * MINUTE).text);
}

const char *new_token(const char *role)
{
    return text_at(expect(201, ADMIN, "POST /v1/tokens {'name': 'Another %s', 'role': '%s'}", role, role),
                   "token");
}

const char *escaped(const char *text)
{
    char *result = curl_easy_escape(NULL, text, 0);
    const char *copy = text_of("%s", result);
    curl_free(result);
    return copy;
}

const char *types_of(const json_t *answer)
{
    struct buffer types = {0};
    for (int i = 0; i < count_at(answer, "events"); i++)
        buffer_join(&types, " ", text_at(answer, text_of("events/%d/type", i)));
    return keep(buffer_take(&types));
}
