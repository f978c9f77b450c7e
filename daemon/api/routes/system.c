/* What the daemon tells of itself, and what the admin page needs besides the records. */
#include "api/routes/handlers.h"
#include "api/running.h"
#include "api/streams.h"
#include "base/assets.h"
#include "base/clock.h"
#include "base/memory.h"
#include "base/version.h"
#include "db/spool.h"

#include <qrencode.h>

static void respond_with_state(struct call *call, int status, json_t *database)
{
    json_auto_t *state =
        json_pack("{ss ss ss ss? si sI sO?}", "version", INTAKED_VERSION, "started_at",
                  clock_format(running_since()).text, "certificate_expires_at",
                  clock_format(http_certificate_end()).text, "plan", running_settings()->plan.title,
                  "streams", streams_count(), "seq", (json_int_t)live_seq(), "database", database);
    struct spool_state spool = spool_state();
    json_object_set_new(state, "spool",
                        json_pack("{sb ss? si si}", "usable", spool.usable, "trouble", spool.trouble,
                                  "waiting", (int)spool.waiting, "set_aside", (int)spool.set_aside));
    enum standby standby = trust_standby();
    json_set_text(state, "standby",
                  standby == STANDBY_NONE   ? "none"
                  : standby == STANDBY_GONE ? "gone"
                                            : "following");
    int64_t restored_at = live_rewind().lost_at;
    json_set_text(state, "restored_at", restored_at ? clock_format(restored_at).text : NULL);
    json_object_set_new(state, "single_sign_on", json_boolean(running_settings()->oidc.issuer));
    json_object_set_new(state, "reload_failed", json_boolean(running_reload_failed()));
    json_object_set_new(state, "clock_ahead_seconds", json_integer(timeline_disagreement() / SECOND));
    json_set_text(state, "now", clock_format(clock_now()).text);
    call_respond(call, status, state);
}

void system_show(struct call *call)
{
    json_auto_t *args = call_read(call, NULL, NULL);
    call->finish = respond_with_state;
    if (args && live_is_current())
        call_query(call, "database", args);
    else if (args)
        respond_with_state(call, 200, NULL);
}

/* A POST, because the text is a link with a secret, and URLs get logged on the way. */
void system_qr_code(struct call *call)
{
    static const struct member members[] = {{"text", read_text, REQUIRED, .max = 500}, {0}};
    json_auto_t *args = call_read(call, NULL, members);
    if (!args)
        return;
    QRcode *code = QRcode_encodeString8bit(json_text(args, "text"), 0, QR_ECLEVEL_M);
    if (!code) {
        call_refuse_member(call, "invalid", "/text", "does not fit in a QR code");
        return;
    }
    json_auto_t *answer = json_object();
    size_t width = (size_t)code->width;
    auto_free char *row = xalloc(width + 1);
    for (size_t y = 0; y < width; y++) {
        for (size_t x = 0; x < width; x++)
            row[x] = code->data[y * width + x] & 1 ? '1' : '0';
        json_array_append_new(json_list(answer, "rows"), json_string(row));
    }
    QRcode_free(code);
    call_respond(call, 200, answer);
}

void system_openapi(struct call *call)
{
    json_auto_t *args = call_read(call, NULL, NULL);
    if (args)
        call_respond_text(call, 200, xstrdup(asset_find("openapi.json")->data));
}
