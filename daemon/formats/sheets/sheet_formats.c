/* The list of the formats, apart from sheet.c, which each of them calls. */
#include "formats/sheets/sheet.h"

#include "base/memory.h"

#include <string.h>

const struct sheet_format *sheet_format_named(const char *name)
{
    static const struct sheet_format *const formats[] = {&SHEET_CSV, &SHEET_XLSX, &SHEET_HTML};
    for (size_t i = 0; name && i < COUNT(formats); i++)
        if (!strcmp(formats[i]->name, name))
            return formats[i];
    return NULL;
}
