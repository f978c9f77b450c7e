#include "help.h"

#include "base/memory.h"

#include <string.h>

static void list_command(const struct command *command, FILE *out)
{
    fprintf(out, "  %-20s%s\n", command->name, command->summary);
}

bool help_list_under(const char *head, FILE *out)
{
    size_t length = strlen(head), listed = 0;
    for (const struct command_group *group = command_groups; group->commands; group++) {
        for (const struct command *command = group->commands; command->name; command++) {
            if (strncmp(command->name, head, length) != 0 || command->name[length] != ' ')
                continue;
            if (!listed++)
                fprintf(out, "\nUnder %s:\n", head);
            list_command(command, out);
        }
    }
    return listed;
}

void help_usage(FILE *out)
{
    fputs("Usage: intakectl COMMAND [ARGUMENT]... [--json] [--drill]\n"
          "       intakectl COMMAND --help\n",
          out);
    for (const struct command_group *group = command_groups; group->commands; group++) {
        if (group->title)
            fprintf(out, "\n%s\n", group->title);
        for (const struct command *command = group->commands; command->name; command++)
            list_command(command, out);
    }
    fputs("\nSettings: INTAKED_URL, INTAKED_TOKEN, and INTAKED_CA unless the system trusts the certificate.\n"
          "INTAKED_CERTIFICATE and INTAKED_KEY, where the daemon requires a client certificate.\n"
          "Times are in the hospital's zone.\n"
          "\nExit status: 0 done, 1 failed, 2 wrong usage, 3 refused, 4 not allowed, 5 not found,\n"
          "6 unreachable or unavailable, 7 capacity was shown, but is not live: the database is away.\n",
          out);
}

static bool drill_is_only_for_lookups(const struct command *command)
{
    bool looks_up = false;
    for (const struct argument *argument = argument_at(command->arguments); argument;
         argument = argument_at(argument + 1)) {
        if (!strcmp(argument->name, "--drill"))
            return false;
        looks_up = looks_up || (argument->kind >= PATIENT && argument->kind <= INCIDENT);
    }
    return looks_up;
}

void help_command(const struct command *command)
{
    static const char *const values[KINDS] = {
        [TEXT] = "TEXT",
        [PATH] = "FILE",
        [NUMBER] = "N",
        [YES_NO] = "yes|no",
        [LIST] = "A,B",
        [PLACES] = "R/Y/G",
        [TIME] = "TIME",
        [END] = "MINUTES|TIME",
        [ETA] = "MINUTES|TIME",
        [NAMED_TEXT] = "NAME=VALUE",
        [NAMED_NUMBER] = "NAME=N",
        [NAMED_YES_NO] = "NAME[=no]",
        [PATIENT] = "PATIENT",
        [TRIP] = "TRIP",
        [INCIDENT] = "INCIDENT",
        [INCIDENTS] = "INCIDENT",
        [ANY_INCIDENT] = "INCIDENT",
    };
    printf("Usage: intakectl %s", command->name);
    for (const struct argument *argument = argument_at(command->arguments); argument;
         argument = argument_at(argument + 1)) {
        if (argument->name[0] != '-')
            printf(" %s%s", argument->name, argument_repeats(argument) ? "..." : "");
    }
    printf(" [OPTION]...\n\n%s\n\n", command->summary);
    for (const struct argument *argument = argument_at(command->arguments); argument;
         argument = argument_at(argument + 1)) {
        const char *value = argument->name[0] == '-' ? values[argument->kind] : NULL;
        auto_free char *left = xformat("%s %s", argument->name, value ? value : "");
        printf("  %-*s%s\n", *argument->help ? 28 : 0, left, argument->help);
    }
    if (drill_is_only_for_lookups(command))
        printf("  %-28s%s\n", "--drill", "look for names and tags in the drill ledger");
    printf("  %-28s%s\n", "--json", "print the daemon's answer as JSON");
}
