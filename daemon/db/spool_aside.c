#include "db/spool_aside.h"

#include "base/clock.h"
#include "base/log.h"
#include "base/memory.h"
#include "base/text.h"
#include "base/thread.h"
#include "db/sealed.h"
#include "db/spool_commands.h"
#include "db/spool_index.h"
#include "db/spool_salvage.h"
#include "db/spool_view.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

/* A step's free text may name someone. An entry with patients has no such limit: it may be all there is of
 * them. */
#define STEP_KEPT (7 * DAY)

static struct {
    pthread_mutex_t lock;
    json_t *entries; /* by id: {summaries: [for all, for staff], until, unmoved: a read-only disk kept its
                        name} */
} aside = {PTHREAD_MUTEX_INITIALIZER};

static bool is_step(const json_t *record)
{
    const struct spool_command *command = spool_command_named(json_text(record, "command"));
    return command && command->subject != OF_PATIENTS && command->subject != OF_CAPACITY;
}

static json_t *damage(void)
{
    return json_pack(
        "{ss ss}", "code", "damaged", "detail",
        "Its file on the server is damaged, so what is shown may be wrong or incomplete. Ask whoever "
        "sent it, and enter it again.");
}

/* One that 0.1.0 set aside, or that a full disk left as it was, doesn't say why. */
static json_t *why_of(const json_t *record)
{
    const json_t *refusal = json_object_get(record, "refusal");
    if (!refusal)
        return json_pack("{ss ss}", "code", "internal", "detail",
                         "The database did not take it. Enter it again.");
    const char *pointer = json_text(refusal, "pointer");
    auto_free char *detail = xformat("%s%s%s", pointer && *pointer ? pointer + 1 : "",
                                     pointer && *pointer ? " " : "", json_text(refusal, "detail"));
    return json_pack("{ss ss ss* ss*}", "code", json_text(refusal, "code"), "detail", detail, "patient",
                     json_text(refusal, "patient"), "tag", json_text(refusal, "tag"));
}

static json_t *salvaged(int folder, const char *name, const char *id)
{
    auto_buffer struct buffer file = {0};
    buffer_add_file_in(&file, folder, name);
    json_t *record = spool_salvage(&file);
    int64_t named_at = strtoll(id, NULL, 10);
    json_object_set_new(
        record, "caller",
        json_pack("{ss ss ss ss}", "id", "", "key", id, "request_digest", "", "received_at",
                  clock_format(named_at > 0 && named_at < clock_now() ? named_at : clock_now()).text));
    return record;
}

static json_t *describe(int folder, const char *id, const char *ending)
{
    auto_free char *name = xformat("%s.%s", id, ending);
    json_auto_t *whole = sealed_read(folder, name);
    bool damaged = !spool_command_named(json_text(whole, "command"));
    json_auto_t *record = damaged ? salvaged(folder, name, id) : json_incref(whole);
    json_t *entry = json_object();
    for (int for_staff = 0; for_staff <= 1; for_staff++) {
        /* Memory may still have what the disk has lost. */
        json_auto_t *remembered = damaged ? spool_index_summary(id, for_staff) : NULL;
        json_t *summary = remembered ? json_copy(remembered) : spool_view_summary(id, record, for_staff);
        json_object_set_new(summary, "why", damaged ? damage() : why_of(record));
        json_array_append_new(json_list(entry, "summaries"), summary);
    }
    if (!damaged && is_step(record) && json_int(record, "refused_at"))
        json_object_set_new(entry, "until", json_integer(json_int(record, "refused_at") + STEP_KEPT));
    return entry;
}

static void remember(const char *id, json_t *entry)
{
    HOLD(&aside.lock);
    if (!aside.entries)
        aside.entries = json_object();
    json_object_set_new(aside.entries, id, entry);
}

/* A step that was refused will never be tried again, so it keeps no more than staff are shown. */
static void write_refusal(int folder, const char *name, const json_t *refusal)
{
    json_auto_t *record = sealed_read(folder, name);
    if (!record)
        return;
    if (is_step(record) && !json_text_is(refusal, "code", "internal"))
        spool_view_strip(record);
    json_object_set_new(record, "refusal", json_deep_copy(refusal));
    json_object_set_new(record, "refused_at", json_integer(clock_now()));
    auto_free char *text = json_write(record);
    auto_free char *draft = xformat("%s.draft", name);
    sealed_write(folder, draft, name, text);
}

void spool_aside_put(int folder, const char *id, const json_t *refusal)
{
    auto_free char *entry = xformat("%s.entry", id);
    auto_free char *name = xformat("%s.aside", id);
    bool moved = !renameat(folder, entry, folder, name);
    if (!moved && errno == ENOENT)
        return; /* another daemon has dealt with it */
    if (moved && refusal)
        write_refusal(folder, name, refusal);
    fsync(folder);
    log_error("a spooled request %s, and was not recorded; it is kept as %s",
              refusal ? "was refused by the database" : "is damaged or can't be read", moved ? name : entry);
    json_t *described = describe(folder, id, moved ? "aside" : "entry");
    json_object_set_new(described, "unmoved", json_boolean(!moved));
    remember(id, described);
}

void spool_aside_follow(int folder, json_t *ids)
{
    json_auto_t *before = json_object();
    {
        HOLD(&aside.lock);
        json_object_update(before, aside.entries);
    }
    const char *id;
    json_t *entry;
    json_object_foreach (ids, id, entry)
        if (!json_object_get(before, id))
            remember(id, describe(folder, id, "aside"));
    json_object_foreach (before, id, entry)
        if ((!json_object_get(ids, id) && !json_flag(entry, "unmoved")) ||
            (json_int(entry, "until") && json_int(entry, "until") < clock_now()))
            spool_aside_dismiss(folder, id);
}

static json_t *entry_of(const char *id)
{
    HOLD(&aside.lock);
    return json_incref(json_object_get(aside.entries, id));
}

bool spool_aside_has(const char *id)
{
    json_auto_t *entry = entry_of(id);
    return entry != NULL;
}

bool spool_aside_dismiss(int folder, const char *id)
{
    json_auto_t *entry = entry_of(id);
    auto_free char *name = xformat("%s.%s", id, json_flag(entry, "unmoved") ? "entry" : "aside");
    if (!entry) {
        errno = ENOENT;
        return false;
    }
    if (unlinkat(folder, name, 0) && errno != ENOENT)
        return false;
    fsync(folder);
    HOLD(&aside.lock);
    json_object_del(aside.entries, id);
    return true;
}

size_t spool_aside_count(void)
{
    HOLD(&aside.lock);
    return json_object_size(aside.entries);
}

json_t *spool_aside_list(bool for_staff)
{
    HOLD(&aside.lock);
    json_t *list = json_array(), *entry;
    const char *id;
    json_object_foreach (aside.entries, id, entry)
        json_array_append(list, json_array_get(json_object_get(entry, "summaries"), for_staff));
    return list;
}
