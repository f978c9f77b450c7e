#include "base/memory.h"
#include "base/version.h"
#include "client.h"
#include "help.h"
#include "show.h"

#include <string.h>

static const struct command_group groups[] = {
    {"Capacity", capacity_commands},
    {NULL, room_commands},
    {"Patients", patient_commands},
    {"Ambulances", trip_commands},
    {"Incidents", incident_commands},
    {"The region", region_commands},
    {NULL, scene_commands},
    {NULL, county_commands},
    {"Families", family_commands},
    {"Pairing", peer_commands},
    {"Other systems", outbox_commands},
    {"Outages", spool_commands},
    {"Afterwards", review_commands},
    {NULL, offload_commands},
    {"Drills", drill_commands},
    {"The event log", event_commands},
    {NULL, verify_commands},
    {"Access", access_commands},
    {"Upkeep", doctor_commands},
    {NULL, erase_commands},
    {0},
};

/* Removes a flag from anywhere before a "--". */
static bool take_flag(char **words, const char *flag)
{
    while (*words && strcmp(*words, flag) != 0 && strcmp(*words, "--") != 0)
        words++;
    bool found = *words && !strcmp(*words, flag);
    for (; found && *words; words++)
        words[0] = words[1];
    return found;
}

static int run(const struct command *command, char **words)
{
    json_auto_t *members = command_parse(command, words);
    if (command->method && !output_json)
        client_use_hospital_zone();
    json_auto_t *answer = command_run(command, members);
    if (answer)
        show(command->print, answer);
    if (fflush(stdout))
        fail(EXIT_FAILED, "cannot write the answer");
    return json_flag(answer, "degraded") ? EXIT_NOT_LIVE : EXIT_DONE;
}

int main(int argc, char **argv)
{
    (void)argc;
    memory_start();
    command_groups = groups;
    char **words = argv + 1;
    if (take_flag(words, "--version") || take_flag(words, "-V")) {
        puts("intakectl " INTAKED_VERSION);
        return EXIT_DONE;
    }
    output_json = take_flag(words, "--json");
    bool help = take_flag(words, "--help") || take_flag(words, "-h") ||
                (*words && !strcmp(*words, "help") && words++);
    if (!*words) {
        help_usage(help ? stdout : stderr);
        return help ? EXIT_DONE : EXIT_USAGE;
    }
    char *drill = strcmp(*words, "--drill") ? NULL : *words++;
    int taken;
    const struct command *command = command_find(words, &taken);
    if (!command && *words && help_list_under(*words, help ? stdout : stderr))
        return help ? EXIT_DONE : EXIT_USAGE;
    if (!command)
        fail(EXIT_USAGE, "there is no command \"%s\"; intakectl --help lists them", *words ? *words : "");
    if (help) {
        help_command(command);
        help_list_under(command->name, stdout);
        return EXIT_DONE;
    }
    if (drill) /* given before the command: it takes the place of the command's last word */
        words[--taken] = drill;
    return run(command, words + taken);
}
