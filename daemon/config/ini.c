#include "config/ini.h"

#include "base/decode.h"
#include "base/log.h"
#include "base/memory.h"
#include "base/text.h"

#include <ctype.h>
#include <errno.h>
#include <ini.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    LONGEST_LINE = 8192
};

struct reading {
    struct ini_store *store;
    const char *path;
    const char *rest;
    int line;
    struct ini_section *first, *last;
};

void *ini_keep(struct ini_store *store, void *memory)
{
    store->blocks = xrealloc(store->blocks, (store->count + 1) * sizeof(void *));
    return store->blocks[store->count++] = memory;
}

void ini_store_free(struct ini_store *store)
{
    for (size_t i = 0; i < store->count; i++)
        free(store->blocks[i]);
    free(store->blocks);
    free(store->error);
    *store = (struct ini_store){0};
}

bool ini_fail(struct ini_store *store, const char *path, int line, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    auto_free char *message = xvformat(format, arguments);
    va_end(arguments);
    if (!store->error)
        store->error = line ? xformat("%s:%d: %s", path, line, message) : xformat("%s: %s", path, message);
    return false;
}

const char *ini_path_beside(struct ini_store *store, const char *file, const char *path)
{
    const char *slash = strrchr(file, '/');
    if (path[0] == '/' || !slash)
        return path;
    return ini_keep(store, xformat("%.*s/%s", (int)(slash - file), file, path));
}

struct ini_section *ini_find_section(struct ini_section *sections, const char *kind, const char *id)
{
    for (; sections; sections = sections->next)
        if (!strcmp(sections->kind, kind) && !strcasecmp(sections->id ? sections->id : "", id ? id : ""))
            return sections;
    return NULL;
}

const struct ini_entry *ini_find_entry(const struct ini_section *section, const char *name)
{
    for (const struct ini_entry *entry = section ? section->entries : NULL; entry; entry = entry->next)
        if (!strcmp(entry->name, name))
            return entry;
    return NULL;
}

int ini_line(const struct ini_section *section, const char *name)
{
    const struct ini_entry *entry = ini_find_entry(section, name);
    return entry ? entry->line : section->line;
}

static char *kept_in_lower_case(struct ini_store *store, const char *text)
{
    char *copy = ini_keep(store, text_trim(text));
    for (char *at = copy; *at; at++)
        *at = (char)tolower((unsigned char)*at);
    return copy;
}

/* inih reports neither a section's line nor an empty section, so they are noted as they pass. */
static void begin_section(struct reading *reading, const char *line)
{
    auto_free char *name = xstrndup(line + 1, strcspn(line + 1, "]"));
    char *dot = strchr(name, '.');
    if (dot)
        *dot = '\0';
    struct ini_section *section = ini_keep(reading->store, xalloc(sizeof *section));
    section->kind = kept_in_lower_case(reading->store, name);
    section->id = dot ? ini_keep(reading->store, text_trim(dot + 1)) : NULL;
    section->path = reading->path;
    section->line = reading->line;

    const struct ini_section *twin = ini_find_section(reading->first, section->kind, section->id);
    if (twin)
        ini_fail(reading->store, reading->path, reading->line, "this section already began on line %d",
                 twin->line);
    *(reading->last ? &reading->last->next : &reading->first) = section;
    reading->last = section;
}

static char *next_line(char *out, int size, void *context)
{
    struct reading *reading = context;
    if (!*reading->rest)
        return NULL;
    size_t length = strcspn(reading->rest, "\r\n");
    auto_free char *raw = xstrndup(reading->rest, length);
    auto_free char *line = text_trim(raw);
    reading->rest += length;
    reading->rest += !strncmp(reading->rest, "\r\n", 2) ? 2 : *reading->rest != '\0';
    reading->line++;
    if (snprintf(out, (size_t)size, "%s", line) >= size)
        ini_fail(reading->store, reading->path, reading->line, "this line is over %d bytes long", size - 1);
    else if (line[0] == '[' && strchr(line, ']'))
        begin_section(reading, line);
    return out;
}

/* A comment begins at a # or ; that stands alone, so "Ward #2" is whole. Quotes protect anything. */
static char *bare_value(const char *value)
{
    const char *closing = value[0] == '"' || value[0] == '\'' ? strrchr(value + 1, value[0]) : NULL;
    if (closing && strchr("#;", closing[1 + strspn(closing + 1, " \t")]))
        return xstrndup(value + 1, (size_t)(closing - value - 1));
    size_t length = 0;
    for (; value[length]; length++)
        if (strchr("#;", value[length]) && (!length || isblank((unsigned char)value[length - 1])) &&
            (!value[length + 1] || isblank((unsigned char)value[length + 1])))
            break;
    auto_free char *cut = xstrndup(value, length);
    return text_trim(cut);
}

static int add_entry(void *context, const char *section, const char *name, const char *value)
{
    (void)section;
    struct reading *reading = context;
    struct ini_store *store = reading->store;
    if (!reading->last)
        return ini_fail(store, reading->path, reading->line, "\"%s\" stands before any [section]", name);
    struct ini_entry *entry = ini_keep(store, xalloc(sizeof *entry));
    *entry = (struct ini_entry){kept_in_lower_case(store, name), ini_keep(store, bare_value(value)),
                                reading->line, NULL};
    const struct ini_entry *twin = ini_find_entry(reading->last, entry->name);
    if (twin)
        return ini_fail(store, reading->path, reading->line, "%s is already set on line %d", name,
                        twin->line);
    struct ini_entry **end = &reading->last->entries;
    while (*end)
        end = &(*end)->next;
    *end = entry;
    return true;
}

static char *decoded(const char *path, const char *bytes, size_t length)
{
    char *text = decode_unicode(bytes, length);
    if (!text && (text = decode_windows_1252(bytes, length)))
        log_warning("%s is not UTF-8, so it is read as Windows-1252; check the accents in it", path);
    return text;
}

struct ini_section *ini_read_bytes(struct ini_store *store, const char *path, const char *bytes,
                                   size_t length)
{
    auto_free char *text = decoded(path, bytes, length);
    if (!text) {
        ini_fail(store, path, 0, "this is not a text file; save it as UTF-8");
        return NULL;
    }
    /* Debian's inih takes its options as variables. */
    ini_allow_multiline = false;
    ini_allow_inline_comments = false;
    ini_stop_on_first_error = true;
    ini_max_line = LONGEST_LINE;

    struct reading reading = {.store = store, .path = ini_keep(store, xstrdup(path)), .rest = text};
    if (ini_parse_stream(next_line, &reading, add_entry, &reading))
        ini_fail(store, path, reading.line, "expected [section], name = value, or a # comment");
    else if (!reading.first)
        ini_fail(store, path, 0, "the file has no [section]");
    return store->error ? NULL : reading.first;
}

struct ini_section *ini_read_file(struct ini_store *store, const char *path)
{
    auto_buffer struct buffer file = {0};
    if (buffer_add_file(&file, path))
        return ini_read_bytes(store, path, buffer_text(&file), file.length);
    ini_fail(store, path, 0, "cannot read it: %s", strerror(errno));
    return NULL;
}
