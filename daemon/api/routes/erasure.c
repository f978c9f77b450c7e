#include "api/routes/handlers.h"
#include "api/values.h"

void erasure_run(struct call *call)
{
    static const struct member members[] = {{"before", read_from},
                                            {"incident", read_text},
                                            {"patient", read_text},
                                            {"dry_run", read_boolean},
                                            {0}};
    json_auto_t *args = call_read(call, NULL, members);
    if (!args)
        return;
    size_t scopes = json_object_size(args) - (json_object_get(args, "dry_run") != NULL);
    if (scopes == 1)
        call_command(call, "erase", args);
    else
        call_refuse_member(call, "invalid", "", "must have one of before, incident and patient");
}
