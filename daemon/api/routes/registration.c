/* The registration system's messages that wait for staff to decide. */
#include "api/routes/handlers.h"
#include "api/values.h"

void registration_list_doubts(struct call *call)
{
    call_pass_query(call, "registration_doubts", drill_only);
}

void registration_apply(struct call *call)
{
    static const struct member members[] = {{"patient", read_text, REQUIRED}, {0}};
    call_pass_command(call, "apply_registration_doubt", members);
}

void registration_dismiss(struct call *call)
{
    call_pass_command(call, "dismiss_registration_doubt", NULL);
}
