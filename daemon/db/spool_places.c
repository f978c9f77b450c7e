#include "db/spool_places.h"

#include "base/text.h"
#include "domain/status.h"
#include "domain/vocabulary.h"

/* A new color takes a place, and the old one's is not freed. Taking a color back may uncover any other. */
static void take_for_retriage(struct places *takes, const json_t *said, const char *member)
{
    const json_t *given = json_object_get(said, member);
    for (enum colour colour = RED; colour <= GREEN; colour++)
        takes->of[colour] |= json_is_null(given) || json_text_is(said, member, colour_name(colour));
}

struct spool_effect spool_places_effect(const json_t *record, const json_t *summary)
{
    const json_t *counts = json_object_get(summary, "counts"), *said = json_object_get(summary, "said");
    const json_t *new_at = json_object_get(json_object_get(record, "caller"), "new_at_seq");
    bool drill = json_flag(summary, "drill");
    /* A step's patient may be in either ledger. */
    struct spool_effect effect = {{!drill, drill || said},
                                  json_text_is(summary, "kind", "notification"),
                                  .report = json_object_get(summary, "capacity"),
                                  .received_at = json_time(summary, "received_at"),
                                  .new_until_seq = new_at ? json_integer_value(new_at) : -1};
    for (enum colour colour = RED; colour <= GREEN; colour++)
        effect.takes.of[colour] = (int)json_int(counts, colour_name(colour));
    effect.takes.of[YELLOW] += (int)json_int(counts, "unknown");
    take_for_retriage(&effect.takes, said, "triage");
    take_for_retriage(&effect.takes, said, "field_triage");
    return effect;
}

static void set_number(json_t *object, const char *name, json_int_t number)
{
    json_object_set_new(object, name, json_integer(number));
}

void spool_places_finish(struct spool_tally *tally)
{
    for (enum colour colour = RED; colour <= GREEN; colour++) {
        json_t *ledger = json_child(tally->capacity, colour_name(colour));
        json_int_t committed = json_int(ledger, "committed") + tally->pending.of[colour];
        json_int_t left = json_int(ledger, "offered") - committed;
        set_number(ledger, "committed", committed);
        set_number(ledger, "over", left < 0 ? -left : 0);
        set_number(ledger, "left", left > 0 ? left : 0);
        set_number(ledger, "available",
                   left > 0 && !json_text_is(tally->capacity, "status", "closed") ? left : 0);
        set_number(ledger, "inbound", json_int(ledger, "inbound") + tally->pending_inbound.of[colour]);
        tally->taken.of[colour] += tally->pending.of[colour];
    }
    tally->pending = tally->pending_inbound = (struct places){0};
}

/* The most patients that a reporter may not have seen: all in the spool, which has no seq, and one for each
 * event after theirs. The ledger's own count bounds those, if it began no later. */
static json_int_t unseen(const struct spool_tally *tally, const json_t *report, enum colour colour)
{
    const json_t *ledger = json_object_get(tally->capacity, colour_name(colour));
    json_int_t spooled = tally->taken.of[colour], counted = json_int(ledger, "committed") - spooled;
    json_int_t recorded = json_int(tally->capacity, "seq") - json_int(report, "as_of_seq");
    if (counted < recorded && json_int(report, "as_of_seq") >= json_int(ledger, "as_of_seq"))
        recorded = counted;
    return spooled + (recorded > 0 ? recorded : 0);
}

static void report_colour(struct spool_tally *tally, const json_t *report, enum colour colour, bool is_new)
{
    json_t *ledger = json_child(tally->capacity, colour_name(colour));
    bool dated = json_object_get(report, "as_of_seq") != NULL;
    json_int_t offered = json_int(report, colour_name(colour));
    json_int_t committed = dated ? unseen(tally, report, colour) : 0;
    if (!is_new && offered - committed >= json_int(ledger, "offered") - json_int(ledger, "committed"))
        return;
    set_number(ledger, "offered", offered);
    set_number(ledger, "committed", committed);
    set_number(ledger, "as_of_seq", dated ? json_int(report, "as_of_seq") : json_int(tally->capacity, "seq"));
}

/* `words` run from the best to the worst. With none, the values are numbers of beds. */
static bool is_worse(const char *const *words, const json_t *value, const json_t *before)
{
    if (!words)
        return json_is_null(value) || json_integer_value(value) < json_integer_value(before);
    int rank = json_is_string(before) ? text_index(words, json_string_value(before)) : 0;
    return json_is_string(value) && text_index(words, json_string_value(value)) > rank;
}

static void patch_map(json_t *map, json_t *patch, const char *const *words, bool is_new)
{
    const char *key;
    json_t *value;
    if (json_is_null(patch) && (is_new || !words))
        json_object_clear(map);
    json_object_foreach (patch, key, value) {
        if (!is_new && !is_worse(words, value, json_object_get(map, key)))
            continue;
        if (json_is_null(value))
            json_object_del(map, key);
        else
            json_object_set_new(map, key, json_copy(value));
    }
}

/* One that is not known to be new may be recorded already, with later word on top. Only what it lowers
 * counts. */
static void take_report(struct spool_tally *tally, const json_t *report, bool is_new)
{
    json_t *capacity = tally->capacity, *status = json_object_get(report, "status");
    bool takes_status = is_new || is_worse(HOSPITAL_STATUSES, status, json_object_get(capacity, "status"));
    if (takes_status && status)
        status_set(capacity, json_string_value(status));
    if (takes_status && json_object_get(report, "reason"))
        json_set_text(capacity, "reason", json_text(report, "reason"));
    if (takes_status && json_object_get(report, "until") && !json_text_is(capacity, "status", "open"))
        json_set_text(capacity, "until", json_text(report, "until"));
    if (is_new && json_object_get(report, "note"))
        json_set_text(capacity, "note", json_text(report, "note"));
    patch_map(json_child(capacity, "services"), json_object_get(report, "services"), SERVICE_STATES, is_new);
    patch_map(json_child(capacity, "beds"), json_object_get(report, "beds"), NULL, is_new);
    for (enum colour colour = RED; colour <= GREEN; colour++)
        if (json_object_get(report, colour_name(colour)))
            report_colour(tally, report, colour, is_new);
}

void spool_places_add(struct spool_tally *tally, const struct spool_effect *effect)
{
    if (!effect->in_ledger[json_flag(tally->capacity, "drill")])
        return;
    for (enum colour colour = RED; colour <= GREEN; colour++) {
        tally->pending.of[colour] += effect->takes.of[colour];
        tally->pending_inbound.of[colour] += effect->inbound ? effect->takes.of[colour] : 0;
    }
    if (effect->report) {
        spool_places_finish(tally);
        status_lapse(tally->capacity, effect->received_at);
        take_report(tally, effect->report, json_int(tally->capacity, "seq") <= effect->new_until_seq);
    }
}
