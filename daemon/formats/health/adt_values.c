/* Values of an ADT message, within bounds. What is out of bounds refuses the message, and is never cut off.
 */
#include "formats/health/adt_reading.h"

#include "base/memory.h"
#include "base/text.h"

enum {
    LONGEST_VALUE = 500
};

char *adt_value(const struct adt_reading *reading, struct hl7_part segment, int field, int component)
{
    return hl7_value(reading->message, hl7_field_of(reading->message, segment, field), component);
}

void adt_set(struct adt_reading *reading, json_t *object, const char *name, const char *text)
{
    if (text && text_length(text) > LONGEST_VALUE)
        reading->why = "A name, an identifier, a code or a location has more than 500 characters";
    else if (text && *text)
        json_set_text(object, name, text);
}

json_t *adt_searchable(struct adt_reading *reading, const char *text)
{
    if (reading->room-- <= 0)
        reading->why = "The message has more than 2000 names and medical record numbers, so split it";
    if (reading->why)
        return NULL;
    auto_free char *key = text_search_key(text);
    json_t *value = json_pack("{ss}", "key", key);
    adt_set(reading, value, "text", text);
    return value;
}
