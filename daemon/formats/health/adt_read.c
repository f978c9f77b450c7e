/* Reading an ADT message: its event, its times, and each person in it. */
#include "formats/health/adt_reading.h"

#include "base/clock.h"
#include "base/memory.h"
#include "base/secret.h"
#include "base/text.h"

#include <ctype.h>
#include <string.h>

enum {
    MOST_PEOPLE = 200,
    MOST_VALUES = 2000,
    MOST_BYTES_READ = 2 * MLLP_LONGEST, /* a PID is read again for each of its MRGs */
};

/* What each trigger event asks for. Any other, such as A05, only mentions the person, in a visit. */
static const char *const KINDS[][2] = {
    {"A01", "admit"},
    {"A02", "move"},
    {"A03", "discharge"},
    {"A04", "register"},
    {"A06", "admit"},
    {"A07", "end_admission"},
    {"A08", "update"},
    {"A10", "update"},
    {"A11", "cancel"},
    {"A12", "move"},
    {"A13", "cancel_discharge"},
    {"A17", "move"},
    {"A18", "merge"},
    {"A23", "cancel"},
    {"A24", "link"},
    {"A27", "cancel_preadmit"},
    {"A29", "cancel"},
    {"A30", "merge"},
    {"A34", "merge"},
    {"A35", "renumber"},
    {"A36", "merge"},
    {"A38", "cancel_preadmit"},
    {"A39", "merge"},
    {"A40", "merge"},
    {"A41", "renumber"},
    {"A42", "renumber"},
    {"A43", "change_id"},
    {"A44", "renumber"},
    {"A45", "renumber"},
    {"A46", "change_id"},
    {"A47", "change_id"},
    {"A48", "change_id"},
    {"A49", "renumber"},
    {"A50", "renumber"},
    {"A51", "renumber"},
    {"A28", "describe"},
    {"A31", "describe"},
    {0},
};

static const char *kind_of(const json_t *said)
{
    const char *kind = text_lookup(KINDS, json_text(said, "event"));
    /* Many systems announce every visit with an A01. */
    if (json_text_is(said, "event", "A01") &&
        (json_text_is(said, "class", "emergency") || json_text_is(said, "class", "outpatient")))
        return "register";
    return kind ? kind : "mention";
}

/* A day or an hour stands for its end, once that has passed. Returns its length, 0 for an exact time, or -1
 * if there is none to go by. */
static int64_t read_time(const struct adt_reading *reading, json_t *said, const char *name,
                         struct hl7_part field)
{
    auto_free char *text = hl7_value(reading->message, field, 1);
    int64_t time, span;
    if (!text[strspn(text, "0")])
        return -1;
    if (!hl7_parse_time(reading->message, text, reading->now, &time, &span) || time <= 0 ||
        time > reading->now + DAY) {
        json_object_set_new(said, "unread_time", json_true());
        return -1;
    }
    if (span && time + span > reading->now)
        return -1;
    json_set_text(said, name, clock_format(span ? time + span - SECOND : time).text);
    return span;
}

/* In a cancellation, EVN-6 is the time of what is cancelled. */
static void read_event_times(const struct adt_reading *reading, json_t *said, const char *event)
{
    static const char *const cancellations[] = {"A11", "A12", "A13", "A27", "A38", NULL};
    const struct hl7 *message = reading->message;
    int64_t recorded = read_time(reading, said, "recorded_at", hl7_field(message, "EVN", 2));
    int64_t occurred = text_index(cancellations, event) < 0
                           ? read_time(reading, said, "occurred_at", hl7_field(message, "EVN", 6))
                           : -1;
    int64_t sent = read_time(reading, said, "sent_at", hl7_field(message, "MSH", 7));
    int64_t span = recorded >= 0 ? recorded : occurred >= 0 ? occurred : sent;
    if (span > 0)
        json_object_set_new(said, "rough_ms", json_integer(span));
}

/* NULL if it is no ADT. MSH-9 is ADT^A01, in 2.1 only ADT, and from some senders ADT_A01. */
static json_t *read_header(struct adt_reading *reading)
{
    const struct hl7 *message = reading->message;
    struct hl7_part type_field = hl7_field(message, "MSH", 9);
    auto_free char *type = hl7_value(message, type_field, 1), *trigger = hl7_value(message, type_field, 2),
                   *repeated = hl7_value(message, hl7_field(message, "EVN", 1), 1),
                   *processing = hl7_value(message, hl7_field(message, "MSH", 11), 1);
    if (strncasecmp(type, "ADT", 3) != 0 || isalnum((unsigned char)type[3]))
        return NULL;
    char *event = *trigger ? trigger : *repeated || !type[3] ? repeated : type + 4;
    for (char *each = event; *each; each++)
        *each = (char)toupper((unsigned char)*each);
    if (strlen(event) != 3 || strspn(event, "ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789") != 3)
        reading->why = "The trigger event, such as A08, must be in MSH 9 or EVN 1";
    json_t *said = json_pack("{sb}", "drill", *processing && strcasecmp(processing, "P") != 0);
    adt_set(reading, said, "event", event);
    read_event_times(reading, said, event);
    return said;
}

/* The same for a message that is sent again, even if an engine has given it a new MSH-7. */
static struct hex256 digest_of(const struct hl7 *message)
{
    struct hl7_part sent = hl7_field(message, "MSH", 7);
    auto_buffer struct buffer text = {0};
    buffer_add(&text, message->text, (size_t)(sent.start - message->text));
    buffer_add_text(&text, sent.start + sent.length);
    return secret_digest(text.data, text.length);
}

static void add_person(struct adt_reading *reading, const json_t *header, json_t *parts)
{
    json_t *said = json_deep_copy(header);
    json_array_append_new(parts, said);
    adt_read_identifiers(reading, said);
    adt_read_person(reading, said);
    adt_read_visit(reading, said);
    read_time(reading, said, "began_at", hl7_field_of(reading->message, reading->pv1, 44));
    read_time(reading, said, "ended_at", hl7_field_of(reading->message, reading->pv1, 45));
    json_set_text(said, "kind", kind_of(said));
    if (json_array_size(parts) > MOST_PEOPLE)
        reading->why = "The message is about more than 200 people, so split it";
}

/* Each PID begins a person. A further MRG, as in an A45, is about the same person again. */
static void read_people(struct adt_reading *reading, const json_t *header, json_t *parts)
{
    const struct hl7 *message = reading->message;
    size_t bytes = 0;
    struct hl7_part each = {0};
    do {
        each = hl7_next_segment(message, each);
        bool is_pid = hl7_segment_is(message, each, "PID"), is_mrg = hl7_segment_is(message, each, "MRG");
        if (reading->pid.start && (!each.start || is_pid || (is_mrg && reading->mrg.start))) {
            if ((bytes += reading->pid.length) > MOST_BYTES_READ)
                reading->why = "The message has too many MRG segments for a PID of this length, so split it";
            add_person(reading, header, parts);
            reading->mrg = reading->pv1 = (struct hl7_part){0};
        }
        if (is_pid)
            reading->pid = each;
        else if (is_mrg)
            reading->mrg = each;
        else if (hl7_segment_is(message, each, "PV1") && !reading->pv1.start)
            reading->pv1 = each;
    } while (each.start && !reading->why);
    if (!reading->pid.start && !reading->why && text_lookup(KINDS, json_text(header, "event")))
        reading->why = "This event needs a PID segment, with a carriage return before it";
}

/* An A24 says that its two people are one, and both keep their numbers. */
static void pair_linked(json_t *parts)
{
    json_t *first = json_array_get(parts, 0), *second = json_array_get(parts, 1);
    if (!json_text_is(first, "kind", "link") || !second)
        return;
    json_object_set(first, "prior_mrns", json_object_get(second, "mrns"));
    json_object_set(first, "prior_tags", json_object_get(second, "tags"));
}

json_t *adt_read(const struct hl7 *message, const char *tag_authority, const char *mrn_authority, int64_t now,
                 const char **why)
{
    struct adt_reading reading = {message, tag_authority, mrn_authority, now, .room = MOST_VALUES};
    json_auto_t *header = read_header(&reading), *parts = json_array();
    if (header)
        read_people(&reading, header, parts);
    if ((*why = reading.why))
        return NULL;
    pair_linked(parts);
    struct hex256 digest = digest_of(message);
    json_t *wanted = json_array(), *said;
    size_t i;
    json_array_foreach (parts, i, said) {
        auto_free char *name = xformat("%s/%zu", digest.text, i);
        json_set_text(said, "digest", name);
        if (json_object_get(said, "tags") || json_object_get(said, "mrns") ||
            json_object_get(said, "prior_tags") || json_object_get(said, "prior_mrns"))
            json_array_append(wanted, said);
    }
    return wanted;
}
