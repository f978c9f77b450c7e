#include "base/memory.h"
#include "formats/sheets/grid.h"
#include "formats/sheets/sheet.h"

#include <csv.h>
#include <string.h>

/* What a spreadsheet would take for a formula. An apostrophe is among them, so that reading can take ours
 * off. */
static bool needs_guard(const char *text)
{
    text += strspn(text, " ");
    return *text && strchr("=+-@\t\r\n'", *text);
}

static void add_row(struct sheet_writer *writer, const json_t *cells)
{
    for (size_t i = 0; i < json_array_size(cells); i++) {
        const json_t *cell = json_array_get(cells, i);
        auto_free char *plain = sheet_cell_text(cell);
        auto_free char *text = xformat("%s%s", json_is_string(cell) && needs_guard(plain) ? "'" : "", plain);
        buffer_add_text(&writer->out, i ? "," : "");
        if (!strpbrk(text, ",;\"\t\r\n")) {
            buffer_add_text(&writer->out, text);
            continue;
        }
        size_t room = 2 * strlen(text) + 2;
        auto_free char *quoted = xalloc(room);
        buffer_add(&writer->out, quoted, csv_write(quoted, room, text, strlen(text)));
    }
    buffer_add_text(&writer->out, "\r\n");
}

/* Excel reads UTF-8 only behind a byte-order mark. */
static void begin(struct sheet_writer *writer, const json_t *sheet)
{
    json_auto_t *preamble = sheet_preamble(sheet);
    buffer_add_text(&writer->out, "\xEF\xBB\xBF");
    sheet_add_rows(writer, preamble);
    add_row(writer, json_object_get(sheet, "columns"));
}

const struct sheet_format SHEET_CSV = {"csv", "text/csv; charset=utf-8", begin, add_row};

struct reading {
    json_t *grid, *row;
};

static void take_cell(void *bytes, size_t length, void *context)
{
    struct reading *reading = context;
    auto_free char *text = xstrndup(length ? bytes : "", length);
    if (json_array_size(reading->row) < GRID_COLUMNS)
        json_array_append_new(reading->row, json_string(text + (text[0] == '\'' && needs_guard(text + 1))));
}

static void take_row(int ending, void *context)
{
    (void)ending;
    struct reading *reading = context;
    json_array_append_new(reading->grid, reading->row);
    reading->row = json_array();
}

static int is_space(unsigned char byte)
{
    return byte == ' ';
}

json_t *grid_from_csv(const char *text, char separator)
{
    struct csv_parser parser;
    csv_init(&parser, CSV_REPALL_NL);
    csv_set_delim(&parser, (unsigned char)separator);
    csv_set_space_func(&parser, is_space);
    struct reading reading = {json_array(), json_array()};
    /* A line at a time, because libcsv would count CR LF as two. */
    while (*text && json_array_size(reading.grid) < GRID_ROWS) {
        size_t length = strcspn(text, "\r\n"), returns = strspn(text + length, "\r");
        csv_parse(&parser, text, length, take_cell, take_row, &reading);
        csv_parse(&parser, "\n", 1, take_cell, take_row, &reading);
        text += length + (text[length + returns] == '\n' ? returns + 1 : returns > 0);
    }
    csv_fini(&parser, take_cell, take_row, &reading);
    csv_free(&parser);
    json_decref(reading.row);
    return reading.grid;
}
