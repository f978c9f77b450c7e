#include "api/members.h"

#include "base/clock.h"
#include "base/memory.h"
#include "base/text.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

static char *pointer_to(const struct reading *reading, const char *name)
{
    struct buffer pointer = {0};
    buffer_format(&pointer, "%s/", reading->pointer);
    for (; *name; name++) {
        if (*name == '~' || *name == '/')
            buffer_add_text(&pointer, *name == '~' ? "~0" : "~1");
        else
            buffer_add(&pointer, name, 1);
    }
    return buffer_take(&pointer);
}

void reading_warn(const struct reading *reading, enum warning_code code, const char *name, const char *detail)
{
    auto_free char *pointer = pointer_to(reading, name);
    json_array_append_new(reading->warnings, warning_new(code, pointer, detail));
}

void reading_fault(const struct reading *reading, const char *name, const char *detail)
{
    if (reading->unread) {
        auto_free char *whole = xformat("%s; kept as unread", detail);
        reading_warn(reading, WARNING_UNREAD, name, whole);
        return;
    }
    auto_free char *pointer = pointer_to(reading, name);
    json_array_append_new(reading->faults, json_pack("{ss ss}", "pointer", pointer, "detail", detail));
}

char *member_set(const struct member *member, json_t *out, json_t *value)
{
    json_object_set_new(out, member->as ? member->as : member->name, value);
    return NULL;
}

/* A row with no name continues the table elsewhere. */
static const struct member *row_at(const struct member *member)
{
    while (member && !member->name)
        member = member->members;
    return member;
}

static const struct member *find_member(const struct member *members, const char *name)
{
    const struct member *member = row_at(members);
    while (member && strcmp(member->name, name) != 0)
        member = row_at(member + 1);
    return member;
}

static bool is_blank(const json_t *value)
{
    if (!json_is_string(value))
        return json_is_null(value);
    auto_free char *key = text_key(json_string_value(value));
    return !*key;
}

/* Whether a blank just counts as left out. In a patch or a query it must have been meant to do something. */
static bool may_be_blank(const struct member *member, const json_t *value, const struct reading *reading)
{
    if (member->flags & REQUIRED)
        return false;
    if (reading->unread)
        return true;
    return !reading->patching && (json_is_null(value) || (member->read == read_text && !reading->from_text));
}

static char *read_member(const struct member *member, json_t *value, json_t *out, struct reading *reading)
{
    if (!member)
        return xstrdup("is not known here");
    if (!is_blank(value))
        return member->read(member, value, out, reading);
    if (reading->patching && member->flags & REMOVABLE)
        return member_set(member, out, json_null());
    return may_be_blank(member, value, reading) ? NULL : xstrdup("must have a value");
}

json_t *members_read(const struct member *members, json_t *object, struct reading *reading)
{
    json_t *out = json_object(), *value;
    const char *name;
    json_object_foreach (object, name, value) {
        auto_free char *fault = read_member(find_member(members, name), value, out, reading);
        if (!fault)
            continue;
        reading_fault(reading, name, fault);
        if (reading->unread)
            json_object_set(reading->unread, name, value);
    }
    for (const struct member *member = row_at(members); member; member = row_at(member + 1))
        if (member->flags & REQUIRED && !json_object_get(object, member->name))
            reading_fault(reading, member->name, "is required");
    return out;
}

json_t *members_read_at(const struct member *members, json_t *object, const struct reading *outer,
                        const char *name, json_t *unread)
{
    auto_free char *pointer = pointer_to(outer, name);
    struct reading inner = *outer;
    inner.pointer = pointer;
    inner.unread = outer->unread ? unread : NULL;
    return members_read(members, object, &inner);
}

char *read_text(const struct member *member, json_t *value, json_t *out, struct reading *reading)
{
    int64_t max = member->max ? member->max : MAX_TEXT;
    if (reading->from_text && json_is_integer(value))
        return member_set(member, out, json_sprintf("%" JSON_INTEGER_FORMAT, json_integer_value(value)));
    if (!json_is_string(value) || (int64_t)text_length(json_string_value(value)) > max)
        return xformat("must be a text of at most %" PRId64 " characters", max);
    return member_set(member, out, json_incref(value));
}

char *read_label(const struct member *member, json_t *value, json_t *out, struct reading *reading)
{
    char *fault = read_text(member, value, out, reading);
    if (fault)
        return fault;
    auto_free char *label = text_trim(json_text(out, member->name));
    auto_free char *key = text_key(label);
    auto_free char *key_name = xformat("%s_key", member->name);
    json_set_text(out, key_name, key);
    return member_set(member, out, json_string(label));
}

static bool number_in(const struct member *member, json_t *value, const struct reading *reading,
                      double *number)
{
    *number = json_number_value(value);
    if (reading->from_text && json_is_string(value)) {
        auto_free char *text = text_trim(json_string_value(value));
        char *end;
        *number = strtod(text, &end);
        if (*end || text[strspn(text, "-.0123456789")])
            return false;
    } else if (!json_is_number(value)) {
        return false;
    }
    return *number >= (double)member->min && *number <= (double)member->max;
}

char *read_integer(const struct member *member, json_t *value, json_t *out, struct reading *reading)
{
    double number;
    if (!number_in(member, value, reading, &number) || number > floor(number))
        return xformat("must be a whole number from %" PRId64 " to %" PRId64, member->min, member->max);
    return member_set(member, out, json_integer((json_int_t)number));
}

char *read_number(const struct member *member, json_t *value, json_t *out, struct reading *reading)
{
    double number;
    if (!number_in(member, value, reading, &number))
        return xformat("must be a number from %" PRId64 " to %" PRId64, member->min, member->max);
    return member_set(member, out, json_real(number));
}

char *read_boolean(const struct member *member, json_t *value, json_t *out, struct reading *reading)
{
    bool flag = json_is_true(value);
    if (!json_is_boolean(value) &&
        !(reading->from_text && json_is_string(value) && text_to_boolean(json_string_value(value), &flag)))
        return xstrdup("must be true or false");
    return member_set(member, out, json_boolean(flag));
}

char *read_word(const struct member *member, json_t *value, json_t *out, struct reading *reading)
{
    (void)reading;
    auto_free char *key = json_is_string(value) ? text_key(json_string_value(value)) : NULL;
    int index = key ? text_index(member->words, key) : -1;
    if (index >= 0)
        return member_set(member, out, json_string(member->words[index]));
    auto_free char *choices = text_choices(member->words);
    return xformat("must be %s", choices);
}

static json_t *split_at_commas(const char *text)
{
    json_t *list = json_array();
    for (size_t length; *text; text += length + (text[length] == ',')) {
        length = strcspn(text, ",");
        json_array_append_new(list, json_stringn(text, length));
    }
    return list;
}

/* One word that can't be used doesn't cost the others. */
char *read_words(const struct member *member, json_t *value, json_t *out, struct reading *reading)
{
    bool as_text = reading->from_text && json_is_string(value);
    json_auto_t *items = as_text ? split_at_commas(json_string_value(value)) : json_incref(value);
    if (!json_is_array(items))
        return xstrdup("must be a list");
    const struct member *each =
        member->words ? &(struct member){"item", read_word, .words = member->words} : member->members;
    auto_free char *pointer = pointer_to(reading, member->name);
    struct reading inner = *reading;
    inner.pointer = pointer;
    json_auto_t *list = json_array(), *unused = json_array(), *one = json_object();
    size_t i;
    json_t *item;
    json_array_foreach (items, i, item) {
        auto_free char *fault = each->read(each, item, one, &inner);
        auto_free char *index = xformat("%zu", i);
        if (fault) {
            reading_fault(as_text ? reading : &inner, as_text ? member->name : index, fault);
            json_array_append(unused, item);
        } else if (!json_contains(list, json_object_get(one, each->name))) {
            json_array_append(list, json_object_get(one, each->name));
        }
    }
    if (reading->unread && json_array_size(unused))
        json_object_set(reading->unread, member->name, unused);
    return json_array_size(list) || !json_array_size(unused) ? member_set(member, out, json_incref(list))
                                                             : NULL;
}

char *read_time(const struct member *member, json_t *value, json_t *out, struct reading *reading)
{
    auto_free char *text = json_is_string(value) ? text_trim(json_string_value(value)) : NULL;
    int64_t time;
    if (!text || !clock_parse(text, reading->now, &time))
        return xstrdup("must be a time such as 2026-03-08T09:41:07-08:00");
    return member_set(member, out, json_string(clock_format(time).text));
}

char *read_object(const struct member *member, json_t *value, json_t *out, struct reading *reading)
{
    if (!json_is_object(value))
        return xstrdup("must be an object");
    json_auto_t *unread = json_object();
    member_set(member, out, members_read_at(member->members, value, reading, member->name, unread));
    if (json_object_size(unread))
        json_object_set(reading->unread, member->name, unread);
    return NULL;
}

char *read_map(const struct member *member, json_t *value, json_t *out, struct reading *reading)
{
    size_t count = 0;
    while (member->words[count])
        count++;
    auto_free struct member *rows = xalloc((count + 1) * sizeof *rows);
    for (size_t i = 0; i < count; i++) {
        rows[i] = member->members[0];
        rows[i].name = member->words[i];
    }
    return read_object(&(struct member){member->name, .members = rows}, value, out, reading);
}
