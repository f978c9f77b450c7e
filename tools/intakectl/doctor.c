/* Checking an installation. */
#include "base/clock.h"
#include "base/memory.h"
#include "client.h"
#include "show.h"

#include <stdlib.h>

/* Takes `remedy`, which says what is wrong and what to do. */
static void check(json_t *checks, const char *name, bool good, char *remedy)
{
    auto_free char *owned = remedy;
    json_array_append_new(
        checks, json_pack("{ss sb ss?}", "check", name, "good", good, "remedy", good ? NULL : owned));
}

static void check_storage(json_t *checks, const json_t *system)
{
    const json_t *database = json_object_get(system, "database"), *spool = json_object_get(system, "spool");
    check(checks, "The database answers", json_is_object(database),
          xstrdup("It is away. The daemon's log says why."));
    check(checks, "The spool is usable", json_flag(spool, "usable"),
          xformat("%s. Let the daemon write to [spool] directory.",
                  json_text(spool, "trouble") ? json_text(spool, "trouble") : "It can't be opened"));
    check(checks, "The spool is empty", !json_int(spool, "waiting") && !json_int(spool, "set_aside"),
          xformat("%d requests wait, and %d are set aside. The board shows them.",
                  (int)json_int(spool, "waiting"), (int)json_int(spool, "set_aside")));
    check(checks, "Nothing was lost to a restore",
          json_time(system, "restored_at") < json_time(system, "now") - DAY,
          xformat("The database went back to a backup at %s. Enter again what came after the backup.",
                  json_text(system, "restored_at") ? json_text(system, "restored_at") : ""));
    if (!json_is_object(database))
        return;
    if (!json_text_is(system, "standby", "none"))
        check(checks, "The standby follows", !json_text_is(system, "standby", "gone"),
              xstrdup("It does not answer, so patients wait in the spool. Bring it back."));
    if (json_flag(database, "unawaited_standby"))
        check(checks, "Commits wait for the standby", false,
              xstrdup("Set synchronous_standby_names, or a failover can lose patients."));
    check(checks, "Commits are durable", json_flag(database, "durable"),
          xstrdup("Turn PostgreSQL's fsync on."));
    check(checks, "The daemon can't change the log", json_flag(database, "log_protected"),
          xstrdup("Let another role own the database, as owner_url."));
    check(checks, "The database's clock agrees",
          llabs(json_time(database, "clock") - json_time(system, "now")) < 5 * SECOND &&
              llabs(json_int(system, "clock_ahead_seconds")) < 5,
          xstrdup("Run NTP on both machines."));
    const json_t *jump = json_object_get(database, "clock_jump");
    check(checks, "The database's clock is steady", !json_is_object(jump),
          xformat("It jumped by %lld s. Check NTP, and have staff report their places again.",
                  (long long)json_int(jump, "seconds")));
}

static void check_links(json_t *checks)
{
    json_auto_t *outbox = client_request("GET", "/v1/outbox", NULL),
                *region = client_request("GET", "/v1/region", NULL);
    size_t i;
    json_t *each;
    json_array_foreach (json_object_get(region, "hospitals"), i, each) {
        auto_free char *name = xformat("%s is reachable", json_text(each, "name"));
        if (!json_flag(each, "own") && !json_flag(each, "radio"))
            check(checks, name, json_flag(each, "reachable"), cell_text(each, "trouble"));
    }
    json_array_foreach (json_object_get(outbox, "channels"), i, each) {
        auto_free char *name = xformat("Nothing waits for %s", json_text(each, "name"));
        check(checks, name, !json_int(each, "queued") || json_time(each, "oldest_at") > clock_now() - MINUTE,
              xformat("%d do; see intakectl outbox.", (int)json_int(each, "queued")));
    }
    check(checks, "No message was rejected", !json_array_size(json_object_get(outbox, "rejected")),
          xstrdup("See intakectl outbox."));
}

static bool has_local_admin(void)
{
    json_auto_t *users = client_request("GET", "/v1/users", NULL);
    size_t i;
    json_t *user;
    json_array_foreach (json_object_get(users, "users"), i, user)
        if (json_text_is(user, "role", "admin") && !json_text(user, "issuer"))
            return true;
    return false;
}

static void check_sign_on(json_t *checks, const json_t *system)
{
    json_auto_t *provider = client_request("GET", "/v1/sign-on/check", NULL);
    const char *trouble = json_text(provider, "trouble");
    check(checks, "Single sign-on works", !trouble,
          xformat("%s Local users and devices still work.", trouble ? trouble : ""));
    if (json_is_object(json_object_get(system, "database")))
        check(checks, "There is an emergency account", has_local_admin(),
              xstrdup("No administrator has a password. Run: intakectl user add emergency admin"));
}

static char *cell_verdict(const json_t *row, const char *member)
{
    return xstrdup(json_flag(row, member) ? "ok" : "WRONG");
}

static void show_checks(const json_t *answer)
{
    table_print(json_object_get(answer, "checks"),
                COLUMNS({"", "good", cell_verdict}, {"CHECK", "check"}, {"WHAT TO DO", "remedy"}), NULL);
}

static json_t *doctor(const struct command *command, json_t *members)
{
    json_auto_t *system = command_send(command, members), *answer = json_object();
    json_t *checks = json_list(answer, "checks");
    int days = (int)((json_time(system, "certificate_expires_at") - json_time(system, "now")) / DAY);
    check(checks, "The certificate lasts", days >= 30,
          xformat("It has %d days left. Renew it, and reload.", days));
    check(checks, "The settings are in force", !json_flag(system, "reload_failed"),
          xstrdup("The last reload was refused. The daemon's log says why."));
    check_storage(checks, system);
    if (json_flag(system, "single_sign_on"))
        check_sign_on(checks, system);
    if (json_is_object(json_object_get(system, "database")))
        check_links(checks);
    show(show_checks, answer);
    for (size_t i = 0; i < json_array_size(checks); i++)
        if (!json_flag(json_array_get(checks, i), "good"))
            exit(EXIT_FAILED);
    return NULL;
}

const struct command doctor_commands[] = {
    {"doctor", "Check the installation. The exit status is 1 if anything is wrong.", "GET", "/v1/system",
     .run = doctor},
    {0},
};
