/* GET /metrics, in Prometheus's text format. It answers without the database too, which is when it is wanted.
 */
#include "api/routes/handlers.h"
#include "api/running.h"
#include "api/streams.h"
#include "base/clock.h"
#include "base/memory.h"
#include "base/version.h"
#include "db/spool.h"

#include <inttypes.h>

static void describe(struct buffer *out, const char *name, const char *type, const char *help)
{
    buffer_format(out, "# HELP intaked_%s %s\n# TYPE intaked_%s %s\n", name, help, name, type);
}

static void gauge(struct buffer *out, const char *name, const char *help, int64_t value)
{
    describe(out, name, "gauge", help);
    buffer_format(out, "intaked_%s %" PRId64 "\n", name, value);
}

static void add_capacity(struct buffer *out)
{
    static const char *const members[][2] = {{"available", "Places left."},
                                             {"over", "Patients beyond the places offered."},
                                             {"inbound", "Patients on the way."}};
    auto_free char *text = live_capacity(false);
    json_auto_t *capacity = json_parse(text);
    for (size_t i = 0; i < COUNT(members); i++) {
        auto_free char *name = xformat("capacity_%s", members[i][0]);
        describe(out, name, "gauge", members[i][1]);
        for (enum colour colour = RED; colour <= GREEN; colour++)
            buffer_format(out, "intaked_%s{colour=\"%s\"} %" PRId64 "\n", name, colour_name(colour),
                          json_int(json_object_get(capacity, colour_name(colour)), members[i][0]));
    }
    gauge(out, "capacity_stale", "1 if staff have not reported lately.", json_flag(capacity, "stale"));
}

/* A channel's name has only letters, digits and . - _ */
static void add_outbox(struct buffer *out, const json_t *outbox)
{
    size_t i;
    json_t *channel;
    describe(out, "outbox_waiting", "gauge", "Messages that another system doesn't have yet.");
    json_array_foreach (json_object_get(outbox, "channels"), i, channel)
        buffer_format(out, "intaked_outbox_waiting{channel=\"%s\"} %" PRId64 "\n", json_text(channel, "name"),
                      json_int(channel, "queued"));
    gauge(out, "outbox_rejected", "Messages set aside, up to 200.",
          (int64_t)json_array_size(json_object_get(outbox, "rejected")));
}

static void respond(void *context, const struct db_answer *answer)
{
    struct call *call = context;
    struct buffer out = {0};
    describe(&out, "build_info", "gauge", "The version.");
    buffer_add_text(&out, "intaked_build_info{version=\"" INTAKED_VERSION "\"} 1\n");
    gauge(&out, "start_time_seconds", "When the daemon started.", running_since() / SECOND);
    gauge(&out, "certificate_expiry_seconds", "When the certificate ends.", http_certificate_end() / SECOND);
    gauge(&out, "reload_failed", "1 if the last reload was refused.", running_reload_failed());
    gauge(&out, "database_up", "1 while the database answers.", live_is_current());
    gauge(&out, "standby_gone", "1 while commits wait for a standby that does not answer.",
          trust_standby() == STANDBY_GONE);
    gauge(&out, "clock_ahead_seconds", "How far this machine's clock is ahead of the database's.",
          timeline_disagreement() / SECOND);
    gauge(&out, "clock_jumped_seconds", "The sum of all jumps of the database's clock.",
          timeline_now().jumped / SECOND);
    gauge(&out, "restored_time_seconds", "When the database last went back to a backup, or 0.",
          live_rewind().lost_at / SECOND);
    gauge(&out, "spool_usable", "1 if patients can be taken without the database.", spool_state().usable);
    gauge(&out, "spool_waiting", "Requests in the spool.", (int64_t)spool_state().waiting);
    gauge(&out, "spool_set_aside", "Spooled requests that could not be recorded.",
          (int64_t)spool_state().set_aside);
    gauge(&out, "connections", "Open connections.", http_connections());
    gauge(&out, "streams", "Open event streams.", streams_count());
    describe(&out, "events_total", "counter", "Events in the log.");
    buffer_format(&out, "intaked_events_total %" PRId64 "\n", live_seq());
    describe(&out, "responses_total", "counter", "Answers, by status.");
    for (int status = 200; status < 600; status++)
        if (http_answers(status) || status == 500)
            buffer_format(&out, "intaked_responses_total{code=\"%d\"} %" PRId64 "\n", status,
                          http_answers(status));
    add_capacity(&out);
    json_auto_t *outbox = db_answer_json(answer);
    if (outbox)
        add_outbox(&out, outbox);
    http_respond(call->http, 200, "text/plain; version=0.0.4; charset=utf-8", out.data, out.length);
}

void metrics_show(struct call *call)
{
    json_auto_t *caller = call_caller(call), *nothing = json_object();
    db_query("outbox", caller, nothing, respond, call);
}
