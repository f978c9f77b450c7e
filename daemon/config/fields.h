/* Filling a structure from a section, by a table of its fields. */
#pragma once

#include "config/ini.h"

struct field;

/* One value on its way into its place. */
struct parsing {
    const struct field *field;
    const char *text;
    void *out;
    struct ini_store *store;
    const char *path;
    const void *context; /* whatever was given to fields_fill */
};

/* NULL if the value is good; else what it must be, as in "port must be ...", for the caller to free. */
typedef char *field_parser(const struct parsing *parsing);

struct field {
    const char *name;
    field_parser *parse;
    size_t offset;
    /* The value if none is given. NULL leaves the place alone, and FIELD_REQUIRED refuses. */
    const char *fallback;
    int min, max;
    const char *const *words;
};

extern const char FIELD_REQUIRED[];

field_parser field_text;   /* const char * */
field_parser field_id;     /* const char *: letters, digits, - and _ */
field_parser field_path;   /* const char *, a systemd credential of that name, or else from the folder of the
                              file that gives it */
field_parser field_file;   /* the same, of a file that can be read */
field_parser field_secret; /* const char *: the one word in such a file */
field_parser field_https_url; /* const char * */
field_parser field_url;       /* const char *: https or http */
field_parser field_integer;   /* int, from min to max */
field_parser field_boolean;   /* bool */
field_parser field_places;    /* struct places */
field_parser field_words;     /* const char *const *: a list of `words`, ended by NULL */

bool fields_is_id(const char *text);

/* `fields` ends with an empty row. A name that it lacks is an error, unless it begins with `other_prefix`. */
bool fields_fill(struct ini_store *store, const struct ini_section *section, const struct field *fields,
                 void *target, const char *other_prefix, const void *context);

/* For parsers: keeps the words of a list, ended by NULL. False if there is none, or one is not good. */
bool fields_split(const struct parsing *parsing, bool (*is_good)(const char *word));
