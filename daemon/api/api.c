#include "api/api.h"

#include "api/auth/auth.h"
#include "api/auth/failures.h"
#include "api/problem.h"
#include "api/routes.h"
#include "api/running.h"
#include "api/slow.h"
#include "api/streams.h"
#include "api/tasks.h"
#include "api/waiting.h"
#include "base/clock.h"
#include "base/memory.h"

#include <stdatomic.h>
#include <string.h>

enum {
    MEBIBYTE = 1024 * 1024
};

static struct {
    atomic_bool tidying;
    _Atomic int64_t next_tidy;
} api;

void api_start(const struct settings *settings)
{
    running_begin(settings);
    slow_start();
    api.next_tidy = clock_steady() + 2 * SECOND;
}

void api_changed(void)
{
    streams_check();
    waiting_check();
}

void api_stop(void)
{
    running_stop();
    slow_stop();
    tasks_stop();
    api_changed();
}

static void tidied(void *context, const struct db_answer *answer)
{
    (void)context;
    if (answer->status == 202) /* there is more */
        api.next_tidy = 0;
    api.tidying = false;
}

void api_tick(void)
{
    streams_count_boards();
    if (!api.tidying && !running_is_stopping() &&
        (live_has_overdue_poll() || live_has_lapsed_status() || clock_steady() >= api.next_tidy)) {
        api.tidying = true;
        api.next_tidy = clock_steady() + MINUTE;
        json_auto_t *nobody = json_object(),
                    *args = json_pack("{si}", "retention_days", running_settings()->retention_days);
        timeline_date(nobody, timeline_now(), live_seq());
        db_bulk_command("tidy", nobody, args, tidied, NULL);
    }
    failures_tick();
    tasks_tick();
    api_changed();
}

static const struct route *route_for(struct call *call)
{
    const char *path = http_path(call->http);
    const char *method = strcmp(http_method(call->http), "HEAD") ? http_method(call->http) : "GET";
    auto_buffer struct buffer allowed = {0};
    bool of_api = !strncmp(path, "/v1/", 4) || !strcmp(path, "/healthz") || !strcmp(path, "/readyz") ||
                  !strcmp(path, "/metrics");
    for (const struct route *route = of_api ? routes : page_routes; route->path; route++) {
        if (!route_matches(route, path, NULL))
            continue;
        if (!strcmp(route->method, method)) {
            route_matches(route, path, call->path);
            return route;
        }
        buffer_join(&allowed, ", ", strcmp(route->method, "GET") ? route->method : "GET, HEAD");
    }
    if (!allowed.length) {
        call_refuse(call, "not_found", "There is no such route. /v1/openapi.json lists them all.");
        return NULL;
    }
    http_set_header(call->http, "Allow", allowed.data);
    call_refuse(call, "method_not_allowed", "This route takes %s.", allowed.data);
    return NULL;
}

void api_handle(struct http_request *request)
{
    struct call *call = call_new(request);
    if (running_is_stopping()) {
        call_refuse_stopping(call);
        return;
    }
    const struct route *route = route_for(call);
    unsigned also = route && route->for_sending && running_settings()->field_may_send ? ROLE_FIELD : 0;
    if (!route || (route->roles != MAY_ANYONE && !auth_admit(call, route->roles | also)))
        return;
    streams_note_request(call);
    int most = route->takes_file ? HTTP_BODY_LIMIT : MEBIBYTE;
    if (http_body(request) && http_body(request)->length <= (size_t)most)
        route->handle(call);
    else
        call_refuse(call, "too_large", "The body is over %d MiB. Send it in several smaller requests.",
                    most / MEBIBYTE);
}
