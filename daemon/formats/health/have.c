#include "base/clock.h"
#include "base/memory.h"
#include "base/text.h"
#include "formats/health/standards.h"
#include "formats/markup.h"

#include <string.h>

#define ADD(out, ...) markup_add(out, "health/have.xml.in", __VA_ARGS__)

static void add_element(struct buffer *out, const char *name, const char *text)
{
    if (text && *text)
        ADD(out, "element", name, text, name);
}

static void add_count(struct buffer *out, const char *code, int64_t count)
{
    auto_free char *number = xformat("%d", (int)count);
    ADD(out, "triage", code, number);
}

static void add_triage_counts(struct buffer *out, const json_t *capacity, const json_t *census)
{
    static const char *const colours[][2] = {
        {"red", "Red"}, {"yellow", "Yellow"}, {"green", "Green"}, {"black", "Black"}};
    ADD(out, "open", "EMSCapacity");
    for (size_t i = 0; i < 3; i++)
        add_count(out, colours[i][1], json_int(json_object_get(capacity, colours[i][0]), "available"));
    ADD(out, "close", "EMSCapacity");
    if (!census)
        return;
    /* Unknown counts as yellow, as it does for places. */
    ADD(out, "open", "EMSCensus");
    for (size_t i = 0; i < COUNT(colours); i++)
        add_count(out, colours[i][1],
                  json_int(census, colours[i][0]) + (i == 1 ? json_int(census, "unknown") : 0));
    ADD(out, "close", "EMSCensus");
    auto_free char *gray =
        xformat("Also here, with no code in this form: %d expectant (gray).", (int)json_int(census, "gray"));
    add_element(out, "CommentText", json_int(census, "gray") ? gray : NULL);
}

static void add_beds(struct buffer *out, const json_t *beds)
{
    if (!json_object_size(beds))
        return;
    ADD(out, "open", "HospitalBedCapacityStatus");
    for (const struct bed_type *type = BED_CODES; type->key; type++) {
        auto_free char *number = xformat("%d", (int)json_int(beds, type->key));
        if (json_object_get(beds, type->key))
            ADD(out, "bed", type->have, json_int(beds, type->key) ? "Vacant/Available" : "NotAvailable",
                number);
    }
    ADD(out, "close", "HospitalBedCapacityStatus");
}

/* NULL where nothing is known of it. */
static const char *covers(const json_t *capacity, const char *service)
{
    const char *state = json_text(json_object_get(capacity, "services"), service);
    json_auto_t *word = json_string(service);
    if (state)
        return strcmp(state, "down") ? "true" : "false";
    return json_contains(json_object_get(json_object_get(capacity, "hospital"), "capabilities"), word)
               ? "true"
               : NULL;
}

static void add_indicator(struct buffer *out, const char *outer, const char *name, const char *value)
{
    if (!value)
        return;
    ADD(out, "open", outer);
    add_element(out, name, value);
    ADD(out, "close", outer);
}

static void add_services(struct buffer *out, const json_t *capacity)
{
    ADD(out, "open", "ServiceCoverageStatus");
    add_element(out, "Burn", covers(capacity, "burn"));
    add_element(out, "EmergencyDepartment", json_text_is(capacity, "status", "closed") ? "false" : "true");
    add_indicator(out, "OBGYNIndicator", "OBGYN", covers(capacity, "obstetric"));
    add_element(out, "Pediatrics", covers(capacity, "pediatric"));
    if (covers(capacity, "neuro") || covers(capacity, "vascular")) {
        ADD(out, "open", "SurgeryIndicator");
        ADD(out, "open", "SurgerySubType");
        add_element(out, "Neurosurgery", covers(capacity, "neuro"));
        add_element(out, "Vascular", covers(capacity, "vascular"));
        ADD(out, "close", "SurgerySubType");
        ADD(out, "close", "SurgeryIndicator");
    }
    add_indicator(out, "TraumaCenterServicesIndicator", "TraumaCenterServices",
                  json_flag(json_object_get(capacity, "hospital"), "trauma_center") ? "true" : "false");
    /* The schema has neither CT nor "limited". */
    const char *service;
    json_t *state;
    json_object_foreach (json_object_get(capacity, "services"), service, state) {
        auto_free char *line = xformat("%s: %s", service, json_string_value(state));
        add_element(out, "CommentText", line);
    }
    ADD(out, "close", "ServiceCoverageStatus");
}

/* "divert until 2026-03-08T17:00:00.000Z: CT is down". The schema has no element for an end. */
static char *traffic_reason(const json_t *capacity)
{
    struct buffer words = {0};
    buffer_add_text(&words, json_text(capacity, "status"));
    if (json_text(capacity, "until"))
        buffer_join(&words, " until ", json_text(capacity, "until"));
    if (json_text(capacity, "reason"))
        buffer_join(&words, ": ", json_text(capacity, "reason"));
    return buffer_take(&words);
}

char *have_write(const json_t *capacity, const json_t *census, int64_t now)
{
    static const char *const traffic[][2] = {
        {"open", "Normal"}, {"advisory", "Advisory"}, {"divert", "Closed"}, {"closed", "Closed"}, {0}};
    const json_t *hospital = json_object_get(capacity, "hospital");
    const char *status = json_text(capacity, "status");
    auto_free char *caveats = capacity_caveats(capacity);
    auto_free char *reason = traffic_reason(capacity);
    struct buffer out = {0};
    ADD(&out, "begin", json_text(hospital, "id"), json_text(hospital, "name"), text_lookup(traffic, status),
        reason);
    add_triage_counts(&out, capacity, census);
    add_element(&out, "CommentText", caveats);
    add_element(&out, "CommentText", json_text(capacity, "note"));
    ADD(&out, "close", "EmergencyDepartmentStatus");
    add_beds(&out, json_object_get(capacity, "beds"));
    add_services(&out, capacity);
    ADD(&out, "end",
        json_text(capacity, "reported_at") ? json_text(capacity, "reported_at") : clock_format(now).text);
    return buffer_take(&out);
}
