/* Who has read identity. */
#include "api/routes/handlers.h"
#include "api/values.h"

void audit_list(struct call *call)
{
    static const struct member filters[] = {{"patient", read_text}, LIMIT_MEMBER, CURSOR_MEMBER, {0}};
    call_pass_query(call, "audit", filters);
}
