#include "db/spool_view.h"

#include "base/text.h"
#include "domain/colour.h"

static const char *colour_of(const json_t *entry)
{
    const char *colour =
        json_text(entry, json_text(entry, "hospital_triage") ? "hospital_triage" : "field_triage");
    return colour ? colour : "unknown";
}

/* Whether a patient's id means a drill, only the database knows. Without `drill`, the real numbers pay. */
json_t *spool_view_summary(const json_t *record)
{
    json_t *args = json_object_get(record, "args"), *entry;
    const json_t *entries = json_object_get(args, "patients"), *shared = json_object_get(args, "shared");
    static const char *const kinds[][2] = {
        {"notify", "notification"}, {"arrive", "arrival"}, {"report_capacity", "capacity"}, {0}};
    const char *kind = text_lookup(kinds, json_text(record, "command"));
    bool arrival = json_text_is(record, "command", "arrive");
    const json_t *carried = arrival ? json_array_get(entries, 0) : shared;
    json_t *summary = json_pack("{ss ss? sb ss? ss? s[] s{}}", "kind", kind, "received_at",
                                json_text(json_object_get(record, "caller"), "received_at"), "drill",
                                json_flag(args, "drill"), "unit", json_text(carried, "unit"), "eta",
                                json_text(shared, "eta"), "patients", "counts");
    json_object_update_new(summary,
                           json_pack("{ss* ss* ss* so*}", "at", json_text(args, "at"), "trip",
                                     json_text(args, "trip"), "mode", json_text(carried, "mode"), "pediatric",
                                     json_deep_copy(json_object_get(args, "pediatric"))));
    if (!entries)
        json_object_set_new(summary, "capacity", json_deep_copy(args));
    json_t *counts = json_child(summary, "counts");
    size_t i;
    json_array_foreach (entries, i, entry) {
        json_array_append_new(
            json_list(summary, "patients"),
            json_pack("{ss? ss}", "tag", json_text(entry, "tag"), "triage", colour_of(entry)));
        json_object_set_new(counts, colour_of(entry), json_integer(json_int(counts, colour_of(entry)) + 1));
    }
    const char *colour;
    json_object_foreach (json_object_get(args, "counts"), colour, entry)
        if (json_integer_value(entry) > json_int(counts, colour))
            json_object_set_new(counts, colour, json_copy(entry));
    return summary;
}

static void patch_map(json_t *capacity, const char *name, json_t *patch)
{
    const char *key;
    json_t *value;
    if (json_is_null(patch))
        json_object_clear(json_child(capacity, name));
    json_object_foreach (patch, key, value) {
        if (json_is_null(value))
            json_object_del(json_child(capacity, name), key);
        else
            json_object_set_new(json_child(capacity, name), key, json_copy(value));
    }
}

/* The most patients that a reporter may not have seen: all in the spool, which has no seq, and one for each
 * event after theirs. */
static json_int_t unseen(const json_t *capacity, const json_t *report, const char *colour,
                         json_int_t committed, const json_t *taken)
{
    json_int_t spooled = json_int(taken, colour), recorded = committed - spooled;
    json_int_t events = json_int(capacity, "seq") - json_int(report, "as_of_seq");
    recorded = events < recorded ? events : recorded;
    return spooled + (recorded > 0 ? recorded : 0);
}

static void apply_to_colour(json_t *capacity, const json_t *summary, enum colour colour, json_t *taken)
{
    const char *name = colour_name(colour);
    const json_t *report = json_object_get(summary, "capacity"), *counts = json_object_get(summary, "counts");
    const json_t *ledger = json_object_get(capacity, name);
    json_int_t more = json_int(counts, name) + (colour == YELLOW ? json_int(counts, "unknown") : 0);
    json_object_set_new(taken, name, json_integer(json_int(taken, name) + more));

    json_int_t offered = json_int(ledger, "offered"), committed = json_int(ledger, "committed") + more;
    json_int_t as_of_seq = json_int(ledger, "as_of_seq");
    if (json_object_get(report, name)) {
        offered = json_int(report, name);
        as_of_seq =
            json_object_get(report, "as_of_seq") ? json_int(report, "as_of_seq") : json_int(capacity, "seq");
        committed =
            json_object_get(report, "as_of_seq") ? unseen(capacity, report, name, committed, taken) : 0;
    }
    json_int_t over = committed > offered ? committed - offered : 0;
    json_int_t left = over ? 0 : offered - committed;
    json_int_t available = json_text_is(capacity, "status", "closed") ? 0 : left;
    json_int_t inbound =
        json_int(ledger, "inbound") + (json_text_is(summary, "kind", "notification") ? more : 0);
    json_object_set_new(capacity, name,
                        json_pack("{sI sI sI sI sI sI sI}", "available", available, "left", left, "as_of_seq",
                                  as_of_seq, "offered", offered, "committed", committed, "over", over,
                                  "inbound", inbound));
}

void spool_view_apply(json_t *capacity, const json_t *summary, json_t *taken)
{
    if (json_flag(summary, "drill") != json_flag(capacity, "drill"))
        return;
    const json_t *report = json_object_get(summary, "capacity");
    if (json_text(report, "status"))
        json_set_text(capacity, "status", json_text(report, "status"));
    if (json_object_get(report, "note"))
        json_set_text(capacity, "note", json_text(report, "note"));
    patch_map(capacity, "services", json_object_get(report, "services"));
    patch_map(capacity, "beds", json_object_get(report, "beds"));
    for (enum colour colour = RED; colour <= GREEN; colour++)
        apply_to_colour(capacity, summary, colour, taken);
}
