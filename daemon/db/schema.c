#include "db/schema.h"

#include "base/assets.h"
#include "base/buffer.h"
#include "base/clock.h"
#include "base/log.h"
#include "base/memory.h"
#include "base/secret.h"
#include "db/connection.h"
#include "db/fitness.h"

#include <stdlib.h>
#include <string.h>

#define MIGRATIONS "sql/migrations/"
#define FUNCTIONS "sql/functions/"

struct upgrade {
    PGconn *connection;
    bool (*still)(void);
    enum schema_result result;
    char *why;
};

/* NULL, and nothing is run, once anything has failed. */
static PGresult *run(struct upgrade *upgrade, const char *what, const char *sql,
                     const char *const *parameters)
{
    if (upgrade->result != SCHEMA_READY)
        return NULL;
    PGresult *result =
        connection_run(upgrade->connection, patience_for(HOUR, upgrade->still), sql, parameters);
    if (result_is_good(result))
        return result;
    /* The primary message names objects. Rows are quoted only in the detail, which is left out. */
    const char *message = PQresultErrorField(result, PG_DIAG_MESSAGE_PRIMARY);
    upgrade->result = result_means_away(result) ? SCHEMA_AWAY : SCHEMA_UNUSABLE;
    upgrade->why = xformat("cannot apply %s: %s", what, message ? message : "the connection was lost");
    PQclear(result);
    return NULL;
}

static void apply(struct upgrade *upgrade, const struct asset *file)
{
    PQclear(run(upgrade, file->path, file->data, NULL));
}

/* Returns how many there are. */
static int apply_migrations(struct upgrade *upgrade, int applied)
{
    int count = 0;
    for (const struct asset *file = NULL; (file = asset_next(MIGRATIONS, file));) {
        if (++count <= applied)
            continue;
        log_info("applying %s", file->path);
        apply(upgrade, file);
    }
    return count;
}

static struct hex256 functions_digest(const char *role)
{
    auto_buffer struct buffer all = {0};
    buffer_add_text(&all, role);
    for (const struct asset *file = NULL; (file = asset_next(FUNCTIONS, file));)
        buffer_add_text(&all, file->data);
    return secret_digest(all.data, all.length);
}

static void upgrade_from(struct upgrade *upgrade, int applied, const char *loaded_digest, const char *role)
{
    int known = apply_migrations(upgrade, applied);
    struct hex256 digest = functions_digest(role);
    if (applied > known) {
        upgrade->result = SCHEMA_UNUSABLE;
        upgrade->why =
            xformat("the database has schema version %d, newer than this intaked's %d; upgrade intaked",
                    applied, known);
    } else if (applied < known || strcmp(loaded_digest, digest.text) != 0) {
        for (const struct asset *file = NULL; (file = asset_next(FUNCTIONS, file));)
            apply(upgrade, file);
        auto_free char *version = xformat("%d", known);
        PQclear(run(upgrade, "the grants", "select finish_upgrade($1, $2, $3)",
                    (const char *[]){version, digest.text, role, NULL}));
    }
}

/* Asked as the daemon's own role, so that it needs no way to connect as the owner. */
static bool is_current(PGconn *connection)
{
    int known = 0;
    for (const struct asset *file = NULL; (file = asset_next(MIGRATIONS, file));)
        known++;
    auto_free char *version = xformat("%d", known);
    auto_result PGresult *result =
        connection_run(connection, patience_for(2 * SECOND, NULL),
                       "select from public.schema_state where version = $1 and functions_digest = $2",
                       (const char *[]){version, functions_digest(PQuser(connection)).text, NULL});
    return result_is_good(result) && PQntuples(result);
}

/* A daemon that stopped while the standby was gone may have left a commit that holds the log's lock. Only its
 * own role can end that. */
static void free_log(const struct settings *settings)
{
    PGconn *connection = connection_open(settings->database_url, NULL);
    if (connection)
        connection_do(connection, patience_for(2 * SECOND, NULL), asset_find("sql/unstick.sql")->data, NULL);
    connection_close(&connection);
}

static enum schema_result open_if_fit(const char *url, int64_t known_events, PGconn **connection, char **why)
{
    *connection = connection_open(url, why);
    enum schema_result result =
        *connection ? fitness_check(*connection, url, known_events, why) : SCHEMA_AWAY;
    if (result != SCHEMA_READY)
        connection_close(connection);
    return result;
}

enum schema_result schema_upgrade(const struct settings *settings, const char *role, int64_t known_events,
                                  bool (*still)(void), char **why)
{
    struct upgrade upgrade = {.still = still};
    upgrade.result = open_if_fit(settings->owner_url ? settings->owner_url : settings->database_url,
                                 known_events, &upgrade.connection, why);
    if (upgrade.result != SCHEMA_READY)
        return upgrade.result;
    free_log(settings);
    auto_result PGresult *state = run(&upgrade, "sql/prepare.sql", asset_find("sql/prepare.sql")->data, NULL);
    if (state)
        upgrade_from(&upgrade, (int)strtol(PQgetvalue(state, 0, 0), NULL, 10), PQgetvalue(state, 0, 1), role);
    PQclear(run(&upgrade, "the upgrade", "commit", NULL));
    connection_close(&upgrade.connection);
    *why = upgrade.why;
    return upgrade.result;
}

enum schema_result schema_connect(const struct settings *settings, int64_t known_events, bool (*still)(void),
                                  PGconn **connection, char **why)
{
    enum schema_result result = open_if_fit(settings->database_url, known_events, connection, why);
    if (result == SCHEMA_READY && !is_current(*connection))
        result = schema_upgrade(settings, PQuser(*connection), known_events, still, why);
    if (result != SCHEMA_READY)
        connection_close(connection);
    return result;
}
