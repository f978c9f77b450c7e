/* Tokens, users and the audit trail. */
#include "base/buffer.h"
#include "base/memory.h"
#include "client.h"
#include "lookup.h"
#include "show.h"

#include <string.h>
#include <unistd.h>

static void show_session(const json_t *session)
{
    print_line(session, "{name} ({role}) at {hospital.name}, intaked {version}");
}

static void show_tokens(const json_t *answer)
{
    table_print(json_object_get(answer, "tokens"),
                COLUMNS({"ID", "id", cell_id}, {"ROLE", "role"}, {"CREATED", "created_at"},
                        {"EXPIRES", "expires_at"}, {"UNIT", "unit"}, {"NAME", "name"}),
                "No tokens.");
}

/* The secret alone goes to standard output, so that a script can take it. */
static void show_new_token(const json_t *token)
{
    fprintf(stderr, "Made the %s token %.*s. Its secret is shown only this once:\n", json_text(token, "role"),
            SHORT_ID, json_text(token, "id"));
    print_line(token, "{token}");
}

static void show_revoked(const json_t *nothing)
{
    (void)nothing;
    puts("Revoked.");
}

static void show_removed(const json_t *nothing)
{
    (void)nothing;
    puts("Removed.");
}

static void show_audit(const json_t *answer)
{
    table_print(json_object_get(answer, "audit"),
                COLUMNS({"AT", "at"}, {"WHO", "actor"}, {"ROLE", "role"}, {"ACTION", "action"},
                        {"TIMES", "times"}, {"ABOUT", "about"}, {"FROM", "address"}, {"WHY", "reason"},
                        {"SAW THE IDENTITY OF", "patients", cell_id}),
                "The audit trail has nothing that fits.");
}

static json_t *revoke_token(const struct command *command, json_t *members)
{
    json_object_set_new(members, "id", lookup_short_id("/v1/tokens", "tokens", json_text(members, "id")));
    return command_send(command, members);
}

static char *cell_way_in(const json_t *user, const char *member)
{
    return xstrdup(json_flag(user, "disabled") ? "disabled"
                   : json_text(user, member)   ? "provider"
                                               : "password");
}

static void show_users(const json_t *answer)
{
    table_print_items(answer, "users",
                      COLUMNS({"USER", "user"}, {"ROLE", "role"}, {"SIGN-IN", "issuer", cell_way_in},
                              {"CREATED", "created_at"}, {"NAME", "name"}));
}

/* A name means the local user, if there is one. A provider may give several people one name. */
static json_t *send_about_user(const struct command *command, json_t *members)
{
    json_auto_t *all = json_text(members, "id") ? client_request("GET", "/v1/users", NULL) : NULL;
    size_t i, namesakes = 0;
    json_t *user, *meant = NULL;
    json_array_foreach (json_object_get(all, "users"), i, user) {
        if (strcasecmp(json_text(user, "user"), json_text(members, "id")) != 0)
            continue;
        namesakes++;
        if (!meant || !json_text(user, "issuer"))
            meant = user;
    }
    if (namesakes > 1 && json_text(meant, "issuer"))
        fail(EXIT_USAGE, "several users have this name; give the id that intakectl users --json shows");
    if (meant)
        json_object_set(members, "id", json_object_get(meant, "id"));
    return command_send(command, members);
}

/* Never from an argument, which other users of the machine can see. */
static json_t *send_with_password(const struct command *command, json_t *members)
{
    auto_buffer struct buffer typed = {0};
    if (isatty(STDIN_FILENO)) {
        buffer_add_text(&typed, getpass("Password: "));
        if (strcmp(getpass("Again: "), typed.data) != 0)
            fail(EXIT_USAGE, "the two passwords differ");
    }
    for (int byte; !isatty(STDIN_FILENO) && (byte = getchar()) != EOF && byte != '\r' && byte != '\n';)
        buffer_format(&typed, "%c", byte);
    json_set_text(members, "password", buffer_text(&typed));
    return send_about_user(command, members);
}

const struct command access_commands[] = {
    {"whoami", "Show whose token this is.", "GET", "/v1/session", NULL, show_session},
    {"tokens", "List tokens.", "GET", "/v1/tokens", NULL, show_tokens},
    {"token create", "Make a token.", "POST", "/v1/tokens",
     ARGUMENTS({"ROLE", "role", TEXT, "board, field, peer, dispatch, staff or admin"},
               {"NAME", "name", WORDS, "whose it is"},
               {"--expires", "expires_at", TEXT, "such as 2027-01-31T18:00"},
               {"--unit", "unit", TEXT, "binds a field device to this unit's patients"}),
     show_new_token},
    {"token revoke", "End a token.", "DELETE", "/v1/tokens/{id}", ARGUMENTS({"ID", "id", TEXT, ""}),
     show_revoked, .run = revoke_token},
    {"users", "List the people who sign in, with a password or through the provider.", "GET", "/v1/users",
     NULL, show_users},
    {"user add", "Add a user. The password is asked for, or read from standard input.", "POST", "/v1/users",
     ARGUMENTS({"USER", "user", TEXT, "what they sign in as"}, {"ROLE", "role", TEXT, ""},
               {"[NAME]", "name", WORDS, "as the log shows them"}),
     show_users, .run = send_with_password},
    {"user password", "Give someone a new password.", "PATCH", "/v1/users/{id}",
     ARGUMENTS({"USER", "id", TEXT, ""}), show_users, .run = send_with_password},
    {"user update", "Change someone's role or name.", "PATCH", "/v1/users/{id}",
     ARGUMENTS({"USER", "id", TEXT, ""}, {"--role", "role", TEXT, ""}, {"--name", "name", TEXT, ""}),
     show_users, .run = send_about_user},
    {"user remove", "Remove someone, or disable a user of single sign-on.", "DELETE", "/v1/users/{id}",
     ARGUMENTS({"USER", "id", TEXT, ""}), show_removed, .run = send_about_user},
    {"user enable", "Let a disabled user of single sign-on in again.", "POST", "/v1/users/{id}/enable",
     ARGUMENTS({"USER", "id", TEXT, ""}), show_users, .run = send_about_user},
    {"audit", "List or export who saw identity, signed in, or changed an account.", "GET", "/v1/audit",
     ARGUMENTS({"--patient", "patient", PATIENT, "only this patient's"},
               {"--person", "person", TEXT, "only what this user or device did"},
               {"--from", "from", TIME, ""}, {"--to", "to", TIME, ""}, FILE_OPTIONS("csv or xlsx"),
               PAGE_OPTIONS),
     show_audit, .run = command_list_or_export},
    {0},
};
