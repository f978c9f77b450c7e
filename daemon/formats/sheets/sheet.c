#include "formats/sheets/sheet.h"

#include "base/memory.h"

void sheet_begin(struct sheet_writer *writer, const struct sheet_format *format, const json_t *sheet)
{
    *writer = (struct sheet_writer){format};
    format->begin(writer, sheet);
    sheet_add_rows(writer, json_object_get(sheet, "rows"));
}

void sheet_add_rows(struct sheet_writer *writer, const json_t *rows)
{
    for (size_t i = 0; i < json_array_size(rows); i++)
        writer->format->row(writer, json_array_get(rows, i));
}

void sheet_end(struct sheet_writer *writer)
{
    if (writer->format && writer->format->end)
        writer->format->end(writer);
    writer->format = NULL;
}

char *sheet_cell_text(const json_t *cell)
{
    if (json_is_real(cell))
        return xformat("%.15g", json_real_value(cell));
    return json_is_integer(cell) ? json_write(cell)
                                 : xstrdup(json_is_string(cell) ? json_string_value(cell) : "");
}

json_t *sheet_preamble(const json_t *sheet)
{
    json_t *rows = json_array(), *fact;
    if (!json_text(sheet, "title"))
        return rows;
    json_array_append_new(rows, json_pack("[s]", json_text(sheet, "title")));
    size_t i;
    json_array_foreach (json_object_get(sheet, "facts"), i, fact) {
        auto_free char *value = sheet_cell_text(json_array_get(fact, 1));
        json_array_append_new(rows,
                              json_pack("[s++]", json_string_value(json_array_get(fact, 0)), ": ", value));
    }
    json_array_append_new(rows, json_array());
    return rows;
}
