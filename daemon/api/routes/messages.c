/* An incident's notes, and the messages between the hospital and its units. */
#include "api/routes/handlers.h"
#include "api/values.h"

enum {
    MAX_MESSAGE = 500,
    MAX_NAME = 300,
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
    static const char *const writers[] = {"hospital", "unit", NULL};
    static const struct member one_hospital = {"hospital", read_text, .max = MAX_NAME};
    static const struct member relayed[] = {
        {"origin", read_text, REQUIRED, .max = MAX_NAME}, {"hospital", read_text, REQUIRED, .max = MAX_NAME},
        {"hospital_name", read_text, REQUIRED},           {"from", read_word, REQUIRED, .words = writers},
        {"told", read_words, .members = &one_hospital},   {0},
    };
    static const struct member members[] = {
        {"text", read_text, REQUIRED, .max = MAX_MESSAGE}, {"unit", read_label}, AT_MEMBER, {0}};
    static const struct member of_a_peer[] = {{"relayed", read_object, .members = relayed}, MORE(members)};
    call_pass_command(call, "send_message", call->who.role == ROLE_PEER ? of_a_peer : members);
}

void messages_list(struct call *call)
{
    static const struct member filters[] = {{"unit", read_label}, AFTER_MEMBER, {0}};
    call_pass_query(call, "messages", filters);
}
