/* A workbook's sheets as grids, by ECMA-376 part 1, chapter 18. */
#include "base/buffer.h"
#include "base/memory.h"
#include "base/text.h"
#include "formats/sheets/grid.h"
#include "formats/sheets/number_format.h"
#include "formats/sheets/xlsx_package.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    MOST_SHEETS = 250,
    COST_OF_A_CELL = 50, /* roughly, in bytes beside its text */
};

struct workbook {
    json_t *sheets;
    json_t *strings;
    json_t *formats;      /* by id: the codes of the workbook's own */
    json_t *struck_fonts; /* by place */
    json_t *styles;       /* by place: {code, struck} */
    char list[16];        /* the child of the part's root that is being read */
    bool from_1904;
    size_t spent;

    json_t *sheet, *grid; /* being read */
    long row;             /* this and the column count from 1 */
    int column;
    char type[12];
    const json_t *style;
    struct buffer text;
    bool in_text, in_phonetics, has_formula;
};

static void add_sheet(struct workbook *book, xmlTextReaderPtr xml)
{
    auto_free char *name = xml_attribute(xml, "name");
    auto_free char *state = xml_attribute(xml, "state");
    auto_free char *id = xml_attribute(xml, "id");
    json_array_append_new(book->sheets, json_pack("{ss sb ss s[]}", "name", name, "hidden",
                                                  strcasestr(state, "hidden") != NULL, "id", id, "grid"));
    book->spent += json_array_size(book->sheets) > MOST_SHEETS ? MOST_UNPACKED : 0;
}

/* The same names also stand in lists that no cell uses, such as those of conditional formats. */
static void begin_in_styles(struct workbook *book, xmlTextReaderPtr xml, const char *name)
{
    auto_free char *id = xformat("%ld", xml_number(xml, "numFmtId"));
    if (!strcmp(book->list, "numFmts") && !strcmp(name, "numFmt")) {
        auto_free char *code = xml_attribute(xml, "formatCode");
        json_set_text(book->formats, id, code);
    } else if (!strcmp(book->list, "fonts") && !strcmp(name, "font")) {
        json_array_append_new(book->struck_fonts, json_false());
    } else if (!strcmp(book->list, "fonts") && !strcmp(name, "strike")) {
        json_array_set_new(book->struck_fonts, json_array_size(book->struck_fonts) - 1,
                           json_boolean(xml_flag(xml, "val", true)));
    } else if (!strcmp(book->list, "cellXfs") && !strcmp(name, "xf")) {
        json_t *code = json_incref(json_object_get(book->formats, id));
        json_array_append_new(
            book->styles,
            json_pack("{so sO?}", "code",
                      code ? code : json_string(number_format_built_in(strtol(id, NULL, 10))), "struck",
                      json_array_get(book->struck_fonts, (size_t)xml_number(xml, "fontId"))));
        book->spent += 10 * (size_t)COST_OF_A_CELL;
    }
}

static void begin_cell(struct workbook *book, xmlTextReaderPtr xml)
{
    auto_free char *place = xml_attribute(xml, "r");
    auto_free char *type = xml_attribute(xml, "t");
    int column = grid_take_column(&(const char *){place});
    book->column = column >= 0 ? column + 1 : book->column + 1;
    book->style = json_array_get(book->styles, (size_t)xml_number(xml, "s"));
    book->has_formula = false;
    snprintf(book->type, sizeof book->type, "%s", *type ? type : "n");
    buffer_free(&book->text);
}

/* 2026-03-07T14:02:00. A spreadsheet knows no time zone, and gives a time alone the date of its day 0. */
static char *from_iso(const char *value)
{
    const char *time = strchr(value, 'T');
    if (!time)
        return xstrndup(value, strcspn(value, "Z"));
    int date_length = (int)(time++ - value), time_length = (int)strcspn(time, ".Z");
    if (!date_length || !strncmp(value, "1899-12-3", 9) || !strncmp(value, "1904-01-01", 10))
        return xstrndup(time, (size_t)time_length);
    return strspn(time, "0:") >= (size_t)time_length
               ? xstrndup(value, (size_t)date_length)
               : xformat("%.*s %.*s", date_length, value, time_length, time);
}

/* NULL if it points to a string that the workbook lacks. */
static char *cell_text(const struct workbook *book, const char *value)
{
    const char *code = json_text(book->style, "code") ? json_text(book->style, "code") : "";
    if (!strcmp(book->type, "s")) {
        const char *shared = json_string_value(json_array_get(book->strings, strtoul(value, NULL, 10)));
        return !shared ? NULL : *shared ? number_format_show_text(code, shared) : xstrdup("");
    }
    if (!strcmp(book->type, "b"))
        return xstrdup(strchr("1tT", *value) ? "TRUE" : "FALSE");
    if (!strcmp(book->type, "d"))
        return from_iso(value);
    char *end;
    double number = strtod(value, &end);
    if (!strcmp(book->type, "n") && end > value && !end[strspn(end, " \r\n\t")] && isfinite(number))
        return number_format_show(code, number, book->from_1904);
    return number_format_show_text(code, value);
}

/* Places count from 0. */
static void put_cell(struct workbook *book, size_t row, size_t column, const char *text)
{
    for (; json_array_size(book->grid) <= row; book->spent += 2 * (size_t)COST_OF_A_CELL)
        json_array_append_new(book->grid, json_array());
    json_t *cells = json_array_get(book->grid, row);
    for (; json_array_size(cells) <= column; book->spent += COST_OF_A_CELL)
        json_array_append_new(cells, json_string(""));
    json_array_set_new(cells, column, json_string(text));
    book->spent += strlen(text) + 1;
}

static void end_cell(struct workbook *book)
{
    auto_free char *value = buffer_take(&book->text);
    if (book->row < 1 || book->column > GRID_COLUMNS)
        return;
    /* A full grid tells its reader that there may be more. */
    int row = book->row > GRID_ROWS ? GRID_ROWS - 1 : (int)book->row - 1, column = book->column - 1;
    if (!*value && book->has_formula && strcmp(book->type, "str") != 0) {
        put_cell(book, (size_t)row, (size_t)column, "");
        grid_mark(book->sheet, GRID_UNCOMPUTED, row, column);
    }
    if (!*value)
        return;
    auto_free char *text = cell_text(book, value);
    book->spent += text ? 0 : MOST_UNPACKED;
    put_cell(book, (size_t)row, (size_t)column, text ? text : "");
    if (json_flag(book->style, "struck"))
        grid_mark(book->sheet, GRID_STRUCK, row, column);
}

/* A merged cell shows its first cell's text beside each of its rows, and hides whatever the others hold. */
static void merge_cells(struct workbook *book, xmlTextReaderPtr xml)
{
    auto_free char *range = xml_attribute(xml, "ref");
    const char *first = range, *last = strchr(range, ':');
    if (!last)
        return;
    last++;
    int left = grid_take_column(&first), right = grid_take_column(&last);
    long top = strtol(first, NULL, 10), bottom = strtol(last, NULL, 10);
    if (left < 0 || left >= GRID_COLUMNS || top < 1)
        return;
    auto_free char *text = xstrdup(grid_cell(book->grid, (size_t)top - 1, (size_t)left));
    for (long row = top - 1;
         row < bottom && row < (long)json_array_size(book->grid) && book->spent < MOST_UNPACKED; row++) {
        for (int column = left; column <= right; column++, book->spent++)
            if (*grid_cell(book->grid, (size_t)row, (size_t)column))
                put_cell(book, (size_t)row, (size_t)column, "");
        put_cell(book, (size_t)row, (size_t)left, text);
        if (row >= top)
            grid_mark(book->sheet, GRID_MERGED, (int)row, left);
        book->spent += 2 * (size_t)COST_OF_A_CELL;
    }
}

static void hide_columns(struct workbook *book, xmlTextReaderPtr xml)
{
    long last = xml_number(xml, "max");
    for (long column = xml_number(xml, "min"); column > 0 && column <= last && column <= GRID_COLUMNS;
         column++, book->spent += COST_OF_A_CELL)
        grid_mark(book->sheet, GRID_HIDDEN, -1, (int)column - 1);
}

static void begin_in_sheet(struct workbook *book, xmlTextReaderPtr xml, const char *name)
{
    if (!strcmp(name, "c")) {
        begin_cell(book, xml);
    } else if (!strcmp(name, "f")) {
        book->has_formula = true;
    } else if (!strcmp(name, "is")) {
        buffer_free(&book->text);
    } else if (!strcmp(name, "row")) {
        long number = xml_number(xml, "r");
        book->row = number ? number : book->row + (book->row <= GRID_ROWS);
        book->column = 0;
        if (book->row > 0 && book->row <= GRID_ROWS && xml_flag(xml, "hidden", false))
            grid_mark(book->sheet, GRID_HIDDEN, (int)book->row - 1, -1);
    } else if (!strcmp(name, "col") && xml_flag(xml, "hidden", false)) {
        hide_columns(book, xml);
    } else if (!strcmp(name, "mergeCell")) {
        merge_cells(book, xml);
    }
}

static void begin_element(struct workbook *book, xmlTextReaderPtr xml, const char *name)
{
    if (xmlTextReaderDepth(xml) == 1)
        snprintf(book->list, sizeof book->list, "%s", name);
    if (book->sheet)
        begin_in_sheet(book, xml, name);
    else if (!strcmp(name, "workbookPr"))
        book->from_1904 = xml_flag(xml, "date1904", book->from_1904);
    else if (!strcmp(name, "sheet") && !strcmp(book->list, "sheets"))
        add_sheet(book, xml);
    else
        begin_in_styles(book, xml, name);
}

/* The UTF-16 unit that _x000D_ stands for, or -1. */
static int32_t escaped_unit(const char *text)
{
    bool whole = !strncmp(text, "_x", 2) && strspn(text + 2, "0123456789abcdefABCDEF") == 4 && text[6] == '_';
    return whole ? (int32_t)strtol(text + 2, NULL, 16) : -1;
}

static void add_text(struct workbook *book, const char *text)
{
    for (const char *mark; (mark = strstr(text, "_x"));) {
        int32_t unit = escaped_unit(mark);
        buffer_add(&book->text, text, (size_t)(mark - text) + (unit < 0));
        text = mark + (unit < 0 ? 1 : 7);
        int32_t low = unit >> 10 == 0xD800 >> 10 ? escaped_unit(text) : -1;
        if (low >= 0xDC00 && low <= 0xDFFF) {
            unit = 0x10000 + ((unit & 0x3FF) << 10) + (low & 0x3FF);
            text += 7;
        }
        if (unit > 0 && unit != '\r')
            text_add_character(&book->text, unit >= 0xD800 && unit <= 0xDFFF ? 0xFFFD : unit);
    }
    buffer_add_text(&book->text, text);
}

static bool visit(void *context, xmlTextReaderPtr xml, const char *name)
{
    struct workbook *book = context;
    int kind = xmlTextReaderNodeType(xml);
    if (kind != XML_READER_TYPE_ELEMENT && kind != XML_READER_TYPE_END_ELEMENT) {
        if (book->in_text && !book->in_phonetics && kind != XML_READER_TYPE_COMMENT &&
            xmlTextReaderConstValue(xml))
            add_text(book, (const char *)xmlTextReaderConstValue(xml));
        return true;
    }
    bool inside = kind == XML_READER_TYPE_ELEMENT && !xmlTextReaderIsEmptyElement(xml);
    if (kind == XML_READER_TYPE_ELEMENT)
        begin_element(book, xml, name);
    book->in_text = inside && (!strcmp(name, "t") || !strcmp(name, "v"));
    if (!strcmp(name, "rPh")) {
        book->in_phonetics = inside;
    } else if (!inside && !strcmp(name, "c") && book->sheet) {
        end_cell(book);
    } else if (!inside && !strcmp(name, "si")) {
        auto_free char *text = buffer_take(&book->text);
        json_array_append_new(book->strings, json_string(text));
        book->spent += COST_OF_A_CELL;
    }
    return book->spent < MOST_UNPACKED;
}

static bool read_part(struct workbook *book, const json_t *part)
{
    book->spent += json_string_length(part) / 4; /* several sheets may name one part */
    bool good = package_walk(part, visit, book);
    buffer_free(&book->text);
    return good;
}

static bool read_sheets(struct workbook *book, const json_t *parts, json_t *related)
{
    for (size_t i = 0; i < json_array_size(book->sheets); i++) {
        book->sheet = json_array_get(book->sheets, i);
        book->grid = json_object_get(book->sheet, "grid");
        book->row = 0;
        const char *path = json_text(json_object_get(related, json_text(book->sheet, "id")), "path");
        auto_free char *usual = xformat("xl/worksheets/sheet%zu.xml", i + 1);
        const json_t *part = package_part(parts, path ? path : usual);
        if ((path && !part) || !read_part(book, part))
            return false;
    }
    return true;
}

static const char *why_no_workbook(const json_t *parts)
{
    const char *type = json_string_value(package_part(parts, "mimetype"));
    if (type && strstr(type, "opendocument.spreadsheet"))
        return "it is an OpenDocument spreadsheet (.ods); in LibreOffice, choose File, Save As, and then "
               "Excel "
               "(.xlsx) or Text CSV";
    if (package_part(parts, "xl/workbook.bin"))
        return "it is a binary workbook (.xlsb); in Excel, choose File, Save As, and then Excel Workbook "
               "(.xlsx)";
    if (package_part(parts, "Index/Document.iwa"))
        return "it is a file of Apple Numbers; there, choose File, Export To, and then Excel";
    return "it is a zip file, but no xlsx workbook";
}

json_t *sheets_from_xlsx(const char *bytes, size_t length, const char **why)
{
    *why = "it is a damaged or overlarge workbook";
    json_auto_t *parts = package_unpack(bytes, length);
    if (!parts)
        return NULL;
    json_auto_t *top = package_relationships(parts, "");
    const char *path = package_related(top, "officeDocument", "xl/workbook.xml");
    json_auto_t *related = package_relationships(parts, path), *sheets = json_array(),
                *strings = json_array(), *formats = json_object(), *fonts = json_array(),
                *styles = json_array();
    struct workbook book = {sheets, strings, formats, fonts, styles};
    const json_t *root = package_part(parts, path);
    if (json_string_length(root) && !read_part(&book, root))
        return NULL;
    if (!json_array_size(sheets)) {
        *why = why_no_workbook(parts);
        return NULL;
    }
    bool good =
        read_part(&book, package_part(parts, package_related(related, "styles", "xl/styles.xml"))) &&
        read_part(&book,
                  package_part(parts, package_related(related, "sharedStrings", "xl/sharedStrings.xml"))) &&
        read_sheets(&book, parts, related);
    return good ? json_incref(sheets) : NULL;
}
