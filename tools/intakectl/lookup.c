#include "lookup.h"

#include "base/memory.h"
#include "client.h"
#include "domain/tag.h"
#include "show.h"

#include <string.h>

enum {
    LONGEST_SHORT_TAG = 4
};

bool lookups_are_dry;
const char *lookups_incident;

/* Where to look for one kind of thing. */
struct source {
    const char *path;
    const char *list;
    const char *filter;
    const char *command; /* that lists them */
    printer *print;
};

static const struct source patients = {"/v1/patients", "patients", "tag", "list", show_patients};
static const struct source incidents = {"/v1/incidents", "incidents", "incident", "incidents",
                                        show_incidents};

bool lookup_is_id(const char *text, size_t length)
{
    return strlen(text) == length && strspn(text, "0123456789abcdef-") == length;
}

bool lookup_names_row(const char *word, const json_t *row)
{
    auto_free char *tag = tag_normalize(word);
    const char *known = json_text(row, "tag");
    if (strlen(word) >= SHORT_ID && !strncasecmp(json_text(row, "id"), word, strlen(word)))
        return true;
    return tag && known &&
           (!strcmp(known, tag) ||
            (strlen(tag) == 4 && strlen(known) > 4 && !strcmp(known + strlen(known) - 4, tag)));
}

static void add_by_short_id(json_t *found, const json_t *items, const char *id)
{
    size_t i;
    json_t *item;
    json_array_foreach (items, i, item)
        if (!strncmp(json_text(item, "id"), id, SHORT_ID))
            json_array_append(found, item);
}

static json_t *named(const struct source *source, const char *text, bool drill)
{
    json_auto_t *query = json_pack("{ss sb}", source->filter, text, "drill", drill);
    json_auto_t *answer = client_request("GET", source->path, query);
    return json_incref(json_list(answer, source->list));
}

static void add_from_newest(json_t *found, const struct source *source, const char *id, bool drill)
{
    if (!lookup_is_id(id, SHORT_ID))
        return;
    for (int ledger = drill; ledger <= true && !json_array_size(found); ledger++) {
        json_auto_t *query = json_pack("{si sb}", "limit", 1000, "drill", ledger);
        json_auto_t *answer = client_try(source->path, query);
        add_by_short_id(found, json_object_get(answer, source->list), id);
    }
}

static json_t *only_id(const struct source *source, const char *text, bool drill)
{
    if (lookups_are_dry || lookup_is_id(text, WHOLE_ID))
        return json_string(text);
    json_auto_t *found = named(source, text, drill);
    add_from_newest(found, source, text, drill);
    if (json_array_size(found) == 1)
        return json_incref(json_object_get(json_array_get(found, 0), "id"));
    if (!json_array_size(found))
        fail(EXIT_NOT_FOUND, "none of the %s is \"%s\"; see intakectl %s%s", source->list, text,
             source->command, drill ? " --drill" : ", and for a drill's add --drill");
    json_auto_t *answer = json_pack("{sO}", source->list, found);
    show(source->print, answer);
    fail(EXIT_REFUSED, "\"%s\" fits %zu %s, and nothing was done; name one by its ID", text,
         json_array_size(found), source->list);
}

/* While the database is away, a whole tag finds someone who is in the spool. */
static json_t *id_in_spool(const char *text, bool drill)
{
    json_auto_t *spool = client_try("/v1/spool", NULL);
    json_t *entry, *patient, *found = NULL;
    size_t i, j;
    json_array_foreach (json_object_get(spool, "queued"), i, entry)
        json_array_foreach (json_object_get(entry, "patients"), j, patient)
            if (json_flag(entry, "drill") == drill && json_text(patient, "tag") &&
                strlen(text) > LONGEST_SHORT_TAG && !strcasecmp(json_text(patient, "tag"), text))
                found = json_object_get(patient, "id");
    return json_incref(found);
}

json_t *lookup_patient(const char *tag_or_id, bool drill)
{
    json_t *spooled =
        lookups_are_dry || lookup_is_id(tag_or_id, WHOLE_ID) ? NULL : id_in_spool(tag_or_id, drill);
    return spooled ? spooled : only_id(&patients, tag_or_id, drill);
}

json_t *lookup_incident(const char *name_or_id, bool drill)
{
    return only_id(&incidents, name_or_id, drill);
}

json_t *lookup_incidents(const char *name_or_id, bool drill)
{
    json_auto_t *found = lookup_is_id(name_or_id, WHOLE_ID) ? NULL : named(&incidents, name_or_id, drill);
    return json_array_size(found) ? json_string(name_or_id) : lookup_incident(name_or_id, drill);
}

json_t *lookup_any_incident(const char *name_or_id, bool drill)
{
    json_auto_t *found = json_array();
    if (!lookups_are_dry)
        add_from_newest(found, &incidents, name_or_id, drill);
    return json_string(json_array_size(found) == 1 ? json_text(json_array_get(found, 0), "id") : name_or_id);
}

json_t *lookup_short_id(const char *path, const char *list, const char *id)
{
    json_auto_t *answer = lookup_is_id(id, SHORT_ID) ? client_request("GET", path, NULL) : NULL;
    json_auto_t *found = json_array();
    add_by_short_id(found, json_object_get(answer, list), id);
    return json_string(json_array_size(found) == 1 ? json_text(json_array_get(found, 0), "id") : id);
}

json_t *lookup_inquiry(const char *id, bool drill)
{
    json_t *found = NULL;
    for (int closed = 0; closed <= 1 && (!found || !strcmp(json_string_value(found), id)); closed++) {
        auto_free char *path = xformat("/v1/family/inquiries?limit=1000&drill=%d&closed=%d", drill, closed);
        json_decref(found);
        found = lookup_short_id(path, "inquiries", id);
    }
    return found;
}
