/* Daemons may share a folder: an entry that two of them replay happens once, by its idempotency key. */
#include "db/spool.h"

#include "base/clock.h"
#include "base/log.h"
#include "base/memory.h"
#include "base/text.h"
#include "base/thread.h"
#include "db/jobs.h"
#include "db/sealed.h"
#include "db/spool_upgrade.h"
#include "db/spool_view.h"
#include "db/timeline.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    BLOCK = 4096, /* what even a small file takes */
    BYTES_PER_REPLAY = 64 * 1024,
};

static const char *const COMMANDS[] = {"notify", "arrive", "report_capacity", NULL};

static struct {
    pthread_mutex_t lock; /* over `entries`, which only the writer changes */
    json_t *entries;      /* by file name, oldest first: {size, key, summary} */
    json_t *digests;      /* of the requests, by credential and key */
    atomic_int folder;    /* -1 while there is none */
    int port;             /* names this daemon's drafts */
    int64_t room, last_number;
    _Atomic size_t waiting, set_aside;
} spool = {PTHREAD_MUTEX_INITIALIZER, .folder = -1};

struct spool_state spool_state(void)
{
    return (struct spool_state){spool.folder >= 0, spool.waiting, spool.set_aside};
}

json_t *spool_list(void)
{
    HOLD(&spool.lock);
    json_t *list = json_array(), *entry;
    const char *name;
    json_object_foreach (spool.entries, name, entry)
        json_array_append_new(list, json_deep_copy(json_object_get(entry, "summary")));
    return list;
}

void spool_take_from(json_t *capacity)
{
    HOLD(&spool.lock);
    json_auto_t *taken = json_object();
    const char *name;
    json_t *entry;
    json_object_foreach (spool.entries, name, entry)
        spool_view_apply(capacity, json_object_get(entry, "summary"), taken);
}

static char *key_of(const json_t *record)
{
    const json_t *caller = json_object_get(record, "caller");
    return xformat("%s %s", json_text(caller, "id"), json_text(caller, "key"));
}

static void list_entry(const char *name, const json_t *record)
{
    auto_free char *key = key_of(record);
    json_int_t size = (json_int_t)(json_dumpb(record, NULL, 0, JSON_COMPACT) / BLOCK + 1) * BLOCK;
    json_set_text(spool.digests, key, json_text(json_object_get(record, "caller"), "request_digest"));
    spool.room -= size;
    HOLD(&spool.lock);
    json_object_set_new(
        spool.entries, name,
        json_pack("{sI ss so}", "size", size, "key", key, "summary", spool_view_summary(record)));
    spool.waiting++;
}

static void unlist_entry(const char *name)
{
    HOLD(&spool.lock);
    const json_t *entry = json_object_get(spool.entries, name);
    spool.room += json_int(entry, "size");
    json_object_del(spool.digests, json_text(entry, "key"));
    json_object_del(spool.entries, name);
    spool.waiting--;
}

static void set_aside(const char *name, const char *why)
{
    auto_free char *aside = xformat("%s.aside", name);
    if (renameat(spool.folder, name, spool.folder, aside) && errno == ENOENT)
        return; /* another daemon has replayed it */
    log_error("a spooled request %s, and was not recorded; it is kept as %s", why, aside);
    spool.set_aside++;
}

static bool has_ending(const char *name, const char *ending)
{
    return strrchr(name, '.') && !strcmp(strrchr(name, '.'), ending);
}

/* If it is NULL, errno is EAGAIN for one that may be read later. */
static json_t *read_record(const char *name)
{
    json_t *record = sealed_read(spool.folder, name);
    if (json_text(record, "command") && text_index(COMMANDS, json_text(record, "command")) >= 0) {
        spool_upgrade(record);
        return record;
    }
    bool passing = !record && (errno == EMFILE || errno == ENFILE || errno == ENOMEM);
    if (!passing)
        set_aside(name, record || errno == EBADMSG ? "is damaged" : "can't be read");
    json_decref(record);
    errno = passing ? EAGAIN : 0;
    return NULL;
}

/* False, with errno set, if some may have been missed. */
static bool find_entries(void)
{
    struct dirent **files = NULL;
    int count = scandirat(spool.folder, ".", &files, NULL, alphasort), error = count < 0 ? errno : 0;
    for (int i = 0; i < count; free(files[i++])) {
        const char *name = files[i]->d_name;
        spool.set_aside += has_ending(name, ".aside");
        if (!has_ending(name, ".entry"))
            continue;
        json_auto_t *record = read_record(name);
        if (record)
            list_entry(name, record);
        else if (errno == EAGAIN)
            error = EAGAIN;
        spool.last_number = strtoll(name, NULL, 10);
    }
    free((void *)files);
    errno = error;
    return !error;
}

void spool_open(const struct settings *settings)
{
    auto_free char *path = xformat("%s/%s", settings->spool_path, settings->hospital.id);
    spool.entries = json_object();
    spool.digests = json_object();
    spool.port = settings->port;
    spool.room = (int64_t)settings->spool_megabytes * 1024 * 1024;
    spool.folder = sealed_open_folder(path);
    if (spool.folder < 0)
        log_error("cannot use the spool %s: %s. While the database is away, patients will be refused", path,
                  strerror(errno));
    else if (!find_entries())
        log_error("cannot read all of the spool %s: %s. Patients may wait there until the next start", path,
                  strerror(errno));
    if (spool.waiting)
        log_info("requests that wait in the spool: %zu", (size_t)spool.waiting);
}

void spool_close(void)
{
    if (spool.folder >= 0)
        close(spool.folder);
    spool.folder = -1;
}

bool spool_accepts(const struct job *job)
{
    return spool.folder >= 0 && text_index(COMMANDS, job->name) >= 0;
}

void spool_keep_state(const char *json)
{
    static bool failing;
    auto_free char *draft = xformat("state-%d.draft", spool.port);
    bool failed = spool.folder >= 0 && !sealed_write(spool.folder, draft, "state", json);
    if (failed && !failing)
        log_error("cannot write to the spool: %s", strerror(errno));
    failing = failed;
}

json_t *spool_kept_state(void)
{
    return spool.folder < 0 ? NULL : sealed_read(spool.folder, "state");
}

json_t *spool_peek_state(const struct settings *settings)
{
    auto_free char *path = xformat("%s/%s/state", settings->spool_path, settings->hospital.id);
    return sealed_read(AT_FDCWD, path);
}

/* Names sort in the order of coming, even if the clock is set back. */
static enum db_outcome write_entry(const struct job *job)
{
    auto_free char *text = xformat("{\"version\":1,\"command\":\"%s\",\"caller\":%s,\"args\":%s}", job->name,
                                   job->caller, job->args);
    json_auto_t *record = json_parse(text);
    auto_free char *key = key_of(record);
    const char *earlier = json_text(spool.digests, key);
    if (earlier)
        return json_text_is(json_object_get(record, "caller"), "request_digest", earlier) ? DB_SPOOLED
                                                                                          : DB_REFUSED;
    spool.last_number = clock_now() > spool.last_number ? clock_now() : spool.last_number + 1;
    auto_free char *name = xformat("%016" PRId64 "-%d.entry", spool.last_number, spool.port);
    auto_free char *draft = xformat("entry-%d.draft", spool.port);
    if (!record || (int64_t)strlen(text) > spool.room || !sealed_write(spool.folder, draft, name, text))
        return DB_SPOOL_FULL;
    list_entry(name, record);
    return DB_SPOOLED;
}

void spool_add(struct job **jobs, size_t count, bool in_doubt)
{
    static const char reused[] =
        "{\"code\":\"idempotency_key_reused\",\"detail\":\"This Idempotency-Key was used for another "
        "request. Give each new request a new key.\"}";
    auto_free enum db_outcome *outcomes = xalloc((count + 1) * sizeof *outcomes);
    for (size_t i = 0; i < count; i++)
        outcomes[i] = write_entry(jobs[i]);
    bool synced = !count || !fsync(spool.folder);
    for (size_t i = 0; i < count; i++) {
        bool unsure = outcomes[i] == DB_SPOOLED ? !synced : outcomes[i] == DB_SPOOL_FULL && in_doubt;
        job_finish(jobs[i], &(struct db_answer){unsure ? DB_UNSURE : outcomes[i], .body = reused});
    }
}

static void replayed(void *context, const struct db_answer *answer)
{
    auto_free char *name = context;
    if (answer->outcome == DB_ANSWERED)
        unlinkat(spool.folder, name, 0);
    else if (answer->outcome == DB_REFUSED || answer->outcome == DB_FAILED || answer->outcome == DB_TOO_SLOW)
        set_aside(name, "was refused by the database");
    else
        return;
    unlist_entry(name);
    if (!spool.waiting && !fsync(spool.folder))
        log_info("the spool is empty again");
}

size_t spool_replay(struct job **jobs, size_t room)
{
    size_t count = 0, bytes = 0;
    const char *name;
    json_t *entry;
    void *next;
    json_object_foreach_safe(spool.entries, next, name, entry)
    {
        if (count == room || bytes > BYTES_PER_REPLAY)
            break;
        auto_free char *own = xstrdup(name);
        json_auto_t *record = read_record(own);
        if (!record && errno == EAGAIN)
            break;
        if (!record) {
            unlist_entry(own);
            continue;
        }
        json_object_set_new(json_child(record, "caller"), "spooled", json_true());
        timeline_redate(json_child(record, "caller"));
        jobs[count] =
            job_new(COMMANDS[text_index(COMMANDS, json_text(record, "command"))],
                    json_child(record, "caller"), json_child(record, "args"), replayed, xstrdup(own));
        bytes += strlen(jobs[count++]->args);
    }
    return count;
}
