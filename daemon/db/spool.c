/* Daemons may share a folder. Each then finds the other's entries, and one that both replay happens once, by
 * its idempotency key. */
#include "db/spool.h"

#include "base/clock.h"
#include "base/log.h"
#include "base/memory.h"
#include "base/text.h"
#include "base/thread.h"
#include "db/jobs.h"
#include "db/sealed.h"
#include "db/spool_aside.h"
#include "db/spool_commands.h"
#include "db/spool_index.h"
#include "db/spool_upgrade.h"
#include "db/timeline.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <poll.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <sys/eventfd.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    BYTES_PER_REPLAY = 64 * 1024,
    PROBE_BYTES = 16 * 1024,
    CHECK_EVERY = 2 * SECOND,
    LONGEST_CHECK = 10 * SECOND,
};

static struct {
    pthread_mutex_t lock; /* held while the files and the index may disagree */
    char *path;
    atomic_int folder; /* -1 while there is none */
    atomic_int error;  /* of the last check */
    _Atomic int64_t checking_since;
    int port; /* names this daemon's files */
    int64_t size;
    _Atomic int64_t last_number;
    json_t *spent; /* ids that are recorded, but whose files the disk would not remove */
    int stop_event;
    pthread_t thread;
} spool = {PTHREAD_MUTEX_INITIALIZER, .folder = -1};

static const char *trouble(void)
{
    int64_t since = spool.checking_since;
    if (since && clock_steady() - since > LONGEST_CHECK)
        return "Its disk does not answer";
    if (spool.error)
        return strerrordesc_np(spool.error);
    return spool_index_is_full(spool.size) ? "It has reached [spool] megabytes" : NULL;
}

struct spool_state spool_state(void)
{
    const char *why = trouble();
    return (struct spool_state){!why, spool_index_count(), spool_aside_count(), why};
}

json_t *spool_list(bool for_staff)
{
    return spool_index_list(for_staff);
}

json_t *spool_list_aside(bool for_staff)
{
    return spool_aside_list(for_staff);
}

bool spool_dismiss(const char *id)
{
    HOLD(&spool.lock);
    return spool_aside_dismiss(spool.folder, id);
}

void spool_take_from(json_t *capacity)
{
    spool_index_take_from(capacity);
}

json_t *spool_session(const char *cookie_digest)
{
    return spool_index_session(cookie_digest);
}

bool spool_ends(const char *kind, const char *id)
{
    return spool_index_ends(kind, id);
}

/* If it is NULL, errno is EAGAIN for one that may be read later. */
static json_t *read_record(const char *id)
{
    auto_free char *name = xformat("%s.entry", id);
    json_t *record = sealed_read(spool.folder, name);
    if (spool_command_named(json_text(record, "command"))) {
        spool_upgrade(record);
        return record;
    }
    bool passing = !record && (errno == EMFILE || errno == ENFILE || errno == ENOMEM);
    if (!passing && (record || errno != ENOENT))
        spool_aside_put(spool.folder, id, NULL);
    json_decref(record);
    errno = passing ? EAGAIN : 0;
    return NULL;
}

/* The name without this ending, for the caller to free, or NULL. */
static char *id_in(const char *name, const char *ending)
{
    const char *dot = strrchr(name, '.');
    return dot && !strcmp(dot, ending) && text_is_utf8(name, strlen(name))
               ? xstrndup(name, (size_t)(dot - name))
               : NULL;
}

static void remove_file(const char *id)
{
    auto_free char *name = xformat("%s.entry", id);
    if (unlinkat(spool.folder, name, 0) && errno != ENOENT)
        json_object_set_new(spool.spent, id, json_true());
    else
        json_object_del(spool.spent, id);
}

static void number_after(int64_t number)
{
    for (int64_t last = spool.last_number; last < number;)
        atomic_compare_exchange_weak(&spool.last_number, &last, number);
}

static void find_entry(const char *id)
{
    number_after(strtoll(id, NULL, 10));
    if (json_object_get(spool.spent, id)) {
        remove_file(id);
        return;
    }
    json_auto_t *record = spool_index_has(id) || spool_aside_has(id) ? NULL : read_record(id);
    if (record)
        spool_index_add(id, record);
}

/* An entry whose file has gone stays until its turn, since the live state may not have it yet. */
static bool find_files(void)
{
    HOLD(&spool.lock);
    struct dirent **files = NULL;
    int count = scandirat(spool.folder, ".", &files, NULL, alphasort);
    if (count < 0)
        return false;
    json_auto_t *set_aside = json_object();
    for (int i = 0; i < count; i++) {
        auto_free char *id = id_in(files[i]->d_name, ".aside");
        if (id)
            json_object_set_new(set_aside, id, json_true());
    }
    spool_aside_follow(spool.folder, set_aside);
    for (int i = 0; i < count; free(files[i++])) {
        auto_free char *id = id_in(files[i]->d_name, ".entry");
        if (id)
            find_entry(id);
    }
    free((void *)files);
    return true;
}

/* The path may have come to mean another folder, but one that still holds entries is not left. The descriptor
 * keeps its number, which other threads hold. */
static bool open_folder(void)
{
    HOLD(&spool.lock);
    struct stat facts;
    if ((spool_index_count() || spool_aside_count()) && !fstat(spool.folder, &facts) && facts.st_nlink)
        return true;
    int folder = sealed_open_folder(spool.path);
    if (folder < 0)
        return false;
    if (spool.folder < 0) {
        spool.folder = folder;
        return true;
    }
    dup3(folder, spool.folder, O_CLOEXEC);
    close(folder);
    return true;
}

static bool probe_disk(void)
{
    auto_free char *name = xformat(".probe-%d.draft", spool.port);
    auto_free char *filler = xformat("%*s", PROBE_BYTES, "");
    return sealed_write(spool.folder, name, name, filler) && !unlinkat(spool.folder, name, 0);
}

static void check_folder(void)
{
    spool.checking_since = clock_steady();
    int error = open_folder() && find_files() && probe_disk() ? 0 : errno;
    if (error && error != spool.error)
        log_error("cannot use the spool %s: %s. While the database is away, patients will be refused",
                  spool.path, strerrordesc_np(error));
    else if (!error && spool.error)
        log_info("the spool can be used again");
    spool.error = error;
    spool.checking_since = 0;
}

static void *check_regularly(void *unused)
{
    while (poll(&(struct pollfd){spool.stop_event, POLLIN, 0}, 1, CHECK_EVERY) <= 0)
        check_folder();
    return unused;
}

void spool_open(const struct settings *settings)
{
    spool.path = xformat("%s/%s", settings->spool_path, settings->hospital.id);
    spool.spent = json_object();
    spool.port = settings->port;
    spool.size = (int64_t)settings->spool_megabytes * 1024 * 1024;
    check_folder();
    if (spool_index_count())
        log_info("requests that wait in the spool: %zu", spool_index_count());
    spool.stop_event = eventfd(0, EFD_CLOEXEC);
    thread_start(&spool.thread, "spool", check_regularly);
}

void spool_close(void)
{
    if (!spool.path)
        return;
    eventfd_write(spool.stop_event, 1);
    pthread_join(spool.thread, NULL);
    close(spool.stop_event);
    if (spool.folder >= 0)
        close(spool.folder);
    spool.folder = -1;
}

bool spool_accepts(const struct job *job)
{
    return spool.folder >= 0 && spool_command_named(job->name);
}

void spool_number(struct job *job)
{
    number_after(clock_now() - 1);
    job->number = ++spool.last_number;
}

bool spool_keep_state(const char *json, bool outdates)
{
    if (spool.folder < 0)
        return false;
    auto_free char *draft = xformat("state-%d.draft", spool.port);
    bool kept = sealed_write(spool.folder, draft, "state", json);
    if (outdates && (kept || !unlinkat(spool.folder, "state", 0)))
        fsync(spool.folder);
    return kept;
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

static bool is_uuid(const char *text)
{
    static const char shape[] = "xxxxxxxx-xxxx-xxxx-xxxx-xxxxxxxxxxxx";
    for (size_t i = 0; i < sizeof shape; i++)
        if (shape[i] == 'x' ? !text[i] || !strchr("0123456789abcdefABCDEF", text[i]) : text[i] != shape[i])
            return false;
    return true;
}

static struct db_answer refusal(const char *code, const char *detail)
{
    json_auto_t *body = json_pack("{ss ss}", "code", code, "detail", detail);
    return (struct db_answer){DB_REFUSED, .body = json_write(body)};
}

static struct db_answer receipt(const char *id)
{
    json_auto_t *summary = spool_index_summary(id, false);
    return (struct db_answer){DB_SPOOLED, .body = json_write(summary)};
}

/* The answer's body is the caller's to free. */
static struct db_answer write_entry(const struct job *job)
{
    auto_free char *text = xformat("{\"version\":1,\"command\":\"%s\",\"caller\":%s,\"args\":%s}", job->name,
                                   job->caller, job->args);
    json_auto_t *record = json_parse(text);
    const char *about = json_text(json_object_get(record, "args"), "id");
    if (about && !is_uuid(about))
        return refusal("not_found", "Nothing has this id. The database is away, so only a whole id will do.");
    HOLD(&spool.lock);
    bool same;
    auto_free char *earlier = spool_index_with_key(record, &same);
    if (earlier)
        return same ? receipt(earlier)
                    : refusal("idempotency_key_reused", "This Idempotency-Key was used for another request. "
                                                        "Give each new request a new key.");
    auto_free char *id = xformat("%016" PRId64 "-%d", job->number, spool.port);
    auto_free char *name = xformat("%s.entry", id);
    auto_free char *draft = xformat("entry-%d.draft", spool.port);
    if (!record || !spool_index_has_room(record, spool.size) ||
        !sealed_write(spool.folder, draft, name, text))
        return (struct db_answer){DB_SPOOL_FULL};
    spool_index_add(id, record);
    return receipt(id);
}

void spool_add(struct job **jobs, size_t count, bool in_doubt)
{
    auto_free struct db_answer *answers = xalloc((count + 1) * sizeof *answers);
    for (size_t i = 0; i < count; i++)
        answers[i] = write_entry(jobs[i]);
    bool synced = !count || !fsync(spool.folder);
    for (size_t i = 0; i < count; i++) {
        if (answers[i].outcome == DB_SPOOLED ? !synced : answers[i].outcome == DB_SPOOL_FULL && in_doubt)
            answers[i].outcome = DB_UNSURE;
        job_finish(jobs[i], &answers[i]);
        free((char *)answers[i].body);
    }
}

static void replayed(void *context, const struct db_answer *answer)
{
    auto_free char *id = context;
    json_auto_t *why = NULL;
    if (answer->outcome == DB_REFUSED)
        why = json_parse(answer->body);
    else if (answer->outcome == DB_FAILED || answer->outcome == DB_TOO_SLOW)
        why = json_pack("{ss ss}", "code", "internal", "detail",
                        "The database failed on it. Enter it again, and tell the administrator.");
    else if (answer->outcome != DB_ANSWERED)
        return;
    HOLD(&spool.lock);
    if (why)
        spool_aside_put(spool.folder, id, why);
    else
        remove_file(id);
    spool_index_remove(id);
    if (!spool_index_count() && !fsync(spool.folder))
        log_info("the spool is empty again");
}

static struct job *job_for(const char *id, json_t *record)
{
    json_t *caller = json_child(record, "caller");
    json_object_set_new(caller, "spooled", json_true());
    timeline_redate(caller);
    json_auto_t *summary = spool_index_summary(id, false);
    if (json_text(summary, "trip_id"))
        json_object_set(caller, "stand_ins", summary);
    return job_new(spool_command_named(json_text(record, "command"))->name, caller,
                   json_child(record, "args"), replayed, xstrdup(id));
}

size_t spool_replay(struct job **jobs, size_t room)
{
    HOLD(&spool.lock);
    size_t count = 0;
    auto_free char *id = xstrdup("");
    for (size_t bytes = 0; count < room && bytes <= BYTES_PER_REPLAY;) {
        char *next = spool_index_after(id);
        free(id);
        id = next;
        json_auto_t *record = id ? read_record(id) : NULL;
        if (!id || (!record && errno == EAGAIN))
            break;
        if (record) {
            jobs[count] = job_for(id, record);
            bytes += strlen(jobs[count]->args) + strlen(jobs[count]->caller);
            count++;
        } else {
            spool_index_remove(id);
        }
    }
    return count;
}
