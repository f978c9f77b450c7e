#include "api/routes.h"
#include "api/values.h"

void erasure_run(struct call *call)
{
    static const struct member members[] = {{"before", read_bound},
                                            {"incident", read_text},
                                            {"patient", read_text},
                                            {"dry_run", read_boolean},
                                            {0}};
    json_auto_t *args = call_read(call, NULL, members);
    if (args && !json_text(args, "before") + !json_text(args, "incident") + !json_text(args, "patient") != 2)
        call_refuse_member(call, "invalid", "", "must have one of before, incident and patient");
    else if (args)
        call_command(call, "erase", args);
}
