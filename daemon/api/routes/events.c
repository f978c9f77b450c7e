#include "api/routes/handlers.h"
#include "api/streams.h"
#include "api/values.h"
#include "base/text.h"

#include <string.h>

static void stream_events(struct call *call)
{
    static const struct member query[] = {
        AFTER_MEMBER, DRILL_MEMBER, LIMIT_MEMBER, {"board", read_boolean}, {0}};
    json_auto_t *args = call_read(call, query, NULL);
    if (!args)
        return;
    /* A browser that reconnects keeps the old URL, so the header goes before `after`. */
    const char *resume = http_header(call->http, "Last-Event-ID");
    int64_t after = json_int(args, "after");
    if (resume && *resume && !text_to_integer(resume, 0, MAX_SEQ, &after))
        call_refuse(call, "invalid", "Last-Event-ID must be the id of an event, which is its seq.");
    else
        streams_open(call, after, json_object_get(args, "drill"), json_flag(args, "board"));
}

void events_list(struct call *call)
{
    static const struct member filters[] = {
        AFTER_MEMBER, {"texts", read_boolean}, INCIDENT_MEMBER, DRILL_MEMBER, LIMIT_MEMBER, {0},
    };
    const char *accept = http_header(call->http, "Accept");
    if (accept && strcasestr(accept, "text/event-stream") && !strcmp(http_method(call->http), "GET"))
        stream_events(call);
    else
        call_pass_query(call, "events", filters);
}
