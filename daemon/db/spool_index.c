#include "db/spool_index.h"

#include "base/memory.h"
#include "base/text.h"
#include "base/thread.h"
#include "db/spool_commands.h"
#include "db/spool_places.h"
#include "db/spool_view.h"

#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

enum {
    BLOCK = 4096,        /* what even a small file takes */
    SIZE_OF_COUNT = 512, /* a patient who is only counted takes memory, though no disk */
    EIGHTHS_FOR_ONE = 7, /* of the room that all others leave, so that some is always left for the next */
};

struct entry {
    char *id, *owner, *key, *digest;
    int64_t size;
    bool is_twin; /* of an entry that another daemon wrote for the same request */
    bool is_listed;
    json_t *summary[2]; /* for all, and for staff. Never changed, so any thread may read them */
    json_t *access;     /* what it adds to known.access */
    struct spool_effect effect;
};

static struct {
    pthread_mutex_t lock;
    struct entry **entries; /* sorted by id */
    _Atomic size_t count;
    int64_t size;
    json_t *sizes;                /* by credential */
    json_t *keys;                 /* to ids */
    json_t *access;               /* by "KIND ID": a session that began, or how many entries end one */
    json_t *before[2], *after[2]; /* each ledger's last capacity, until an entry comes or goes */
} known = {PTHREAD_MUTEX_INITIALIZER};

/* Where the id is, or would go. */
static size_t place_of(const char *id)
{
    size_t low = 0;
    for (size_t high = known.count; low < high;) {
        size_t middle = (low + high) / 2;
        if (strcmp(known.entries[middle]->id, id) < 0)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static struct entry *entry_of(const char *id)
{
    size_t place = place_of(id);
    return place < known.count && !strcmp(known.entries[place]->id, id) ? known.entries[place] : NULL;
}

static const char *of_caller(const json_t *record, const char *name)
{
    const char *text = json_text(json_object_get(record, "caller"), name);
    return text ? text : "";
}

static char *key_of(const json_t *record)
{
    return xformat("%s %s", of_caller(record, "id"), of_caller(record, "key"));
}

static int64_t size_of(const json_t *record)
{
    int64_t size = (int64_t)(json_dumpb(record, NULL, 0, JSON_COMPACT) / BLOCK + 1) * BLOCK;
    const char *colour;
    json_t *number;
    json_object_foreach (json_object_get(json_object_get(record, "args"), "counts"), colour, number)
        size += json_integer_value(number) * SIZE_OF_COUNT;
    return size;
}

static char *access_name(const char *kind, const char *id)
{
    auto_free char *name = xformat("%s %s", kind, id ? id : "");
    return text_key(name);
}

static void add_access(json_t *access, const char *kind, const char *id, json_t *value)
{
    auto_free char *name = access_name(kind, id);
    json_object_set_new(access, name, value);
}

static json_t *access_of(const json_t *record, enum spool_subject subject)
{
    json_t *access = json_object(), *args = json_object_get(record, "args"), *digest;
    if (subject == OF_TOKEN || subject == OF_USER)
        add_access(access, subject == OF_USER ? "user" : "token", json_text(args, "id"), json_true());
    if (json_text(args, "cookie_digest"))
        add_access(access, "begun", json_text(args, "cookie_digest"),
                   json_pack("{ss sI}", "id", of_caller(record, "id"), "expires",
                             (json_int_t)json_time(args, "expires_at")));
    size_t i;
    json_array_foreach (json_object_get(args, "cookie_digests"), i, digest)
        add_access(access, "session", json_string_value(digest), json_true());
    return access;
}

static void add_to(json_t *numbers, const char *name, json_int_t more)
{
    json_int_t sum = json_int(numbers, name) + more;
    if (sum)
        json_object_set_new(numbers, name, json_integer(sum));
    else
        json_object_del(numbers, name);
}

/* Adds an entry to the totals, or with -1 takes it off. */
static void account(const struct entry *entry, int sign)
{
    known.size += sign * entry->size;
    add_to(known.sizes, entry->owner, sign * entry->size);
    if (sign > 0 && !json_object_get(known.keys, entry->key))
        json_set_text(known.keys, entry->key, entry->id);
    else if (sign < 0 && json_text_is(known.keys, entry->key, entry->id))
        json_object_del(known.keys, entry->key);
    const char *name;
    json_t *value;
    json_object_foreach (entry->access, name, value) {
        if (json_is_true(value))
            add_to(known.access, name, sign);
        else if (sign > 0)
            json_object_set(known.access, name, value);
        else
            json_object_del(known.access, name);
    }
    for (int drill = 0; drill <= 1; drill++) {
        json_decref(known.before[drill]);
        json_decref(known.after[drill]);
        known.before[drill] = known.after[drill] = NULL;
    }
}

static const struct entry *entry_with_key(const char *key)
{
    return json_text(known.keys, key) ? entry_of(json_text(known.keys, key)) : NULL;
}

void spool_index_add(const char *id, const json_t *record)
{
    enum spool_subject subject = spool_command_named(json_text(record, "command"))->subject;
    struct entry *entry = xalloc(sizeof *entry);
    *entry = (struct entry){
        xstrdup(id),
        xstrdup(of_caller(record, "id")),
        key_of(record),
        xstrdup(of_caller(record, "request_digest")),
        size_of(record),
        .is_listed = subject != OF_SESSION,
        .summary = {spool_view_summary(id, record, false), spool_view_summary(id, record, true)},
        .access = access_of(record, subject)};
    entry->effect = spool_places_effect(record, entry->summary[0]);
    HOLD(&known.lock);
    if (!known.keys) {
        known.sizes = json_object();
        known.keys = json_object();
        known.access = json_object();
    }
    const struct entry *earlier = entry_with_key(entry->key);
    entry->is_twin = earlier && !strcmp(earlier->digest, entry->digest);
    size_t place = place_of(id);
    known.entries =
        (struct entry **)xrealloc((void *)known.entries, (known.count + 1) * sizeof(struct entry *));
    memmove((void *)&known.entries[place + 1], (void *)&known.entries[place],
            (known.count - place) * sizeof(struct entry *));
    known.entries[place] = entry;
    known.count++;
    account(entry, 1);
}

void spool_index_remove(const char *id)
{
    HOLD(&known.lock);
    struct entry *entry = entry_of(id);
    if (!entry)
        return;
    size_t place = place_of(id);
    known.count--;
    memmove((void *)&known.entries[place], (void *)&known.entries[place + 1],
            (known.count - place) * sizeof(struct entry *));
    account(entry, -1);
    json_decref(entry->summary[0]);
    json_decref(entry->summary[1]);
    json_decref(entry->access);
    free(entry->id);
    free(entry->owner);
    free(entry->key);
    free(entry->digest);
    free(entry);
}

bool spool_index_has(const char *id)
{
    HOLD(&known.lock);
    return entry_of(id) != NULL;
}

size_t spool_index_count(void)
{
    return known.count;
}

char *spool_index_after(const char *id)
{
    HOLD(&known.lock);
    size_t place = place_of(id) + (entry_of(id) != NULL);
    return place < known.count ? xstrdup(known.entries[place]->id) : NULL;
}

json_t *spool_index_summary(const char *id, bool for_staff)
{
    HOLD(&known.lock);
    const struct entry *entry = entry_of(id);
    return entry ? json_incref(entry->summary[for_staff]) : NULL;
}

json_t *spool_index_list(bool for_staff)
{
    HOLD(&known.lock);
    json_t *list = json_array();
    for (size_t i = 0; i < known.count; i++)
        if (known.entries[i]->is_listed && !known.entries[i]->is_twin)
            json_array_append(list, known.entries[i]->summary[for_staff]);
    return list;
}

char *spool_index_with_key(const json_t *record, bool *same)
{
    auto_free char *key = key_of(record);
    HOLD(&known.lock);
    const struct entry *entry = entry_with_key(key);
    *same = entry && !strcmp(entry->digest, of_caller(record, "request_digest"));
    return entry ? xstrdup(entry->id) : NULL;
}

/* What ends someone's access is always taken: it may be the very cure for a device that has filled the spool.
 */
bool spool_index_has_room(const json_t *record, int64_t size)
{
    enum spool_subject subject = spool_command_named(json_text(record, "command"))->subject;
    if (subject == OF_TOKEN || subject == OF_USER ||
        json_array_size(json_object_get(json_object_get(record, "args"), "cookie_digests")))
        return true;
    int64_t more = size_of(record);
    HOLD(&known.lock);
    int64_t own = json_int(known.sizes, of_caller(record, "id"));
    return (own + more) * 8 <= (size - known.size + own) * EIGHTHS_FOR_ONE;
}

bool spool_index_is_full(int64_t size)
{
    HOLD(&known.lock);
    return size - known.size < 2 * (int64_t)BLOCK;
}

void spool_index_take_from(json_t *capacity)
{
    bool drill = json_flag(capacity, "drill");
    HOLD(&known.lock);
    if (!json_equal(capacity, known.before[drill])) {
        json_decref(known.before[drill]);
        json_decref(known.after[drill]);
        known.before[drill] = json_deep_copy(capacity);
        known.after[drill] = json_deep_copy(capacity);
        struct spool_tally tally = {known.after[drill]};
        for (size_t i = 0; i < known.count; i++)
            if (!known.entries[i]->is_twin)
                spool_places_add(&tally, &known.entries[i]->effect);
        spool_places_finish(&tally);
    }
    json_object_update_new(capacity, json_deep_copy(known.after[drill]));
}

static json_t *access_named(const char *kind, const char *id)
{
    HOLD(&known.lock);
    auto_free char *name = json_object_size(known.access) ? access_name(kind, id) : NULL;
    return name ? json_incref(json_object_get(known.access, name)) : NULL;
}

json_t *spool_index_session(const char *cookie_digest)
{
    return access_named("begun", cookie_digest);
}

bool spool_index_ends(const char *kind, const char *id)
{
    json_auto_t *found = access_named(kind, id);
    return found != NULL;
}
