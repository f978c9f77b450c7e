/* Frames, messages and ADT. Whatever comes, the acknowledgment is one frame, and a name survives being sent
 * on. */
#include "formats/health/adt.h"
#include "fuzz/fuzz.h"

static void send_on(const char *name)
{
    json_auto_t *news = json_pack("{ss s{ss ss}}", "event", "A08", "patient", "tag", name, "name", name);
    auto_buffer struct buffer out = {0};
    adt_write(&out, &(struct adt_names){"A", "F", "", "", "TRIAGE", "F"}, news, "1", NOW);
    struct hl7 again;
    REQUIRE(!hl7_read(out.data, out.length, &again));
    auto_free char *identity_unknown = hl7_value(&again, hl7_field(&again, "PID", 31), 1);
    REQUIRE(!strcmp(identity_unknown, "N"));
    hl7_free(&again);
}

static void take(const char *bytes, size_t length)
{
    struct hl7 message;
    const char *why = hl7_read(bytes, length, &message);
    static const char *const authorities[] = {NULL, "H", "H&1.2.3&ISO"};
    json_auto_t *parts = why ? NULL : adt_read(&message, "TRIAGE", authorities[length % 3], NOW, &why);
    REQUIRE(!parts != !why);
    auto_buffer struct buffer ack = {0};
    hl7_add_ack(&ack, &message, why ? HL7_REFUSED : HL7_ACCEPTED, why, "1", NOW);
    REQUIRE(!strpbrk(ack.data, MLLP_START "\x1C"));
    size_t i;
    json_t *said;
    json_array_foreach (parts, i, said) {
        REQUIRE(json_text(said, "event") && json_text(said, "kind") && json_text(said, "digest"));
        if (json_text(json_object_get(said, "name"), "text"))
            send_on(json_text(json_object_get(said, "name"), "text"));
    }
    hl7_free(&message);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    auto_buffer struct buffer received = {0};
    buffer_add_text(&received, MLLP_START);
    buffer_add(&received, data, size);
    buffer_add_text(&received, MLLP_END);
    for (struct buffer frame = {0}; mllp_take_frame(&received, &frame); buffer_free(&frame))
        take(buffer_text(&frame), frame.length);
    return 0;
}
