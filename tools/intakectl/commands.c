/* All the commands: finding one by its words, and listing them. */
#include "base/memory.h"
#include "command.h"

#include <string.h>

static const struct command_group groups[] = {
    {"Capacity", capacity_commands},
    {"Patients", patient_commands},
    {"Incidents", incident_commands},
    {"The region", region_commands},
    {"Other systems", peer_commands},
    {"Afterwards, and drills", review_commands},
    {"The log and administration", admin_commands},
    {"Upkeep", operate_commands},
};

/* What people also type. */
static const char *const aliases[][2] = {
    {"capacity show", "capacity"}, {"patients", "list"},    {"patient", "show"},
    {"token list", "tokens"},      {"peer list", "region"}, {"incident list", "incidents"},
    {"incident", "incident show"},
};

void commands_list_under(const struct command *head)
{
    size_t length = strlen(head->name), listed = 0;
    for (const struct command_group *group = groups; group < groups + COUNT(groups); group++)
        for (const struct command *command = group->commands; command->name; command++)
            if (!strncmp(command->name, head->name, length) && command->name[length] == ' ')
                printf("%s  %-20s%s\n", listed++ ? "" : "\nUnder it:\n", command->name, command->summary);
}

void commands_usage(FILE *out)
{
    fputs("Usage: intakectl COMMAND [ARGUMENT]... [--json] [--drill]\n"
          "       intakectl COMMAND --help\n",
          out);
    for (const struct command_group *group = groups; group < groups + COUNT(groups); group++) {
        fprintf(out, "\n%s\n", group->title);
        for (const struct command *command = group->commands; command->name; command++)
            fprintf(out, "  %-20s%s\n", command->name, command->summary);
    }
    fputs("\nSettings: INTAKED_URL, INTAKED_TOKEN, and INTAKED_CA unless the system trusts the certificate.\n"
          "INTAKED_CERTIFICATE and INTAKED_KEY, where the daemon requires a client certificate.\n"
          "Times are in the hospital's zone.\n"
          "\nExit status: 0 done, 1 failed, 2 wrong usage, 3 refused, 4 not allowed, 5 not found,\n"
          "6 unreachable or unavailable, 7 capacity was shown, but is not live: the database is away.\n",
          out);
}

/* How many of the words spell `name`, or 0. */
static int words_spelling(const char *name, char **words)
{
    int count = 0;
    for (size_t length; *name; name += length + (name[length] == ' '), count++) {
        length = strcspn(name, " ");
        if (!words[count] || strlen(words[count]) != length || strncmp(words[count], name, length) != 0)
            return 0;
    }
    return count;
}

const struct command *command_find(char **words, int *taken)
{
    const struct command *best = NULL;
    *taken = 0;
    for (const struct command_group *group = groups; group < groups + COUNT(groups); group++) {
        for (const struct command *command = group->commands; command->name; command++) {
            int count = words_spelling(command->name, words);
            for (size_t i = 0; !count && i < COUNT(aliases); i++)
                count = strcmp(aliases[i][1], command->name) ? 0 : words_spelling(aliases[i][0], words);
            if (count > *taken) {
                best = command;
                *taken = count;
            }
        }
    }
    return best;
}
