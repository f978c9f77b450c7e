#include "support/check.h"

#include "base/buffer.h"
#include "base/thread.h"

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static struct buffer kept; /* pointers, so that the leak checker still reaches them */

static void *hold_on_to(void *pointer)
{
    HOLD(&lock);
    buffer_add(&kept, (void *)&pointer, sizeof pointer);
    return pointer;
}

const char *keep(char *text)
{
    return hold_on_to(text);
}

json_t *keep_json(json_t *value)
{
    return hold_on_to(value);
}

#define FORMATTED(format) \
    va_list arguments; \
    va_start(arguments, format); \
    const char *text = keep(xvformat(format, arguments)); \
    va_end(arguments)

const char *text_of(const char *format, ...)
{
    FORMATTED(format);
    return text;
}

void fail_at(const char *file, int line, const char *format, ...)
{
    FORMATTED(format);
    fprintf(stderr, "%s:%d: %.3000s\n", file, line, text);
    _fail(file, line);
    abort();
}

const char *repeated(const char *piece, size_t times)
{
    struct buffer text = {0};
    while (times--)
        buffer_add_text(&text, piece);
    return keep(buffer_take(&text));
}

const char *with_quotes(const char *text)
{
    char *copy = xstrdup(text);
    for (char *c = copy; *c; c++)
        *c = (char)(*c == '\'' ? '"' : *c == '`' ? '\'' : *c);
    return keep(copy);
}

json_t *json_of(const char *format, ...)
{
    FORMATTED(format);
    json_error_t error;
    json_t *value = json_loads(with_quotes(text), JSON_DECODE_ANY, &error);
    if (!value)
        fail_with("%s in %s", error.text, text);
    return keep_json(value);
}

const char *file_text(const char *path)
{
    struct buffer file = {0};
    if (!buffer_add_file(&file, path))
        fail_with("cannot read %s", path);
    return keep(buffer_take(&file));
}

void write_file(const char *path, const char *text)
{
    FILE *file = fopen(path, "we");
    if (!file || fputs(text, file) < 0 || fclose(file))
        fail_with("cannot write %s", path);
}

const char *dumped(const json_t *value)
{
    return value ? keep(json_write(value)) : "nothing";
}

json_t *at(const json_t *value, const char *path)
{
    for (size_t length; *path; path += length + (path[length] == '/')) {
        length = strcspn(path, "/");
        value = json_is_array(value) ? json_array_get(value, strtoul(path, NULL, 10))
                                     : json_object_getn(value, path, length);
    }
    return (json_t *)value;
}

static const json_t *typed_at(const json_t *value, const char *path, json_type type)
{
    const json_t *found = at(value, path);
    if (!found || json_typeof(found) != type)
        fail_with("%s is %s in %s", path, dumped(found), dumped(value));
    return found;
}

const char *text_at(const json_t *value, const char *path)
{
    return json_string_value(typed_at(value, path, JSON_STRING));
}

int number_at(const json_t *value, const char *path)
{
    return (int)json_integer_value(typed_at(value, path, JSON_INTEGER));
}

int count_at(const json_t *value, const char *path)
{
    return (int)json_array_size(typed_at(value, path, JSON_ARRAY));
}

int64_t time_at(const json_t *value, const char *path)
{
    int64_t time = 0;
    assert_true(clock_parse(text_at(value, path), 0, &time));
    return time;
}

/* NULL, or where the first difference is. */
static const char *difference(const json_t *value, const json_t *expected, const char *path)
{
    const char *found = NULL, *name;
    if (json_is_object(expected) && json_is_object(value)) {
        json_t *member;
        json_object_foreach ((json_t *)expected, name, member)
            found = found ? found
                          : difference(json_object_get(value, name), member, text_of("%s/%s", path, name));
    } else if (json_is_array(expected) && json_is_array(value) &&
               json_array_size(value) == json_array_size(expected)) {
        for (size_t i = 0; !found && i < json_array_size(value); i++)
            found =
                difference(json_array_get(value, i), json_array_get(expected, i), text_of("%s/%zu", path, i));
    } else if (!json_equal(value, expected)) {
        found = text_of("%s should be %s, but is %s", path, dumped(expected), dumped(value));
    }
    return found;
}

void check_has(const json_t *value, const json_t *expected, const char *file, int line)
{
    const char *found = difference(value, expected, "");
    if (found)
        fail_at(file, line, "%s", found);
}

void check_same(const json_t *a, const json_t *b, const char *file, int line)
{
    check_has(a, b, file, line);
    check_has(b, a, file, line);
}

void check_contains(const char *text, const char *part, bool wanted, const char *file, int line)
{
    if (!text || (strstr(text, part) != NULL) != wanted)
        fail_at(file, line, "\"%s\" should %sbe in: %s", part, wanted ? "" : "not ",
                text ? text : "(nothing)");
}

unsigned roll(uint64_t *seed, unsigned bound)
{
    *seed = *seed * 6364136223846793005U + 1442695040888963407U;
    return (unsigned)(*seed >> 33) % bound;
}
