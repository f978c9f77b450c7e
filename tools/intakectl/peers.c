/* Pairing with another hospital. */
#include "base/memory.h"
#include "client.h"
#include "command.h"
#include "config/fields.h"
#include "config/settings.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static json_t *invite(const struct command *command, json_t *members)
{
    json_auto_t *url = command_take(members, "url");
    auto_buffer struct buffer authority = {0};
    const char *ca_path = getenv("INTAKED_CA");
    if (ca_path && *ca_path && !buffer_add_file(&authority, ca_path))
        fail(EXIT_FAILED, "cannot read %s: %s", ca_path, strerror(errno));
    if (strstr(buffer_text(&authority), "PRIVATE KEY"))
        fail(EXIT_FAILED,
             "%s holds a private key, which must not leave this hospital; point INTAKED_CA at the "
             "certificate alone",
             ca_path);
    json_auto_t *token = command_send(command, members);
    json_auto_t *capacity = client_request("GET", "/v1/capacity", NULL);
    json_t *invitation = json_object_get(capacity, "hospital");
    json_set_text(invitation, "url", json_is_string(url) ? json_string_value(url) : getenv("INTAKED_URL"));
    json_set_text(invitation, "token", json_text(token, "token"));
    json_set_text(invitation, "authority", authority.data);
    json_dumpf(invitation, stdout, JSON_INDENT(2));
    puts("");
    fprintf(stderr,
            "This holds a secret. Hand it to %s as you would a password; there: intakectl peer add FILE\n"
            "They will call %s. If they can't reach that, invite them again with --url.\n",
            json_text(members, "name"), json_text(invitation, "url"));
    return NULL;
}

/* Whoever may read the settings may read it, and nobody else. */
static void write_beside(const char *settings_path, const char *name, const char *text)
{
    auto_free char *copy = xstrdup(settings_path);
    auto_free char *path = xformat("%s/%s", dirname(copy), name);
    struct stat like;
    int file = stat(settings_path, &like)
                   ? -1
                   : open(path, O_WRONLY | O_CREAT | O_TRUNC | O_NOFOLLOW | O_CLOEXEC, 0600);
    if (file < 0 || fchown(file, like.st_uid, like.st_gid) || fchmod(file, like.st_mode & 0640) ||
        dprintf(file, "%s\n", text) < 0 || fsync(file) || close(file))
        fail(EXIT_FAILED, "cannot write %s: %s", path, strerror(errno));
}

static const char *one_line(const json_t *invitation, const char *member)
{
    const char *text = json_text(invitation, member);
    if (text && strpbrk(text, "\r\n"))
        fail(EXIT_USAGE, "the %s must be one line", member);
    return text;
}

static void append_section(const char *path, const json_t *peer, const char *lines)
{
    FILE *file = fopen(path, "ae");
    if (!file)
        fail(EXIT_FAILED, "cannot write %s: %s", path, strerror(errno));
    fprintf(file, "\n[peer.%s]\n%s", json_text(peer, "id"), lines);
    if (fclose(file))
        fail(EXIT_FAILED, "cannot write %s: %s", path, strerror(errno));
}

static void describe(struct buffer *lines, const json_t *peer)
{
    const char *id = json_text(peer, "id");
    if (one_line(peer, "name"))
        buffer_format(lines, "name = %s\n", json_text(peer, "name"));
    if (json_object_get(peer, "trauma_center"))
        buffer_format(lines, "trauma_center = %s\n", json_flag(peer, "trauma_center") ? "yes" : "no");
    if (one_line(peer, "preset"))
        buffer_format(lines, "preset = %s\n", json_text(peer, "preset"));
    if (one_line(peer, "url"))
        buffer_format(lines, "url = %s\ntoken_file = peer-%s.token\n", json_text(peer, "url"), id);
    if (json_text(peer, "authority"))
        buffer_format(lines, "ca_file = peer-%s.pem\n", id);
}

/* The settings are left as they were unless they read well afterwards. */
static void add_section(const char *given_path, const json_t *peer)
{
    const char *path = given_path ? given_path : settings_default_path();
    const char *id = json_text(peer, "id");
    struct settings settings;
    struct stat before;
    if (!id || !fields_is_id(id))
        fail(EXIT_USAGE, "a hospital's id has up to 64 letters, digits, - and _");
    if (!settings_read(&settings, path) || stat(path, &before))
        fail(EXIT_FAILED, "%s", settings.store.error ? settings.store.error : strerror(errno));
    if (settings_peer(&settings, id) || !strcasecmp(id, settings.hospital.id))
        fail(EXIT_REFUSED, "%s already has the hospital %s; to pair anew, remove its [peer] section first",
             path, id);
    if (!plan_hospital(&settings.plan, id) && !json_text(peer, "name"))
        fail(EXIT_USAGE, "%s is not on the plan's roster; check the id, or give its name and --preset", id);
    settings_free(&settings);

    auto_buffer struct buffer lines = {0};
    describe(&lines, peer);
    static const char *const files[][2] = {{"token", "token"}, {"authority", "pem"}};
    for (size_t i = 0; i < COUNT(files); i++) {
        auto_free char *name = xformat("peer-%s.%s", id, files[i][1]);
        if (json_text(peer, files[i][0]))
            write_beside(path, name, json_text(peer, files[i][0]));
    }
    append_section(path, peer, buffer_text(&lines));
    if (!settings_read(&settings, path))
        fail(EXIT_FAILED, "%s%s", settings.store.error,
             truncate(path, before.st_size) ? "" : "; nothing was added");
    settings_free(&settings);
    printf("Added %s to %s. Reload the daemon, and check with: intakectl region\n", id, path);
}

static json_t *add(const struct command *command, json_t *members)
{
    (void)command;
    const char *path = json_text(members, "file");
    auto_buffer struct buffer bytes = {0};
    if (!buffer_add_file(&bytes, strcmp(path, "-") ? path : "/dev/stdin"))
        fail(EXIT_FAILED, "cannot read %s: %s", path, strerror(errno));
    auto_free char *why = NULL;
    json_auto_t *invitation = json_read(buffer_text(&bytes), bytes.length, &why);
    if (!json_text(invitation, "url") || !json_text(invitation, "token"))
        fail(EXIT_USAGE, "%s is not what intakectl peer invite writes%s%s", path, why ? ": " : "",
             why ? why : "");
    add_section(json_text(members, "config"), invitation);
    return NULL;
}

static json_t *add_by_radio(const struct command *command, json_t *members)
{
    (void)command;
    add_section(json_text(members, "config"), members);
    return NULL;
}

// clang-format off
#define CONFIG_OPTION {"--config", "config", PATH, "the settings file, if not $INTAKED_CONFIG or " DEFAULT_SETTINGS_PATH}
// clang-format on

const struct command peer_commands[] = {
    {"peer invite", "Print an invitation that lets another hospital reach this one.", "POST", "/v1/tokens",
     ARGUMENTS({"NAME", "name", WORDS, "the other hospital, as the log should call it"},
               {"--url", "url", TEXT, "how they reach this one, if not as INTAKED_URL does"}),
     .fixed = "{\"role\": \"peer\"}", .run = invite},
    {"peer add", "Add a hospital to this daemon's settings, from its invitation.",
     .arguments = ARGUMENTS({"FILE", "file", TEXT, "or - for standard input"}, CONFIG_OPTION), .run = add},
    {"peer radio", "Add a hospital that answers by radio.",
     .arguments = ARGUMENTS({"ID", "id", TEXT, "if it is on the plan's roster, that is enough"},
                            {"[NAME]", "name", WORDS, ""}, {"--preset", "preset", TEXT, "such as 4/3/10"},
                            {"--trauma-center", "trauma_center", SWITCH, ""}, CONFIG_OPTION),
     .run = add_by_radio},
    {0},
};
