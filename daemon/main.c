#include "api/routes/tokens.h"
#include "base/clock.h"
#include "base/json.h"
#include "base/log.h"
#include "base/memory.h"
#include "base/text.h"
#include "base/version.h"
#include "config/settings.h"
#include "db/db.h"
#include "domain/role.h"
#include "service/service.h"

#include <getopt.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sysexits.h>

static const char usage[] =
    "Usage: intaked [-c FILE] [--check | --upgrade | --new-token ROLE [--name NAME]]\n"
    "\n"
    "A hospital's intake daemon for multi-casualty incidents. It runs in the foreground until SIGTERM.\n"
    "SIGHUP reloads the settings, the plan and the certificates.\n"
    "\n"
    "  -c, --config FILE     the settings (default: $INTAKED_CONFIG, or " DEFAULT_SETTINGS_PATH ")\n"
    "      --check           validate the settings and the plan, load the keys, and exit\n"
    "      --upgrade         bring the database's tables up to date, as their owner, and exit\n"
    "      --new-token ROLE  store a token, print it, and exit; this is how the first admin token is made\n"
    "      --name NAME       whose that token is (default: the role)\n"
    "  -h, --help            print this\n"
    "  -V, --version         print the version\n"
    "\n"
    "Exit status: 0 done, 64 wrong usage, 69 the database or the port can't be used, 78 wrong settings.\n";

struct options {
    const char *path;
    bool check, upgrade;
    const char *token_role;
    const char *token_name;
};

static _Noreturn void wrong_usage(const char *why)
{
    fprintf(stderr, "%sTry intaked --help.\n", why);
    exit(EX_USAGE);
}

static struct options read_options(int argc, char **argv)
{
    static const struct option names[] = {
        {"config", required_argument, NULL, 'c'}, {"check", no_argument, NULL, 'k'},
        {"upgrade", no_argument, NULL, 'u'},      {"new-token", required_argument, NULL, 't'},
        {"name", required_argument, NULL, 'n'},   {"help", no_argument, NULL, 'h'},
        {"version", no_argument, NULL, 'V'},      {0},
    };
    struct options options = {settings_default_path()};
    for (int option; (option = getopt_long(argc, argv, "c:hV", names, NULL)) != -1;) {
        if (option == 'c') {
            options.path = optarg;
        } else if (option == 'k') {
            options.check = true;
        } else if (option == 'u') {
            options.upgrade = true;
        } else if (option == 't') {
            options.token_role = optarg;
        } else if (option == 'n') {
            options.token_name = optarg;
        } else if (option == 'h' || option == 'V') {
            fputs(option == 'h' ? usage : "intaked " INTAKED_VERSION "\n", stdout);
            exit(EX_OK);
        } else {
            wrong_usage("");
        }
    }
    if (optind < argc)
        wrong_usage("intaked takes no arguments: give the settings file with -c.\n");
    if (options.token_role && text_index(ROLES, options.token_role) < 0)
        wrong_usage("The role must be board, field, peer, dispatch, staff or admin.\n");
    if (options.token_name &&
        (!options.token_role || !text_is_utf8(options.token_name, strlen(options.token_name))))
        wrong_usage("--name takes a name in UTF-8, and goes with --new-token.\n");
    return options;
}

static int print_new_token(const struct settings *settings, const struct options *options)
{
    if (!db_start(settings, NULL))
        return EX_UNAVAILABLE;
    const char *role = ROLES[text_index(ROLES, options->token_role)];
    json_auto_t *args =
        json_pack("{ss ss}", "role", role, "name", options->token_name ? options->token_name : role);
    json_auto_t *host = json_pack("{ss}", "name", "the host");
    auto_free char *token = tokens_mint(args);
    json_auto_t *answer = NULL;
    bool stored = db_command_wait("create_token", host, args, &answer) == DB_ANSWERED;
    db_stop();
    if (stored)
        puts(token);
    else
        log_error("no token was made");
    return stored ? EX_OK : EX_UNAVAILABLE;
}

static int upgrade(const struct settings *settings)
{
    auto_free char *why = db_upgrade(settings);
    if (why)
        log_error("%s", why);
    return why ? EX_UNAVAILABLE : EX_OK;
}

int main(int argc, char **argv)
{
    memory_start();
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN); /* a limit on file size is a full disk, and no reason to die */
    struct options options = read_options(argc, argv);
    struct settings settings;
    auto_free char *why = service_check(&settings, options.path, options.check);
    int status = EX_CONFIG;
    if (why) {
        fprintf(stderr, "%s\n", why);
    } else if (options.check) {
        printf("%s is valid, and the keys load.\n", options.path);
        status = EX_OK;
    } else {
        clock_set_zone(settings.time_zone);
        if (options.token_role)
            status = print_new_token(&settings, &options);
        else
            status = options.upgrade ? upgrade(&settings) : service_run(&settings, options.path);
    }
    settings_free(&settings);
    return status;
}
