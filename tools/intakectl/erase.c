/* Erasing patients' identity. */
#include "client.h"
#include "lookup.h"
#include "show.h"

static void show_erased(const json_t *answer)
{
    if (json_int(answer, "remaining"))
        print_line(answer,
                   "This would erase the identity in {remaining} records, for good. To do it, add --yes.");
    else if (json_int(answer, "erased"))
        print_line(answer, "Erased the identity in {erased} records.");
    else
        puts("There is nothing to erase.");
}

static json_t *erase(const struct command *command, json_t *members)
{
    json_auto_t *sure = command_take(members, "sure");
    json_auto_t *drill = command_take(members, "drill"); /* it has served to look up a name or a tag */
    if (drill && json_object_get(members, "before"))
        fail(EXIT_USAGE,
             "--before erases real patients too, so it takes no --drill; name the drill with --incident");
    if (json_text(members, "inquiry"))
        json_object_set_new(members, "inquiry", lookup_inquiry(json_text(members, "inquiry"), drill));
    json_object_set_new(members, "dry_run", json_boolean(!sure));
    /* A daemon of version 0.1.0 erases 100 at a time. */
    for (json_int_t erased = 0;;) {
        client_expect_long_work();
        json_t *answer = client_request(command->method, command->path, members);
        erased += json_int(answer, "erased");
        json_object_set_new(answer, "erased", json_integer(erased));
        if (!sure || !json_int(answer, "remaining"))
            return answer;
        json_decref(answer);
    }
}

const struct command erase_commands[] = {
    {"erase", "Erase patients' identity, for good. Reports stay whole.", "POST", "/v1/erasures",
     ARGUMENTS({"--before", "before", TIME, "of all who came before this date, in drills or not"},
               {"--incident", "incident", INCIDENT, "of an incident's patients"},
               {"--patient", "patient", PATIENT, "of one"},
               {"--inquiry", "inquiry", TEXT, "or a family's inquiry, by its id"},
               {"--yes", "sure", SWITCH, "do it; without this, only count"}, DRILL_OPTION),
     show_erased, .run = erase},
    {0},
};
