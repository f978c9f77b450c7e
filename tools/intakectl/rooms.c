/* The department's rooms. The API replaces the whole list, so a change reads it first. */
#include "base/memory.h"
#include "base/text.h"
#include "client.h"
#include "show.h"

#include <string.h>

static char *cell_holds(const json_t *room, const char *member)
{
    return json_int(room, member) ? cell_text(room, member) : xstrdup("any number");
}

static void show_rooms(const json_t *answer)
{
    table_print(json_object_get(answer, "locations"),
                COLUMNS({"ROOM", "name"}, {"AREA", "area"}, {"HOLDS", "holds", cell_holds}),
                "No rooms. Add some, as in: intakectl room add Bay --numbers 1-12 --area Main");
}

/* The name, or with --numbers one for each number. */
static json_t *names_of(json_t *members)
{
    json_auto_t *name = command_take(members, "name"), *numbers = command_take(members, "numbers");
    if (!numbers)
        return json_pack("[O]", name);
    auto_free char *range = cell_text(numbers, "");
    char *dash = strchr(range, '-');
    int64_t first, last;
    if (dash)
        *dash = 0;
    if (!dash || !text_to_integer(range, 0, 99999, &first) ||
        !text_to_integer(dash + 1, first, first + 499, &last))
        fail(EXIT_USAGE, "--numbers must be a range such as 1-12, of at most 500");
    json_t *names = json_array();
    for (int64_t number = first; number <= last; number++)
        json_array_append_new(names, json_sprintf("%s %d", json_string_value(name), (int)number));
    return names;
}

/* The length of the list if there is none of that name. */
static size_t place_of(const json_t *rooms, const json_t *name)
{
    auto_free char *wanted = text_key(json_string_value(name));
    size_t i = 0;
    for (; i < json_array_size(rooms); i++) {
        auto_free char *key = text_key(json_text(json_array_get(rooms, i), "name"));
        if (!strcmp(key, wanted))
            break;
    }
    return i;
}

static json_t *add_rooms(const struct command *command, json_t *members)
{
    json_auto_t *names = names_of(members), *list = client_request("GET", command->path, NULL);
    json_t *rooms = json_list(list, "locations"), *name;
    size_t i;
    json_array_foreach (names, i, name) {
        size_t place = place_of(rooms, name);
        if (place == json_array_size(rooms))
            json_array_append_new(rooms, json_pack("{sO}", "name", name));
        json_object_update(json_array_get(rooms, place), members);
    }
    return command_send(command, list);
}

static json_t *remove_rooms(const struct command *command, json_t *members)
{
    json_auto_t *names = names_of(members), *list = client_request("GET", command->path, NULL);
    json_t *rooms = json_list(list, "locations"), *name;
    size_t i;
    json_array_foreach (names, i, name)
        if (json_array_remove(rooms, place_of(rooms, name)))
            fail(EXIT_NOT_FOUND, "there is no room \"%s\", so none was removed; intakectl rooms lists them",
                 json_string_value(name));
    return command_send(command, list);
}

static const struct argument which_rooms[] = {
    {"NAME", "name", WORDS, "such as Trauma 1"},
    {"--numbers", "numbers", TEXT, "as in 1-12: the rooms NAME 1 to NAME 12"},
    {0},
};

const struct command room_commands[] = {
    {"rooms", "List the department's rooms.", "GET", "/v1/locations", NULL, show_rooms},
    {"room add", "Add rooms, or change those that are listed.", "PUT", "/v1/locations",
     ARGUMENTS({"--area", "area", TEXT, "such as Fast track"},
               {"--holds", "holds", NUMBER, "how many patients: 1 for a new room, and '' for any number"},
               THEN(which_rooms)),
     show_rooms, .run = add_rooms},
    {"room remove", "Take rooms off the list.", "PUT", "/v1/locations", which_rooms, show_rooms,
     .run = remove_rooms},
    {0},
};
