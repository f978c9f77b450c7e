#include "command.h"

#include "base/memory.h"
#include "client.h"

#include <string.h>
#include <sys/param.h>
#include <unistd.h>

const struct command_group *command_groups;

/* What people also type. Without its row, "poll list" would sound every board for an incident named "list".
 */
static const char *const aliases[][2] = {
    {"capacity show", "capacity"},
    {"patient", "show"},
    {"incident", "incident show"},
    {"patients", "list"},
    {"patient list", "list"},
    {"locations", "rooms"},
    {"room list", "rooms"},
    {"trip", "trip show"},
    {"trip list", "trips"},
    {"trip keep-apart", "trip apart"},
    {"incident list", "incidents"},
    {"poll list", "polls"},
    {"note list", "notes"},
    {"message list", "messages"},
    {"request list", "requests"},
    {"token list", "tokens"},
    {"user list", "users"},
    {"peer list", "region"},
    {"region poll list", "region answers"},
    {"region poll show", "region answers"},
};

/* How many of the words spell `name`, or 0. */
static int words_spelling(const char *name, char **words)
{
    int count = 0;
    for (size_t length; *name; name += length + (name[length] == ' '), count++) {
        length = strcspn(name, " ");
        if (!words[count] || strlen(words[count]) != length || strncmp(words[count], name, length) != 0)
            return 0;
    }
    return count;
}

const struct command *command_find(char **words, int *taken)
{
    const struct command *best = NULL;
    *taken = 0;
    for (const struct command_group *group = command_groups; group->commands; group++) {
        for (const struct command *command = group->commands; command->name; command++) {
            int count = words_spelling(command->name, words);
            for (size_t i = 0; i < COUNT(aliases); i++)
                if (!strcmp(aliases[i][1], command->name))
                    count = MAX(count, words_spelling(aliases[i][0], words));
            if (count > *taken) {
                best = command;
                *taken = count;
            }
        }
    }
    return best;
}

json_t *command_take(json_t *members, const char *name)
{
    json_t *value = json_incref(json_object_get(members, name));
    json_object_del(members, name);
    return value;
}

char *command_path(const struct command *command, json_t *members)
{
    struct buffer path = {0};
    for (const char *rest = command->path; *rest;) {
        size_t length = strcspn(rest, "{");
        buffer_add(&path, rest, length);
        rest += length;
        if (!*rest)
            break;
        auto_free char *name = xstrndup(rest + 1, strcspn(rest + 1, "}"));
        json_auto_t *value = command_take(members, name);
        char *escaped = curl_easy_escape(NULL, json_is_string(value) ? json_string_value(value) : "", 0);
        buffer_add_text(&path, escaped);
        curl_free(escaped);
        rest += strlen(name) + 2;
    }
    return buffer_take(&path);
}

json_t *command_send(const struct command *command, json_t *members)
{
    auto_free char *path = command_path(command, members);
    return client_request(command->method, path, members);
}

json_t *command_run(const struct command *command, json_t *members)
{
    return (command->run ? command->run : command_send)(command, members);
}

json_t *command_download(const struct command *command, json_t *members)
{
    json_auto_t *output = command_take(members, "output");
    const char *file = json_string_value(output), *ending = file ? strrchr(file, '.') : NULL;
    if (!json_text(members, "format"))
        json_set_text(members, "format", ending ? ending + 1 : "csv");
    if (!file && json_text_is(members, "format", "xlsx") && isatty(STDOUT_FILENO))
        fail(EXIT_USAGE, "a workbook needs a file: add --output FILE.xlsx");
    auto_free char *path = command_path(command, members);
    client_download(path, members, file);
    return NULL;
}

json_t *command_list_or_export(const struct command *command, json_t *members)
{
    bool as_file = json_text(members, "output") || json_text(members, "format");
    return (as_file ? command_download : command_send)(command, members);
}

json_t *command_read_or_change(const struct command *command, json_t *members)
{
    auto_free char *path = command_path(command, members);
    return client_request(json_object_size(members) ? "PATCH" : "GET", path, members);
}
