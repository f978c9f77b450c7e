/* A workbook is a zip of XML files. The sheet comes last, and is compressed as its rows come. */
#include "base/memory.h"
#include "base/text.h"
#include "formats/markup.h"
#include "formats/sheets/grid.h"
#include "formats/sheets/sheet.h"

#include <archive.h>
#include <archive_entry.h>
#include <stdlib.h>
#include <string.h>

#define TEMPLATE "sheets/sheet.xlsx.in"

enum {
    MOST_COLUMNS = 52
};

/* Their numbers in the template. */
struct style {
    const char *text, *number;
    bool ruled;
};

static const struct style PLAIN = {"1", "0"}, HEADING = {"2", "2", true}, TITLE = {"3", "3"},
                          RULED = {"4", "5", true};

struct workbook {
    struct archive *zip;
    size_t rows;
    bool is_form;
    size_t widths[MOST_COLUMNS];
};

static la_ssize_t gather(struct archive *zip, void *out, const void *bytes, size_t length)
{
    (void)zip;
    buffer_add(out, bytes, length);
    return (la_ssize_t)length;
}

static void begin_file(struct workbook *book, const char *path)
{
    struct archive_entry *entry = archive_entry_new();
    archive_entry_set_pathname(entry, path);
    archive_entry_set_mode(entry, AE_IFREG | 0644);
    archive_write_header(book->zip, entry);
    archive_entry_free(entry);
}

static void write_out(struct workbook *book, struct buffer *xml)
{
    archive_write_data(book->zip, xml->data, xml->length);
    buffer_free(xml);
}

/* Excel reads _x0041_ as "A", unless its underscore is itself written so. */
static char *literal(const char *text)
{
    struct buffer out = {0};
    for (const char *mark; (mark = strstr(text, "_x")); text = mark + 1) {
        buffer_add(&out, text, (size_t)(mark - text));
        buffer_add_text(&out,
                        strspn(mark + 2, "0123456789abcdefABCDEF") == 4 && mark[6] == '_' ? "_x005F_" : "_");
    }
    buffer_add_text(&out, text);
    return buffer_take(&out);
}

/* In points. LibreOffice doesn't make a row taller for its wrapped text, and would cut that off. */
static size_t height_of(const struct workbook *book, const json_t *cells)
{
    size_t most = 1;
    for (size_t i = 0; i < json_array_size(cells) && i < MOST_COLUMNS && book->widths[i]; i++) {
        auto_free char *text = sheet_cell_text(json_array_get(cells, i));
        size_t lines = 1 + text_width(text) * 5 / 4 / (book->widths[i] + 1);
        for (const char *at = text; (at = strchr(at, '\n')); at++)
            lines++;
        most = lines > most ? lines : most;
    }
    return most < 27 ? 3 + 15 * most : 409; /* Excel's limit */
}

static void add_styled_row(struct workbook *book, const json_t *cells, const struct style *style)
{
    struct buffer xml = {0};
    auto_free char *number = xformat("%zu", ++book->rows);
    auto_free char *height = style->ruled ? xformat("%zu", height_of(book, cells)) : NULL;
    markup_add(&xml, TEMPLATE, height ? "ruled-row" : "row", number, height);
    for (size_t i = 0; i < json_array_size(cells); i++) {
        auto_free char *plain = sheet_cell_text(json_array_get(cells, i));
        if (!*plain && !style->ruled)
            continue;
        auto_free char *text = literal(plain);
        auto_free char *letters = grid_column_letters(i);
        auto_free char *place = xformat("%s%s", letters, number);
        if (!*plain)
            markup_add(&xml, TEMPLATE, "empty", place, style->text);
        else if (json_is_number(json_array_get(cells, i)))
            markup_add(&xml, TEMPLATE, "number", place, style->number, text);
        else
            markup_add(&xml, TEMPLATE, "text", place, style->text, text);
    }
    markup_add(&xml, TEMPLATE, "row-end");
    write_out(book, &xml);
}

/* As given, or else by the heading and the first rows. */
static size_t width_of(const json_t *sheet, size_t column)
{
    const json_t *given = json_array_get(json_object_get(sheet, "widths"), column);
    if (given)
        return (size_t)json_integer_value(given) + 1;
    const json_t *rows = json_object_get(sheet, "rows");
    size_t widest = 8;
    for (size_t i = 0; i <= json_array_size(rows) && i < 200; i++) {
        auto_free char *text = sheet_cell_text(
            json_array_get(i ? json_array_get(rows, i - 1) : json_object_get(sheet, "columns"), column));
        size_t width = text_width(text) + text_width(text) / (i ? 8 : 3) + 2;
        widest = width > widest ? width : widest;
    }
    return widest < 70 ? widest : 70;
}

static void begin(struct sheet_writer *writer, const json_t *sheet)
{
    static const char *const parts[] = {"[Content_Types].xml", "_rels/.rels", "xl/workbook.xml",
                                        "xl/_rels/workbook.xml.rels", "xl/styles.xml"};
    struct workbook *book = writer->state = xalloc(sizeof *book);
    json_auto_t *preamble = sheet_preamble(sheet);
    auto_free char *headings_row = xformat("%zu", json_array_size(preamble) + 1);
    book->is_form = json_array_size(preamble) > 0;
    book->zip = archive_write_new();
    archive_write_set_format_zip(book->zip);
    archive_write_set_options(book->zip, "zip:!zip64"); /* which Excel takes for damage in a streamed file */
    archive_write_set_bytes_per_block(book->zip, 0);
    archive_write_open(book->zip, &writer->out, NULL, gather, NULL);
    struct buffer xml = {0};
    for (size_t i = 0; i < COUNT(parts); i++) {
        begin_file(book, parts[i]);
        /* The workbook names the row that is repeated on each page. */
        markup_add(&xml, TEMPLATE, parts[i], headings_row, headings_row);
        write_out(book, &xml);
    }

    const json_t *columns = json_object_get(sheet, "columns");
    begin_file(book, "xl/worksheets/sheet1.xml");
    markup_add(&xml, TEMPLATE, "begin", book->is_form ? "1" : "0");
    if (!book->is_form)
        markup_add(&xml, TEMPLATE, "frozen-headings");
    markup_add(&xml, TEMPLATE, "columns");
    for (size_t i = 0; i < json_array_size(columns) && i < MOST_COLUMNS; i++) {
        auto_free char *number = xformat("%zu", i + 1);
        book->widths[i] = width_of(sheet, i);
        auto_free char *width = xformat("%zu", book->widths[i]);
        markup_add(&xml, TEMPLATE, "column", number, number, width);
    }
    markup_add(&xml, TEMPLATE, "data");
    write_out(book, &xml);
    for (size_t i = 0; i < json_array_size(preamble); i++)
        add_styled_row(book, json_array_get(preamble, i), i ? &PLAIN : &TITLE);
    add_styled_row(book, columns, &HEADING);
}

static void add_row(struct sheet_writer *writer, const json_t *cells)
{
    struct workbook *book = writer->state;
    add_styled_row(book, cells, book->is_form ? &RULED : &PLAIN);
}

static void end(struct sheet_writer *writer)
{
    auto_free struct workbook *book = writer->state;
    struct buffer xml = {0};
    markup_add(&xml, TEMPLATE, "end");
    write_out(book, &xml);
    archive_write_free(book->zip);
}

const struct sheet_format SHEET_XLSX = {
    "xlsx", "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet", begin, add_row, end};
