#include "base/json.h"

#include "base/buffer.h"
#include "base/clock.h"
#include "base/decode.h"
#include "base/memory.h"

#include <ctype.h>
#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    DEEPEST = 100 /* far enough below jansson's limit that a value can be wrapped, stored and read again */
};

/* The code unit of a \uXXXX at `text`, or -1. */
static long escaped_unit(const char *text)
{
    if (text[0] != '\\' || text[1] != 'u')
        return -1;
    char digits[5] = "";
    for (int i = 0; i < 4; i++) {
        if (!isxdigit((unsigned char)text[2 + i]))
            return -1;
        digits[i] = text[2 + i];
    }
    return strtol(digits, NULL, 16);
}

static bool is_high_surrogate(long unit)
{
    return unit >= 0xD800 && unit <= 0xDBFF;
}

static bool is_low_surrogate(long unit)
{
    return unit >= 0xDC00 && unit <= 0xDFFF;
}

/* Each copy_ function returns how much input it took. */
static size_t copy_escape(struct buffer *out, const char *text)
{
    long unit = escaped_unit(text);
    size_t length = text[1] ? 2 : 1;
    if (is_high_surrogate(unit) && is_low_surrogate(escaped_unit(text + 6))) {
        length = 12;
    } else if (unit == 0 || is_high_surrogate(unit) || is_low_surrogate(unit)) {
        buffer_add_text(out, unit ? "\\ufffd" : "\\u0020");
        return 6;
    }
    buffer_add(out, text, length);
    return length;
}

static size_t copy_string(struct buffer *out, const char *text)
{
    size_t at = 1;
    buffer_add_text(out, "\"");
    while (text[at] && text[at] != '"') {
        size_t plain = strcspn(text + at, "\"\\");
        buffer_add(out, text + at, plain);
        at += plain;
        if (text[at] == '\\')
            at += copy_escape(out, text + at);
    }
    size_t quote = text[at] ? 1 : 0;
    buffer_add(out, text + at, quote);
    return at + quote;
}

static size_t copy_number(struct buffer *out, const char *text)
{
    size_t length = strspn(text, "-+.eE0123456789");
    auto_free char *number = xstrndup(text, length);
    errno = 0;
    bool too_large =
        strpbrk(number, ".eE") ? isinf(strtod(number, NULL)) : strtoll(number, NULL, 10) && errno;
    buffer_format(out, too_large ? "\"%s\"" : "%s", number);
    return length;
}

static char *mended(const char *text)
{
    struct buffer out = {0};
    while (*text) {
        size_t plain = strcspn(text, "\"-0123456789");
        buffer_add(&out, text, plain);
        text += plain;
        if (*text)
            text += *text == '"' ? copy_string(&out, text) : copy_number(&out, text);
    }
    return buffer_take(&out);
}

/* Returns a new reference: to the value, mended in place, or to the text that stands for it. */
static json_t *shallow(json_t *value, int levels_left)
{
    if (!levels_left && (json_is_array(value) || json_is_object(value))) {
        auto_free char *text = json_write(value);
        return json_string(text);
    }
    for (size_t i = 0; i < json_array_size(value); i++)
        json_array_set_new(value, i, shallow(json_array_get(value, i), levels_left - 1));
    for (void *at = json_object_iter(value); at; at = json_object_iter_next(value, at))
        json_object_iter_set_new(value, at, shallow(json_object_iter_value(at), levels_left - 1));
    return json_incref(value);
}

/* jansson's own message quotes the input, which may be a name. */
static const char *fault_of(const json_error_t *error)
{
    switch (json_error_code(error)) {
    case json_error_premature_end_of_input:
        return "is cut off";
    case json_error_end_of_input_expected:
        return "goes on after its end";
    case json_error_duplicate_key:
        return "gives one member twice";
    case json_error_stack_overflow:
        return "is nested too deeply";
    default:
        return "has a syntax error";
    }
}

json_t *json_read(const char *bytes, size_t length, char **why)
{
    auto_free char *decoded = decode_unicode(bytes, length);
    if (!decoded) {
        *why = xstrdup("the JSON is not in UTF-8");
        return NULL;
    }
    auto_free char *text = mended(decoded);
    json_error_t error;
    json_auto_t *value = json_loads(text, JSON_REJECT_DUPLICATES | JSON_DECODE_ANY, &error);
    if (value)
        return shallow(value, DEEPEST);
    *why = xformat("the JSON %s at line %d, column %d", fault_of(&error), error.line, error.column);
    return NULL;
}

json_t *json_parse(const char *text)
{
    json_t *value = json_loads(text, 0, NULL);
    if (value || !text)
        return value;
    auto_free char *second_try = mended(text);
    return json_loads(second_try, 0, NULL);
}

char *json_write(const json_t *value)
{
    return json_dumps(value, JSON_COMPACT | JSON_ENCODE_ANY | JSON_REAL_PRECISION(15));
}

const char *json_text(const json_t *object, const char *name)
{
    return json_string_value(json_object_get(object, name));
}

int64_t json_int(const json_t *object, const char *name)
{
    return json_integer_value(json_object_get(object, name));
}

bool json_flag(const json_t *object, const char *name)
{
    const json_t *value = json_object_get(object, name);
    return json_is_true(value);
}

int64_t json_time(const json_t *object, const char *name)
{
    const char *text = json_text(object, name);
    int64_t time;
    return text && clock_parse(text, 0, &time) ? time : 0;
}

bool json_text_is(const json_t *object, const char *name, const char *expected)
{
    const char *text = json_text(object, name);
    return text && !strcmp(text, expected);
}

void json_set_text(json_t *object, const char *name, const char *text)
{
    json_object_set_new(object, name, text ? json_string(text) : json_null());
}

json_t *json_child(json_t *object, const char *name)
{
    if (!json_object_get(object, name))
        json_object_set_new(object, name, json_object());
    return json_object_get(object, name);
}

json_t *json_list(json_t *object, const char *name)
{
    if (!json_object_get(object, name))
        json_object_set_new(object, name, json_array());
    return json_object_get(object, name);
}

json_t *json_words(const char *const *words)
{
    json_t *list = json_array();
    for (; *words; words++)
        json_array_append_new(list, json_string(*words));
    return list;
}

bool json_contains(const json_t *list, const json_t *wanted)
{
    size_t i;
    json_t *item;
    json_array_foreach (list, i, item)
        if (json_equal(item, wanted))
            return true;
    return false;
}

void json_replace(json_t **kept, json_t *fresh)
{
    if (!json_is_object(fresh))
        return;
    json_decref(*kept);
    *kept = json_incref(fresh);
}
