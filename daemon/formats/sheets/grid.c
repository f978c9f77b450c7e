/* A spreadsheet's ways of naming cells and counting days. */
#include "formats/sheets/grid.h"

#include "base/clock.h"
#include "base/memory.h"

#include <ctype.h>
#include <math.h>

enum {
    DAYS_1900_TO_1970 = 25569
};

void grid_mark(json_t *sheet, enum grid_mark mark, int row, int column)
{
    auto_free char *place = xformat("%d %d", row, column);
    json_t *marks = json_child(sheet, "marks");
    json_object_set_new(marks, place, json_integer(json_int(marks, place) | mark));
}

bool grid_is_marked(const json_t *sheet, enum grid_mark mark, int row, int column)
{
    const json_t *marks = json_object_get(sheet, "marks");
    auto_free char *place = marks ? xformat("%d %d", row, column) : NULL;
    return marks && json_int(marks, place) & mark;
}

const char *grid_cell(const json_t *grid, size_t row, size_t column)
{
    const char *text = json_string_value(json_array_get(json_array_get(grid, row), column));
    return text ? text : "";
}

int grid_take_column(const char **cursor)
{
    int number = 0;
    for (; isalpha((unsigned char)**cursor); (*cursor)++)
        number = number > GRID_COLUMNS ? number : number * 26 + toupper((unsigned char)**cursor) - 'A' + 1;
    return number > GRID_COLUMNS ? GRID_COLUMNS : number - 1;
}

char *grid_column_letters(size_t column)
{
    int last = 'A' + (int)(column % 26);
    return column < 26 ? xformat("%c", last) : xformat("%c%c", 'A' + (int)(column / 26) - 1, last);
}

char *grid_time_from_serial(double days)
{
    int64_t time = llround((days - DAYS_1900_TO_1970) * ((double)DAY / SECOND)) * SECOND;
    struct time_text utc = clock_format(time);
    if (days < 2)
        return xformat("%.8s", utc.text + 11);
    return time % DAY ? xformat("%.10s %.8s", utc.text, utc.text + 11) : xformat("%.10s", utc.text);
}
