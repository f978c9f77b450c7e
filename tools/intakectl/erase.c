/* Erasing patients' identity. */
#include "client.h"
#include "show.h"

static void show_erased(const json_t *answer)
{
    print_line(answer,
               json_int(answer, "remaining")
                   ? "This would erase the identity in {remaining} records, for good. To do it, add --yes."
                   : "Erased the identity in {erased} records.");
}

static json_t *erase(const struct command *command, json_t *members)
{
    json_auto_t *sure = command_take(members, "sure");
    json_object_del(members, "drill"); /* it has served to look up the patient or the incident */
    json_object_set_new(members, "dry_run", json_boolean(!sure));
    for (json_int_t erased = 0;;) {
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
     ARGUMENTS({"--before", "before", TIME, "of all who came before this date"},
               {"--incident", "incident", INCIDENT, "of an incident's patients"},
               {"--patient", "patient", PATIENT, "of one"},
               {"--yes", "sure", SWITCH, "do it; without this, only count"}, DRILL_OPTION),
     show_erased, .run = erase},
    {0},
};
