/* The department's rooms. */
#include "api/routes/handlers.h"
#include "base/memory.h"

enum {
    MAX_LOCATIONS = 500,
    MAX_NAME = 60,
};

/* Left out, `holds` is 1. Null is no limit. */
static json_t *read_location(json_t *value, const struct reading *list, const char *index)
{
    static const struct member members[] = {
        {"name", read_label, REQUIRED, .max = MAX_NAME},
        {"area", read_label, .max = MAX_NAME},
        {"holds", read_integer, .min = 1, .max = 999},
        {0},
    };
    if (!json_is_object(value)) {
        reading_fault(list, index, "must be an object such as {\"name\": \"Trauma 1\"}");
        return json_object();
    }
    json_t *location = members_read_at(members, value, list, index, NULL);
    if (!json_object_get(value, "holds"))
        json_object_set_new(location, "holds", json_integer(1));
    return location;
}

static void check_unique(json_t *numbers, const json_t *location, const struct reading *list, size_t i)
{
    const char *key = json_text(location, "name_key");
    if (!key)
        return;
    if (!json_int(numbers, key)) {
        json_object_set_new(numbers, key, json_integer((json_int_t)i + 1));
        return;
    }
    auto_free char *pointer = xformat("%s/%zu", list->pointer, i);
    auto_free char *detail = xformat("is the same as number %d in the list; case and spaces don't count",
                                     (int)json_int(numbers, key));
    struct reading inner = *list;
    inner.pointer = pointer;
    reading_fault(&inner, "name", detail);
}

static char *read_locations(const struct member *member, json_t *value, json_t *out, struct reading *reading)
{
    if (!json_is_array(value) || json_array_size(value) > MAX_LOCATIONS)
        return xformat("must be a list of at most %d locations", MAX_LOCATIONS);
    struct reading list = *reading;
    list.pointer = "/locations";
    json_auto_t *numbers = json_object();
    json_t *locations = json_array();
    for (size_t i = 0; i < json_array_size(value); i++) {
        auto_free char *index = xformat("%zu", i);
        json_t *location = read_location(json_array_get(value, i), &list, index);
        check_unique(numbers, location, &list, i);
        json_array_append_new(locations, location);
    }
    return member_set(member, out, locations);
}

void locations_list(struct call *call)
{
    call_pass_query(call, "locations", NULL);
}

void locations_set(struct call *call)
{
    static const struct member members[] = {{"locations", read_locations, REQUIRED}, {0}};
    call_pass_command(call, "set_locations", members);
}
