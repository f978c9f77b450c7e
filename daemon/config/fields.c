#include "config/fields.h"

#include "base/decode.h"
#include "base/memory.h"
#include "base/text.h"
#include "config/settings.h"
#include "domain/colour.h"

#include <ctype.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

const char FIELD_REQUIRED[] = "";

char *field_text(const struct parsing *parsing)
{
    *(const char **)parsing->out = parsing->text;
    return NULL;
}

bool fields_is_id(const char *text)
{
    size_t length = 0;
    while (isalnum((unsigned char)text[length]) || text[length] == '-' || text[length] == '_')
        length++;
    return length > 0 && length <= 64 && !text[length];
}

char *field_id(const struct parsing *parsing)
{
    return fields_is_id(parsing->text) ? field_text(parsing) : xstrdup("up to 64 letters, digits, - and _");
}

char *field_path(const struct parsing *parsing)
{
    const char *folder = getenv("CREDENTIALS_DIRECTORY");
    if (!folder && !strcmp(parsing->path, DEFAULT_SETTINGS_PATH))
        folder =
            "/run/credentials/intaked.service"; /* for --check and the like, beside the running service */
    const char *credential = folder && !strchr(parsing->text, '/')
                                 ? ini_keep(parsing->store, xformat("%s/%s", folder, parsing->text))
                                 : NULL;
    *(const char **)parsing->out = credential && !access(credential, F_OK)
                                       ? credential
                                       : ini_path_beside(parsing->store, parsing->path, parsing->text);
    return NULL;
}

static char *read_file(const struct parsing *parsing, struct buffer *bytes)
{
    (void)field_path(parsing);
    return buffer_add_file(bytes, *(const char **)parsing->out)
               ? NULL
               : xformat("a file that the daemon can read (%s)", strerror(errno));
}

char *field_file(const struct parsing *parsing)
{
    auto_buffer struct buffer bytes = {0};
    return read_file(parsing, &bytes);
}

char *field_secret(const struct parsing *parsing)
{
    auto_buffer struct buffer bytes = {0};
    char *fault = read_file(parsing, &bytes);
    if (fault)
        return fault;
    auto_free char *text = decode_unicode(buffer_text(&bytes), bytes.length);
    const char *secret = ini_keep(parsing->store, text_trim(text ? text : "")), *end = secret;
    while (isgraph((unsigned char)*end))
        end++;
    *(const char **)parsing->out = secret;
    return *secret && !*end ? NULL
                            : xstrdup("a file that holds only the secret, with no space or line break in it");
}

static bool is_url_of(const char *scheme, const char *text)
{
    size_t length = strlen(scheme);
    return !strncasecmp(text, scheme, length) && text[length] && text[length] != '/' && !strpbrk(text, " \t");
}

char *field_https_url(const struct parsing *parsing)
{
    return is_url_of("https://", parsing->text) ? field_text(parsing)
                                                : xstrdup("an address that begins with https://");
}

char *field_url(const struct parsing *parsing)
{
    bool good = is_url_of("https://", parsing->text) || is_url_of("http://", parsing->text);
    return good ? field_text(parsing) : xstrdup("an address that begins with https:// or http://");
}

char *field_integer(const struct parsing *parsing)
{
    int64_t value;
    if (!text_to_integer(parsing->text, parsing->field->min, parsing->field->max, &value))
        return xformat("%d–%d", parsing->field->min, parsing->field->max);
    *(int *)parsing->out = (int)value;
    return NULL;
}

char *field_boolean(const struct parsing *parsing)
{
    return text_to_boolean(parsing->text, parsing->out) ? NULL : xstrdup("yes or no");
}

char *field_places(const struct parsing *parsing)
{
    return places_parse(parsing->text, parsing->out) ? NULL
                                                     : xstrdup("red/yellow/green places, such as 4/3/10");
}

static const char **split(const struct parsing *parsing)
{
    char *copy = ini_keep(parsing->store, xstrdup(parsing->text)), *rest = NULL;
    const char **list = ini_keep(parsing->store, xalloc((strlen(copy) + 1) * sizeof(char *)));
    const char **end = list;
    for (char *word = strtok_r(copy, ",; \t", &rest); word; word = strtok_r(NULL, ",; \t", &rest))
        *end++ = word;
    *(const char ***)parsing->out = list;
    return list;
}

bool fields_split(const struct parsing *parsing, bool (*is_good)(const char *word))
{
    const char **list = split(parsing), **word = list;
    while (*word && is_good(*word))
        word++;
    return word > list && !*word;
}

char *field_words(const struct parsing *parsing)
{
    for (const char **word = split(parsing); *word; word++) {
        int index = text_index(parsing->field->words, *word);
        if (index < 0) {
            auto_free char *choices = text_choices(parsing->field->words);
            return xformat("a list from %s", choices);
        }
        *word = parsing->field->words[index];
    }
    return NULL;
}

static bool check_name(struct ini_store *store, const struct ini_section *section,
                       const struct ini_entry *entry, const struct field *fields, const char *other_prefix)
{
    if (other_prefix && !strncmp(entry->name, other_prefix, strlen(other_prefix)))
        return true;
    auto_buffer struct buffer known = {0};
    for (const struct field *field = fields; field->name; field++) {
        if (!strcmp(field->name, entry->name))
            return true;
        buffer_join(&known, ", ", field->name);
    }
    return ini_fail(store, section->path, entry->line, "[%s] has no \"%s\"; it has %s%s%s%s", section->kind,
                    entry->name, buffer_text(&known), other_prefix ? ", " : "",
                    other_prefix ? other_prefix : "", other_prefix ? "NAME" : "");
}

/* Errors reach the journal. An address may hold a password, and people paste a secret in place of its file.
 */
static bool may_be_secret(const struct field *field)
{
    return field->parse == field_secret || field->parse == field_url || field->parse == field_https_url;
}

bool fields_fill(struct ini_store *store, const struct ini_section *section, const struct field *fields,
                 void *target, const char *other_prefix, const void *context)
{
    for (const struct ini_entry *entry = section->entries; entry; entry = entry->next)
        if (!check_name(store, section, entry, fields, other_prefix))
            return false;

    for (const struct field *field = fields; field->name; field++) {
        const struct ini_entry *entry = ini_find_entry(section, field->name);
        const char *text = entry && *entry->value ? entry->value : field->fallback;
        int line = ini_line(section, field->name);
        if (text == FIELD_REQUIRED)
            return ini_fail(store, section->path, line, "[%s] needs a value for %s", section->kind,
                            field->name);
        if (!text)
            continue;
        auto_free char *expected = field->parse(
            &(struct parsing){field, text, (char *)target + field->offset, store, section->path, context});
        if (expected && may_be_secret(field))
            return ini_fail(store, section->path, line, "%s must be %s", field->name, expected);
        if (expected)
            return ini_fail(store, section->path, line, "%s must be %s, not \"%s\"", field->name, expected,
                            text);
    }
    return true;
}
