#include "lookup.h"

#include "base/memory.h"
#include "client.h"
#include "show.h"

#include <string.h>

bool lookups_are_dry;

static bool is_id(const char *text, size_t length)
{
    return strlen(text) == length && strspn(text, "0123456789abcdef-") == length;
}

static void add_by_short_id(json_t *found, const char *path, const json_t *query, const char *list,
                            const char *id)
{
    json_auto_t *answer = client_request("GET", path, query);
    size_t i;
    json_t *item;
    json_array_foreach (json_object_get(answer, list), i, item)
        if (!strncmp(json_text(item, "id"), id, SHORT_ID))
            json_array_append(found, item);
}

/* By its name or tag; failing that, among the newest, by the beginning of its id. */
static json_t *candidates(const char *list, const char *filter, const char *text, bool drill)
{
    auto_free char *path = xformat("/v1/%s", list);
    json_auto_t *query = json_pack("{ss sb}", filter, text, "drill", drill);
    json_auto_t *answer = client_request("GET", path, query);
    json_t *found = json_incref(json_list(answer, list));
    json_auto_t *newest = json_pack("{si sb}", "limit", 1000, "drill", drill);
    if (is_id(text, SHORT_ID) && !json_array_size(found))
        add_by_short_id(found, path, newest, list, text);
    return found;
}

static json_t *only_id(json_t *found, const char *list, printer *print, const char *text)
{
    const char *id = json_text(json_array_get(found, 0), "id");
    if (json_array_size(found) == 1 && id)
        return json_string(id);
    if (json_array_size(found) <= 1)
        fail(EXIT_NOT_FOUND, "none of the %s is \"%s\"; for a drill's, add --drill", list, text);
    json_auto_t *answer = json_pack("{sO}", list, found);
    show(print, answer);
    fail(EXIT_REFUSED, "\"%s\" fits %zu %s, and nothing was done; name one by its ID", text,
         json_array_size(found), list);
}

json_t *lookup_patient(const char *tag_or_id, bool drill)
{
    if (lookups_are_dry || is_id(tag_or_id, 36))
        return json_string(tag_or_id);
    json_auto_t *found = candidates("patients", "tag", tag_or_id, drill);
    return only_id(found, "patients", show_patients, tag_or_id);
}

json_t *lookup_incident(const char *name_or_id, bool drill)
{
    if (lookups_are_dry || is_id(name_or_id, 36))
        return json_string(name_or_id);
    json_auto_t *found = candidates("incidents", "incident", name_or_id, drill);
    return only_id(found, "incidents", show_incidents, name_or_id);
}

json_t *lookup_short_id(const char *path, const char *list, const char *id)
{
    json_auto_t *found = json_array();
    if (is_id(id, SHORT_ID))
        add_by_short_id(found, path, NULL, list, id);
    return json_string(json_array_size(found) == 1 ? json_text(json_array_get(found, 0), "id") : id);
}
