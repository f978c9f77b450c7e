#include "base/buffer.h"
#include "base/memory.h"
#include "formats/sheets/grid.h"

#include <archive.h>
#include <archive_entry.h>
#include <ctype.h>
#include <libxml/xmlreader.h>
#include <math.h>
#include <string.h>

enum {
    MOST_UNPACKED = 64 * 1024 * 1024, /* a small zip can hold a huge file, or repeat one long string */
    DAYS_1900_TO_1904 = 1462,
};

struct workbook {
    json_t *strings;
    json_t *date_formats; /* by id: whether a format of the workbook's own shows a date or a time */
    json_t *date_styles;  /* by place */
    bool in_cell_styles;
    bool from_1904;

    json_t *grid; /* of the sheet being read */
    size_t row, column;
    char type[12];
    bool is_date;
    struct buffer text;
    bool in_text, in_phonetics;
    size_t spent;
};

/* Never NULL, and the caller's to free. */
static char *attribute(xmlTextReaderPtr xml, const char *name)
{
    xmlChar *value = xmlTextReaderGetAttribute(xml, (const xmlChar *)name);
    char *copy = xstrdup(value ? (const char *)value : "");
    xmlFree(value);
    return copy;
}

static bool shows_a_date(const char *code)
{
    for (char closing = 0; *code; code++) {
        if (closing)
            closing = (char)(*code == closing ? 0 : closing);
        else if (*code == '"' || *code == '[')
            closing = *code == '[' ? ']' : '"';
        else if (*code == '\\' && code[1])
            code++;
        else if (strchr("dmyhs", tolower((unsigned char)*code)))
            return true;
    }
    return false;
}

static void begin_style(struct workbook *book, xmlTextReaderPtr xml, const char *name)
{
    auto_free char *id = attribute(xml, "numFmtId");
    long number = strtol(id, NULL, 10);
    if (!strcmp(name, "numFmt")) {
        auto_free char *code = attribute(xml, "formatCode");
        json_object_set_new(book->date_formats, id, json_boolean(shows_a_date(code)));
    } else if (book->in_cell_styles) {
        bool built_in = (number >= 14 && number <= 22) || (number >= 45 && number <= 47);
        json_array_append_new(book->date_styles, json_boolean(built_in || json_flag(book->date_formats, id)));
    }
}

static void begin_cell(struct workbook *book, xmlTextReaderPtr xml)
{
    auto_free char *place = attribute(xml, "r");
    auto_free char *type = attribute(xml, "t");
    auto_free char *style = attribute(xml, "s");
    size_t column = 0;
    for (const char *letter = place; isupper((unsigned char)*letter) && column < GRID_COLUMNS; letter++)
        column = column * 26 + (size_t)(*letter - 'A' + 1);
    book->column = column ? column : book->column + 1;
    book->is_date = json_array_get(book->date_styles, strtoul(style, NULL, 10)) == json_true();
    snprintf(book->type, sizeof book->type, "%s", type);
}

static char *cell_text(const struct workbook *book, const char *value)
{
    if (!strcmp(book->type, "s")) {
        const char *shared = json_string_value(json_array_get(book->strings, strtoul(value, NULL, 10)));
        return xstrdup(shared ? shared : "");
    }
    double number = strtod(value, NULL);
    if ((*book->type && strcmp(book->type, "n") != 0) || !isfinite(number))
        return xstrdup(value);
    if (book->is_date && number >= 0 && number < 1e6)
        return grid_time_from_serial(number + (book->from_1904 && number >= 2 ? DAYS_1900_TO_1904 : 0));
    return xformat("%.15g", number);
}

static void end_cell(struct workbook *book)
{
    auto_free char *value = buffer_take(&book->text);
    if (!*value || !book->row || book->row > GRID_ROWS || book->column > GRID_COLUMNS)
        return;
    auto_free char *text = cell_text(book, value);
    book->spent +=
        strlen(text) + 50 * book->column / (json_array_size(json_array_get(book->grid, book->row - 1)) + 1);
    while (json_array_size(book->grid) < book->row)
        json_array_append_new(book->grid, json_array());
    json_t *row = json_array_get(book->grid, book->row - 1);
    while (json_array_size(row) < book->column)
        json_array_append_new(row, json_string(""));
    json_array_set_new(row, book->column - 1, json_string(text));
}

static void begin_element(struct workbook *book, xmlTextReaderPtr xml, const char *name)
{
    if (!strcmp(name, "c")) {
        begin_cell(book, xml);
    } else if (!strcmp(name, "row")) {
        auto_free char *number = attribute(xml, "r");
        book->row = *number ? strtoul(number, NULL, 10) : book->row + 1;
        book->column = 0;
    } else if (!strcmp(name, "numFmt") || !strcmp(name, "xf")) {
        begin_style(book, xml, name);
    } else if (!strcmp(name, "workbookPr")) {
        auto_free char *flag = attribute(xml, "date1904");
        book->from_1904 = *flag == '1' || *flag == 't';
    }
}

/* Excel writes a carriage return in a cell as _x000D_, and a literal "_x" with its underscore as _x005F_. */
static void add_text(struct workbook *book, const char *text)
{
    for (const char *mark; (mark = strstr(text, "_x00"));) {
        bool underscore = !strncmp(mark, "_x005F_", 7), known = underscore || !strncmp(mark, "_x000D_", 7);
        buffer_add(&book->text, text, (size_t)(mark - text) + (underscore || !known));
        text = mark + (known ? 7 : 1);
    }
    buffer_add_text(&book->text, text);
}

static void visit(struct workbook *book, xmlTextReaderPtr xml)
{
    int kind = xmlTextReaderNodeType(xml);
    const char *name = (const char *)xmlTextReaderConstLocalName(xml);
    if (kind != XML_READER_TYPE_ELEMENT && kind != XML_READER_TYPE_END_ELEMENT) {
        if (book->in_text && !book->in_phonetics && xmlTextReaderConstValue(xml))
            add_text(book, (const char *)xmlTextReaderConstValue(xml));
        return;
    }
    bool inside = kind == XML_READER_TYPE_ELEMENT && !xmlTextReaderIsEmptyElement(xml);
    if (kind == XML_READER_TYPE_ELEMENT)
        begin_element(book, xml, name);
    book->in_text = inside && (!strcmp(name, "t") || !strcmp(name, "v"));
    if (!strcmp(name, "rPh")) {
        book->in_phonetics = inside;
    } else if (!strcmp(name, "cellXfs")) {
        book->in_cell_styles = inside;
    } else if (!inside && !strcmp(name, "c") && book->grid) {
        end_cell(book);
    } else if (!inside && !strcmp(name, "si")) {
        auto_free char *text = buffer_take(&book->text);
        json_array_append_new(book->strings, json_string(text));
    }
}

/* libxml2's own messages would quote the file on standard error. */
static void ignore_error(void *context, const char *format, ...)
{
    (void)context;
    (void)format;
}

static bool read_part(struct workbook *book, const json_t *part)
{
    if (!part)
        return true;
    xmlSetGenericErrorFunc(NULL, ignore_error);
    xmlTextReaderPtr xml =
        xmlReaderForMemory(json_string_value(part), (int)json_string_length(part), NULL, NULL,
                           XML_PARSE_NONET | XML_PARSE_NOERROR | XML_PARSE_NOWARNING);
    int status = -1;
    while (xml && (status = xmlTextReaderRead(xml)) == 1 && book->spent < MOST_UNPACKED)
        visit(book, xml);
    xmlFreeTextReader(xml);
    buffer_free(&book->text);
    return status == 0;
}

/* The XML files, by path. NULL if the zip is damaged or holds too much. */
static json_t *unpack(const char *bytes, size_t length)
{
    struct archive *zip = archive_read_new();
    archive_read_support_format_zip(zip);
    json_auto_t *parts = json_object();
    int status = archive_read_open_memory(zip, bytes, length);
    size_t total = 0;
    for (struct archive_entry *entry; !status && !(status = archive_read_next_header(zip, &entry));) {
        const char *path = archive_entry_pathname(entry);
        if (!path || !strstr(path, ".xml"))
            continue;
        auto_buffer struct buffer part = {0};
        char block[16384];
        la_ssize_t size;
        while ((size = archive_read_data(zip, block, sizeof block)) > 0 &&
               (total += (size_t)size) < MOST_UNPACKED)
            buffer_add(&part, block, (size_t)size);
        status = size ? ARCHIVE_FATAL : ARCHIVE_OK;
        json_object_set_new_nocheck(parts, path, json_stringn_nocheck(buffer_text(&part), part.length));
    }
    archive_read_free(zip);
    return status == ARCHIVE_EOF ? json_incref(parts) : NULL;
}

json_t *grids_from_xlsx(const char *bytes, size_t length, const char **why)
{
    json_auto_t *parts = unpack(bytes, length);
    *why = "it is a damaged or overlarge workbook";
    if (parts && !json_object_get(parts, "xl/workbook.xml"))
        *why = "it is a zip file, but no xlsx workbook";
    if (!json_object_get(parts, "xl/workbook.xml"))
        return NULL;

    json_auto_t *strings = json_array(), *formats = json_object(), *styles = json_array(),
                *grids = json_array();
    struct workbook book = {strings, formats, styles};
    bool good = read_part(&book, json_object_get(parts, "xl/workbook.xml")) &&
                read_part(&book, json_object_get(parts, "xl/styles.xml")) &&
                read_part(&book, json_object_get(parts, "xl/sharedStrings.xml"));
    const char *path;
    json_t *part;
    json_object_foreach (parts, path, part) {
        if (!good || strncmp(path, "xl/worksheets/", 14) != 0 || strchr(path + 14, '/'))
            continue;
        json_array_append_new(grids, book.grid = json_array());
        book.row = 0;
        good = read_part(&book, part);
        book.spent += 100 * json_array_size(book.grid);
    }
    return good ? json_incref(grids) : NULL;
}
