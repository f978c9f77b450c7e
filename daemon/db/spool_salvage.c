#include "db/spool_salvage.h"

#include "base/memory.h"
#include "base/text.h"
#include "domain/colour.h"

#include <string.h>

enum {
    LONGEST_VALUE = 100,
    MOST_PATIENTS = 500,
};

/* A new reference to the short text or the number that follows "name": at `at`, or NULL. */
static json_t *value_of(const char *name, const char *at, const char *end)
{
    size_t length = strlen(name);
    if ((size_t)(end - at) < length + 4 || *at != '"' || memcmp(at + 1, name, length) != 0 ||
        memcmp(at + 1 + length, "\":", 2) != 0)
        return NULL;
    at += length + 3;
    size_t left = (size_t)(end - at);
    json_auto_t *value = json_loadb(at, left < LONGEST_VALUE ? left : LONGEST_VALUE,
                                    JSON_DECODE_ANY | JSON_DISABLE_EOF_CHECK, NULL);
    return json_is_string(value) || json_is_integer(value) ? json_incref(value) : NULL;
}

/* The first one stays. */
static void take_text(json_t *object, const char *name, const char *at, const char *end)
{
    json_auto_t *value = value_of(name, at, end);
    if (json_is_string(value) && !json_object_get(object, name))
        json_object_set(object, name, value);
}

static void take_colour(json_t *patient, const char *name, const char *at, const char *end)
{
    json_auto_t *value = value_of(name, at, end);
    enum colour colour;
    if (json_is_string(value) && colour_parse(json_string_value(value), &colour))
        json_set_text(patient, name, colour_name(colour));
}

static void take_counts(json_t *counts, const char *at, const char *end)
{
    for (enum colour colour = RED; colour < COLOURS; colour++) {
        json_auto_t *value = value_of(colour_name(colour), at, end);
        if (json_integer_value(value) > json_int(counts, colour_name(colour)) &&
            json_integer_value(value) <= MOST_PATIENTS)
            json_object_set(counts, colour_name(colour), value);
    }
}

json_t *spool_salvage(const struct buffer *file)
{
    json_t *record = json_object(), *args = json_child(record, "args"),
           *patients = json_list(args, "patients");
    json_t *shared = json_child(args, "shared"), *counts = json_child(args, "counts"),
           *patient = json_object();
    const char *start = buffer_text(file), *end = start + file->length;
    const char *arguments = memmem(start, file->length, "\"args\":", 7);
    for (const char *at = start; at <= end; at++) {
        if ((at == end || *at == '{') && json_object_size(patient) &&
            json_array_size(patients) < MOST_PATIENTS) {
            json_array_append_new(patients, patient);
            patient = json_object();
        }
        if (at == end || *at != '"')
            continue;
        take_text(record, "command", at, end);
        take_text(shared, "unit", at, end);
        take_text(patient, "tag", at, end);
        take_colour(patient, "field_triage", at, end);
        take_colour(patient, "hospital_triage", at, end);
        take_counts(counts, at, end);
        if (arguments && at > arguments) {
            take_text(args, "id", at, end);
            take_colour(args, "triage", at, end);
        }
    }
    json_decref(patient);
    if (json_text_is(record, "command", "arrive") && !json_array_size(patients))
        json_array_append_new(patients, json_object());
    json_object_update(json_array_get(patients, 0), shared);
    if (!json_text_is(record, "command", "notify") && json_text(args, "id")) {
        json_object_update(args, json_array_get(patients, 0));
        json_object_del(args, "patients");
        json_object_del(args, "shared");
        json_object_del(args, "counts");
    } else if (json_text_is(record, "command", "report_capacity")) {
        json_object_clear(args);
    }
    return record;
}
