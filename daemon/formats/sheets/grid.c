/* A spreadsheet's ways of naming columns and counting days. */
#include "formats/sheets/grid.h"

#include "base/clock.h"
#include "base/memory.h"

#include <math.h>

enum {
    DAYS_1900_TO_1970 = 25569
};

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
