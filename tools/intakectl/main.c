#include "base/memory.h"
#include "base/version.h"
#include "client.h"
#include "show.h"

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

static void print_usage(FILE *out)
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
    json_auto_t *answer = (command->run ? command->run : command_send)(command, members);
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
    char **words = argv + 1;
    if (take_flag(words, "--version") || take_flag(words, "-V")) {
        puts("intakectl " INTAKED_VERSION);
        return EXIT_DONE;
    }
    output_json = take_flag(words, "--json");
    bool help = take_flag(words, "--help") || take_flag(words, "-h") ||
                (*words && !strcmp(*words, "help") && words++);
    if (!*words) {
        print_usage(help ? stdout : stderr);
        return help ? EXIT_DONE : EXIT_USAGE;
    }
    char *drill = strcmp(*words, "--drill") ? NULL : *words++;
    int taken;
    const struct command *command = command_find(words, &taken);
    if (!command)
        fail(EXIT_USAGE, "there is no command \"%s\"; intakectl --help lists them", *words ? *words : "");
    if (help) {
        command_help(command);
        return EXIT_DONE;
    }
    if (drill) /* given before the command: it takes the place of the command's last word */
        words[--taken] = drill;
    return run(command, words + taken);
}
