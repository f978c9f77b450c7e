/* The event log: listed, or followed as it grows. */
#include "base/buffer.h"
#include "base/clock.h"
#include "base/memory.h"
#include "client.h"
#include "show.h"

#include <string.h>

struct watch {
    json_t *query; /* its `after` is the last event shown */
    struct buffer unread;
    int64_t heard_at;
    bool live;
};

static void say_if_changed(struct watch *watch, bool live, const char *why)
{
    if (live != watch->live)
        fprintf(stderr, "%s  %s%s\n", clock_format_local(clock_now(), "%T").text,
                live ? "Live again." : "NOT LIVE: ", live ? "" : why);
    watch->live = live;
}

static void take_data(struct watch *watch, const char *json)
{
    json_auto_t *event = json_loads(json, 0, NULL);
    if (!json_text(event, "type")) {
        say_if_changed(watch, !json_flag(event, "degraded"), "the database is away.");
        return;
    }
    json_object_set(watch->query, "after", json_object_get(event, "seq"));
    auto_free char *what = cell_event(event, "summary");
    auto_free char *actor = cell_text(event, "actor");
    if (output_json)
        puts(json);
    else
        printf("%s  %s  (%s)\n", clock_format_local(json_time(event, "at"), "%T").text, what, actor);
    fflush(stdout);
}

static size_t receive(char *bytes, size_t size, size_t count, void *context)
{
    struct watch *watch = context;
    watch->heard_at = clock_steady();
    buffer_add(&watch->unread, bytes, size * count);
    auto_free char *text = buffer_take(&watch->unread);
    char *line = text;
    for (char *end; (end = strchr(line, '\n')); line = end + 1) {
        *end = '\0';
        if (!strncmp(line, "data: ", 6))
            take_data(watch, line + 6);
    }
    buffer_add_text(&watch->unread, line);
    return size * count;
}

/* Heartbeats come every 5 seconds, so two missed ones mean a dead link. */
static int is_silent(void *context, curl_off_t a, curl_off_t b, curl_off_t c, curl_off_t d)
{
    (void)a, (void)b, (void)c, (void)d;
    return clock_steady() - ((struct watch *)context)->heard_at > 12 * SECOND;
}

static void follow(struct watch *watch)
{
    struct curl_slist *headers = curl_slist_append(NULL, "Accept: text/event-stream");
    CURL *curl = client_prepare("/v1/events", watch->query, &headers);
    curl_easy_setopt(curl, CURLOPT_WRITEFUNCTION, receive);
    curl_easy_setopt(curl, CURLOPT_WRITEDATA, watch);
    curl_easy_setopt(curl, CURLOPT_XFERINFOFUNCTION, is_silent);
    curl_easy_setopt(curl, CURLOPT_XFERINFODATA, watch);
    curl_easy_setopt(curl, CURLOPT_NOPROGRESS, 0L);
    watch->heard_at = clock_steady();
    curl_easy_perform(curl);
    curl_slist_free_all(headers);
    long status = 0;
    curl_easy_getinfo(curl, CURLINFO_RESPONSE_CODE, &status);
    if (status >= 300 && status < 429)
        client_fail(status, buffer_text(&watch->unread));
    buffer_free(&watch->unread);
}

static _Noreturn json_t *watch_events(const struct command *command, json_t *members)
{
    (void)command;
    json_auto_t *capacity = client_request("GET", "/v1/capacity", NULL);
    if (!json_object_get(members, "after"))
        json_object_set(members, "after", json_object_get(capacity, "seq"));
    if (!output_json)
        fputs("Watching. Ctrl-C stops.\n", stderr);
    for (struct watch watch = {members, .live = true};; clock_sleep(SECOND)) {
        follow(&watch);
        say_if_changed(&watch, false, "the connection dropped. Trying again; nothing will be missed.");
    }
}

static const struct argument event_filters[] = {
    {"--after", "after", NUMBER, "begin after this seq"},
    {"--drill", "drill", SWITCH, "only drills"},
    {"--real", "drill", SWITCH_OFF, "leave drills out"},
    {0},
};

const struct command event_commands[] = {
    {"watch", "Print events as they happen.", "GET", "/v1/events", event_filters, .run = watch_events},
    {"events", "List the event log, oldest first.", "GET", "/v1/events",
     ARGUMENTS({"--incident", "incident", INCIDENTS, ""}, {"--limit", "limit", NUMBER, "1,000 at most"},
               {"--texts", "texts", SWITCH, "with the free text and identity that each came with"},
               THEN(event_filters)),
     show_events},
    {0},
};
