/* A sheet as a page to print. */
#include "base/memory.h"
#include "formats/markup.h"
#include "formats/sheets/sheet.h"

#define TEMPLATE "sheets/sheet.html.in"

static void add_html_cells(struct buffer *out, const char *fragment, const json_t *cells)
{
    for (size_t i = 0; i < json_array_size(cells); i++) {
        auto_free char *text = sheet_cell_text(json_array_get(cells, i));
        markup_add(out, TEMPLATE, fragment, text);
    }
}

static void add_html_widths(struct buffer *out, const json_t *widths)
{
    json_int_t total = 0;
    for (size_t i = 0; i < json_array_size(widths); i++)
        total += json_integer_value(json_array_get(widths, i));
    for (size_t i = 0; total && i < json_array_size(widths); i++) {
        auto_free char *percent =
            xformat("%lld", 100 * json_integer_value(json_array_get(widths, i)) / total);
        markup_add(out, TEMPLATE, "column", percent);
    }
}

static void begin_html(struct sheet_writer *writer, const json_t *sheet)
{
    auto_free char *title = sheet_cell_text(json_object_get(sheet, "title"));
    markup_add(&writer->out, TEMPLATE, "begin", title, title);
    size_t i;
    json_t *fact;
    json_array_foreach (json_object_get(sheet, "facts"), i, fact) {
        auto_free char *value = sheet_cell_text(json_array_get(fact, 1));
        markup_add(&writer->out, TEMPLATE, "fact", json_string_value(json_array_get(fact, 0)), value);
    }
    markup_add(&writer->out, TEMPLATE, "table");
    add_html_widths(&writer->out, json_object_get(sheet, "widths"));
    markup_add(&writer->out, TEMPLATE, "head");
    add_html_cells(&writer->out, "heading", json_object_get(sheet, "columns"));
    markup_add(&writer->out, TEMPLATE, "body");
}

static void add_html_row(struct sheet_writer *writer, const json_t *cells)
{
    markup_add(&writer->out, TEMPLATE, "row");
    add_html_cells(&writer->out, "cell", cells);
    markup_add(&writer->out, TEMPLATE, "row-end");
}

static void end_html(struct sheet_writer *writer)
{
    markup_add(&writer->out, TEMPLATE, "end");
}

const struct sheet_format SHEET_HTML = {"html", "text/html; charset=utf-8", begin_html, add_html_row,
                                        end_html};
