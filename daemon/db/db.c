#include "db/db.h"

#include "base/memory.h"
#include "base/secret.h"
#include "db/connection.h"
#include "db/jobs.h"
#include "db/live.h"
#include "db/schema.h"
#include "db/spool.h"
#include "db/threads.h"
#include "db/timeline.h"

#include <semaphore.h>
#include <stdatomic.h>

static struct queue commands = QUEUE_EMPTY, queries = QUEUE_EMPTY;
static struct uuid daemon_id;

static char *check_url(const char *name, const char *url)
{
    if (!url || connection_url_is_valid(url))
        return NULL;
    return xformat("[database] %s is no connection string; write it like \"host=db dbname=intaked\"", name);
}

char *db_check(const struct settings *settings)
{
    char *why = check_url("url", settings->database_url);
    return why ? why : check_url("owner_url", settings->owner_url);
}

bool db_start(const struct settings *settings, void (*changed)(void))
{
    daemon_id = secret_uuid();
    timeline_start();
    live_start(changed);
    if (changed)
        spool_open(settings);
    json_auto_t *kept = spool_kept_state();
    if (kept)
        live_restore(kept);
    if (!listener_start(settings, changed ? daemon_id.text : ""))
        return false;
    standby_start(settings, daemon_id.text);
    writer_start(settings, daemon_id.text, &commands);
    readers_start(settings, &queries);
    return true;
}

char *db_upgrade(const struct settings *settings)
{
    auto_free char *role = connection_url_user(settings->database_url);
    char *why = NULL;
    if (!role)
        return xstrdup("[database] url must name its user, who is to be given the use of the tables");
    json_auto_t *kept = spool_peek_state(settings);
    return schema_upgrade(settings, role, json_int(kept, "seq"), NULL, &why) == SCHEMA_READY ? NULL : why;
}

void db_reload(const struct settings *settings)
{
    listener_reload(settings);
}

static void jump_noted(void *asking, const struct db_answer *answer)
{
    (void)answer;
    *(atomic_bool *)asking = false;
}

void db_note_clock_jump(void)
{
    static atomic_bool asking;
    json_auto_t *jump = timeline_unrecorded_jump(), *nobody = json_object();
    if (jump && !atomic_exchange(&asking, true))
        db_command("note_clock_jump", nobody, jump, jump_noted, &asking);
}

void db_tick(void)
{
    live_keep();
}

static void submit(struct queue *queue, struct job *job)
{
    if (queue == &commands)
        spool_number(job);
    if (live_is_current() || (queue == &commands && spool_accepts(job)))
        queue_add(queue, job);
    else
        job_fail(job, DB_AWAY);
}

void db_command(const char *name, const json_t *caller, const json_t *args, db_done *done, void *context)
{
    submit(&commands, job_new(name, caller, args, done, context));
}

void db_bulk_command(const char *name, const json_t *caller, const json_t *args, db_done *done, void *context)
{
    struct job *job = job_new(name, caller, args, done, context);
    job->is_bulk = true;
    submit(&commands, job);
}

void db_query(const char *name, const json_t *caller, const json_t *args, db_done *done, void *context)
{
    submit(&queries, job_new(name, caller, args, done, context));
}

json_t *db_answer_json(const struct db_answer *answer)
{
    return answer->outcome == DB_ANSWERED ? json_parse(answer->body) : NULL;
}

struct awaited {
    sem_t done;
    enum db_outcome outcome;
    json_t *body;
};

static void wake(void *context, const struct db_answer *answer)
{
    struct awaited *awaited = context;
    awaited->outcome = answer->outcome;
    awaited->body = db_answer_json(answer);
    sem_post(&awaited->done);
}

static enum db_outcome await(struct queue *queue, const char *name, const json_t *caller, const json_t *args,
                             json_t **body)
{
    struct awaited awaited;
    sem_init(&awaited.done, 0, 0);
    submit(queue, job_new(name, caller, args, wake, &awaited));
    while (sem_wait(&awaited.done))
        continue;
    sem_destroy(&awaited.done);
    *body = awaited.body;
    return awaited.outcome;
}

enum db_outcome db_command_wait(const char *name, const json_t *caller, const json_t *args, json_t **body)
{
    return await(&commands, name, caller, args, body);
}

enum db_outcome db_query_wait(const char *name, const json_t *caller, const json_t *args, json_t **body)
{
    return await(&queries, name, caller, args, body);
}

void db_stop(void)
{
    queue_close(&queries);
    queue_close(&commands);
    readers_join();
    writer_join();
    standby_stop();
    listener_stop();
    db_tick();
    spool_close();
}
