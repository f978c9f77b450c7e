/* An incident's notes, and the messages between the hospital and its units. */
#include "api/routes/handlers.h"
#include "api/values.h"

enum {
    MAX_MESSAGE = 500
};

void notes_add(struct call *call)
{
    static const struct member members[] = {{"text", read_text, REQUIRED}, AT_MEMBER, {0}};
    call_pass_command(call, "add_note", members);
}

void notes_list(struct call *call)
{
    static const struct member filters[] = {AFTER_MEMBER, {0}};
    call_pass_query(call, "notes", filters);
}

void messages_send(struct call *call)
{
    static const struct member members[] = {
        {"text", read_text, REQUIRED, .max = MAX_MESSAGE}, {"unit", read_label}, AT_MEMBER, {0}};
    call_pass_command(call, "send_message", members);
}

void messages_list(struct call *call)
{
    static const struct member filters[] = {{"unit", read_label}, AFTER_MEMBER, {0}};
    call_pass_query(call, "messages", filters);
}
