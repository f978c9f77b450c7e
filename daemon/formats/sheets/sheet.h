/* Writing a table as CSV, xlsx or HTML, a few rows at a time, in constant memory.
 *
 * A sheet is {title, facts: [[label, value]], columns: [text], widths: [characters], rows: [[text,
 * number or null]]}. Only `columns` is required. One with a title is a form, and is laid out to print;
 * `widths` leave room to write in it. No cell ever becomes a formula. */
#pragma once

#include "base/buffer.h"
#include "base/json.h"

struct sheet_writer;

struct sheet_format {
    const char *name; /* and file ending */
    const char *media_type;
    void (*begin)(struct sheet_writer *, const json_t *sheet);
    void (*row)(struct sheet_writer *, const json_t *cells);
    void (*end)(struct sheet_writer *);
};

struct sheet_writer {
    const struct sheet_format *format;
    struct buffer out; /* take from it whenever you like, and free it in the end */
    void *state;
};

extern const struct sheet_format SHEET_CSV, SHEET_XLSX, SHEET_HTML;

/* NULL if there is none of that name. */
const struct sheet_format *sheet_format_named(const char *name);

/* Begins, and adds the sheet's rows. The writer must stay in place until sheet_end. */
void sheet_begin(struct sheet_writer *writer, const struct sheet_format *format, const json_t *sheet);
void sheet_add_rows(struct sheet_writer *writer, const json_t *rows);
void sheet_end(struct sheet_writer *writer);

/* For the formats. The first is the caller's to free; the second is the title and the facts as rows of one
 * cell. */
char *sheet_cell_text(const json_t *cell);
json_t *sheet_preamble(const json_t *sheet);
