/* A request's body: the JSON, its members, and the tags, ages, colours and times in them. */
#include "api/routes/intake.h"
#include "api/running.h"
#include "fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static struct settings settings = {.pediatric_under = 15, .time_zone = "America/Los_Angeles"};
    if (!running_settings())
        running_begin(&settings);
    auto_free char *why = NULL;
    auto_buffer struct buffer bytes = {0};
    buffer_add(&bytes, data, size);
    json_auto_t *body = json_read(buffer_text(&bytes), bytes.length, &why);
    REQUIRE(body || why);
    if (!json_is_object(body))
        return 0;
    json_auto_t *warnings = json_array(), *unread = json_object();
    struct reading reading = {"", NULL, unread, warnings, .from_text = true, .now = NOW};
    json_auto_t *args = members_read(notification_members, body, &reading);
    auto_free char *text = json_write(args);
    REQUIRE(text && text_is_utf8(text, strlen(text))); /* or PostgreSQL would refuse the patient */
    return 0;
}
