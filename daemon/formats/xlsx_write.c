/* A workbook is a zip of XML files. The sheet comes last, and is compressed as its rows come. */
#include "base/memory.h"
#include "base/text.h"
#include "formats/markup.h"
#include "formats/sheet.h"

#include <archive.h>
#include <archive_entry.h>
#include <stdlib.h>
#include <string.h>

#define TEMPLATE "sheet.xlsx.in"

struct workbook {
    struct archive *zip;
    size_t rows;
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

static void add_styled_row(struct workbook *book, const json_t *cells, const char *style)
{
    struct buffer xml = {0};
    auto_free char *number = xformat("%zu", ++book->rows);
    markup_add(&xml, TEMPLATE, "row", number);
    for (size_t i = 0; i < json_array_size(cells); i++) {
        auto_free char *plain = sheet_cell_text(json_array_get(cells, i));
        if (!*plain)
            continue;
        auto_free char *text = literal(plain);
        auto_free char *place =
            xformat("%.*s%c%s", i >= 26, (char[]){(char)('A' + i / 26 - 1)}, (int)('A' + i % 26), number);
        if (json_is_number(json_array_get(cells, i)))
            markup_add(&xml, TEMPLATE, "number", place, text);
        else
            markup_add(&xml, TEMPLATE, "text", place, style, text);
    }
    markup_add(&xml, TEMPLATE, "row-end");
    write_out(book, &xml);
}

/* By the heading and the first rows. */
static size_t width_of(const json_t *sheet, size_t column)
{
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
    book->zip = archive_write_new();
    archive_write_set_format_zip(book->zip);
    archive_write_set_options(book->zip, "zip:!zip64"); /* which Excel takes for damage in a streamed file */
    archive_write_set_bytes_per_block(book->zip, 0);
    archive_write_open(book->zip, &writer->out, NULL, gather, NULL);
    struct buffer xml = {0};
    for (size_t i = 0; i < COUNT(parts); i++) {
        begin_file(book, parts[i]);
        markup_add(&xml, TEMPLATE, parts[i]);
        write_out(book, &xml);
    }

    const json_t *columns = json_object_get(sheet, "columns");
    begin_file(book, "xl/worksheets/sheet1.xml");
    markup_add(&xml, TEMPLATE, "begin");
    for (size_t i = 0; i < json_array_size(columns); i++) {
        auto_free char *number = xformat("%zu", i + 1);
        auto_free char *width = xformat("%zu", width_of(sheet, i));
        markup_add(&xml, TEMPLATE, "column", number, number, width);
    }
    markup_add(&xml, TEMPLATE, "data");
    write_out(book, &xml);
    json_auto_t *preamble = sheet_preamble(sheet);
    for (size_t i = 0; i < json_array_size(preamble); i++)
        add_styled_row(book, json_array_get(preamble, i), i ? "1" : "3");
    add_styled_row(book, columns, "2");
}

static void add_row(struct sheet_writer *writer, const json_t *cells)
{
    add_styled_row(writer->state, cells, "1");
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
