/* Reading a body or a query against a table of its members. */
#pragma once

#include "base/json.h"
#include "domain/warning.h"

enum {
    MAX_TEXT = 4000
};

struct reading {
    const char *pointer; /* of the object being read */
    json_t *faults;      /* gathers {pointer, detail}, unless `unread` is set */
    json_t *unread;      /* if set, gathers what can't be used, and the faults are only warnings */
    json_t *warnings;
    bool from_text; /* numbers, booleans and lists may come as text */
    bool patching;  /* null means "remove", and so is wrong where nothing can be removed */
    int64_t now;
};

struct member;

/* Puts the value, and whatever follows from it, into `out`. Returns NULL, or what is wrong ("must be ..."),
 * for the caller to free. That never quotes the value, which may be a name. */
typedef char *member_reader(const struct member *member, json_t *value, json_t *out, struct reading *reading);

enum {
    REQUIRED = 1 << 0,
    REMOVABLE = 1 << 1, /* by null, in a patch */
};

struct member {
    const char *name;
    member_reader *read;
    int flags;
    int64_t min, max;
    const char *const *words;
    const struct member *members; /* of an object; or, in a row with no name, more of this table */
    const char *as;               /* its name for SQL, if that differs */
};

/* A table ends with an empty row. Returns what was read. */
json_t *members_read(const struct member *members, json_t *object, struct reading *reading);

/* For readers. The first takes the value, and returns NULL. */
char *member_set(const struct member *member, json_t *out, json_t *value);
json_t *members_read_at(const struct member *members, json_t *object, const struct reading *outer,
                        const char *name, json_t *unread);
void reading_fault(const struct reading *reading, const char *name, const char *detail);
void reading_warn(const struct reading *reading, enum warning_code code, const char *name,
                  const char *detail);

member_reader read_text;    /* up to `max` characters, or MAX_TEXT */
member_reader read_label;   /* the same, trimmed, and NAME_key to compare it by */
member_reader read_integer; /* from `min` to `max` */
member_reader read_number;
member_reader read_boolean;
member_reader read_word;  /* one of `words`, in any letter case */
member_reader read_words; /* a list of them; or, with no `words`, of what the first of `members` reads */
member_reader read_time;
member_reader read_object; /* of `members` */
member_reader read_map;    /* from `words` to what the first of `members` reads */
