/* What waits for other systems. */
#include "lookup.h"
#include "show.h"

static void show_letters(const json_t *answer)
{
    table_print_items(answer, "rejected",
                      COLUMNS({"ID", "id", cell_id}, {"AT", "created_at"}, {"TO", "channel"},
                              {"KIND", "kind"}, {"TAG", "tag"}, {"STATE", "state"}, {"WHY", "trouble"}));
}

static void show_outbox(const json_t *answer)
{
    table_print(
        json_object_get(answer, "channels"),
        COLUMNS({"CHANNEL", "name"}, {"WAITING", "queued"}, {"SINCE", "oldest_at"}, {"TROUBLE", "trouble"}),
        "No other system is configured.");
    if (json_array_size(json_object_get(answer, "rejected"))) {
        puts("");
        show_letters(answer);
    }
}

static json_t *about_letter(const struct command *command, json_t *members)
{
    json_object_set_new(members, "id", lookup_short_id("/v1/outbox", "rejected", json_text(members, "id")));
    return command_send(command, members);
}

const struct command outbox_commands[] = {
    {"outbox", "Show what waits for other systems, and what they rejected.", "GET", "/v1/outbox", NULL,
     show_outbox},
    {"outbox resend", "Send a rejected message again.", "PATCH", "/v1/outbox/{id}",
     ARGUMENTS({"MESSAGE", "id", TEXT, "its id"}), show_letters, "{\"state\": \"queued\"}", about_letter},
    {"outbox drop", "Give a rejected message up.", "PATCH", "/v1/outbox/{id}",
     ARGUMENTS({"MESSAGE", "id", TEXT, "its id"}), show_letters, "{\"state\": \"dropped\"}", about_letter},
    {0},
};
