/* Files of [section]s and `name = value` lines, read whole, with the line of everything kept for errors. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

struct ini_entry {
    const char *name; /* in lower case */
    const char *value;
    int line;
    struct ini_entry *next;
};

struct ini_section {
    const char *kind; /* "level" of [level.II], in lower case */
    const char *id;   /* "II", or NULL */
    const char *path;
    int line;
    struct ini_entry *entries;
    struct ini_section *next;
};

/* Owns all that is read from one or more files, and the first error in them. Start from {0}. */
struct ini_store {
    void **blocks;
    size_t count;
    char *error;
};

/* The sections in order. A file with none is an error, so NULL always means one. */
struct ini_section *ini_read_file(struct ini_store *store, const char *path);
struct ini_section *ini_read_bytes(struct ini_store *store, const char *path, const char *bytes,
                                   size_t length);

struct ini_section *ini_find_section(struct ini_section *sections, const char *kind, const char *id);
const struct ini_entry *ini_find_entry(const struct ini_section *section, const char *name);

/* The line of an entry, or of its section if it isn't there. */
int ini_line(const struct ini_section *section, const char *name);

/* Records "path:line: message", unless there is an error already. Returns false. */
bool ini_fail(struct ini_store *store, const char *path, int line, const char *format, ...)
    __attribute__((format(printf, 4, 5)));

/* `path` as seen from the folder of the file that names it. */
const char *ini_path_beside(struct ini_store *store, const char *file, const char *path);

/* Makes the store the owner of allocated memory, and returns it. */
void *ini_keep(struct ini_store *store, void *memory);
void ini_store_free(struct ini_store *store);
