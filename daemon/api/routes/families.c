/* The family desk's saved inquiries. Whatever answers with one has searched for it afresh. */
#include "api/routes/handlers.h"
#include "api/routes/inquiring.h"
#include "api/values.h"

static const struct member inquiry_members[] = {
    {"inquirer", read_text, REMOVABLE, .max = 200},
    {"relationship", read_text, REMOVABLE, .max = 200},
    {"callback", read_text, REMOVABLE, .max = 200},
    AT_MEMBER,
    MORE(sought_members),
};

static void ask_the_region(struct call *call, int status, json_t *inquiry)
{
    json_auto_t *verdict = json_incref(json_object_get(inquiry, "own"));
    json_object_del(inquiry, "own");
    json_object_del(inquiry, "audited");
    if (json_array_size(call->warnings))
        json_object_set_new(inquiry, "warnings", json_deep_copy(call->warnings));
    inquiring_respond(call, call->kept ? (int)json_int(call->kept, "status") : status, inquiry, inquiry,
                      verdict);
}

static void show_written(struct call *call, int status, json_t *written)
{
    call->kept = json_pack("{si}", "status", status);
    call->finish = ask_the_region;
    call_query(call, "inquiry", written);
}

void families_save(struct call *call)
{
    static const struct member members[] = {DRILL_MEMBER, MORE(inquiry_members)};
    call->finish = show_written;
    call_pass_command(call, "save_inquiry", members);
}

void families_show(struct call *call)
{
    call->finish = ask_the_region;
    call_pass_query(call, "inquiry", NULL);
}

void families_change(struct call *call)
{
    static const struct member members[] = {{"closed", read_boolean}, MORE(inquiry_members)};
    json_auto_t *args = call_read(call, NULL, members);
    if (!args)
        return;
    if (json_is_null(json_object_get(args, "age")))
        json_set_text(args, "ages", NULL);
    call->finish = show_written;
    call_command(call, "change_inquiry", args);
}

void families_tell(struct call *call)
{
    static const struct member members[] = {{"patient", read_text},
                                            {"hospital", read_text},
                                            {"note", read_text},
                                            {"close", read_boolean},
                                            AT_MEMBER,
                                            {0}};
    call->finish = show_written;
    call_pass_command(call, "tell_family", members);
}

static void respond_with_list(struct call *call, int status, json_t *list)
{
    json_object_del(list, "audited");
    call_respond(call, status, list);
}

void families_list(struct call *call)
{
    static const struct member query[] = {
        {"closed", read_boolean}, DRILL_MEMBER, LIMIT_MEMBER, CURSOR_MEMBER, {0}};
    call->finish = respond_with_list;
    call_pass_query(call, "inquiries", query);
}
