/* Aligned tables. Whatever users typed is shown on one line, and can't steer the terminal. */
#pragma once

#include "base/json.h"

/* Each returns text for the caller to free. `member` may be "a.b". */
typedef char *cell_format(const json_t *row, const char *member);

cell_format cell_text;  /* any value; times are shown in the hospital's zone */
cell_format cell_dated; /* a time with its date, even on the day: for what is filed */
cell_format cell_id;
cell_format cell_colour;

struct column {
    const char *title;
    const char *member;
    cell_format *format; /* NULL for cell_text */
};

#define COLUMNS(...) ((const struct column[]){__VA_ARGS__, {0}})

/* One line a row. A column that is empty throughout is left out; `if_none` is printed if there is no row. */
void table_print(const json_t *rows, const struct column *columns, const char *if_none);

/* The answer's `list`, or the answer itself where it is the one item that was just written. */
void table_print_items(const json_t *answer, const char *list, const struct column *columns);

/* An object's `list` under a title, unless it is empty. */
void table_print_part(const json_t *object, const char *list, const char *title,
                      const struct column *columns);

/* One object, one line for each column that has a value. */
void table_print_sheet(const json_t *object, const struct column *columns);

/* printf, with each {member} of `pattern` replaced by its cell_text, and a newline. */
void print_line(const json_t *object, const char *pattern);
