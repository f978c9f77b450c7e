#include "formats/paper/log_reading.h"

#include "base/memory.h"
#include "base/text.h"

#include <stdlib.h>

/* A keyboard for Chinese or Japanese types these in full width. Other cells are kept as they were typed. */
static bool holds_numbers(enum meaning meaning)
{
    return (meaning >= COLUMN_NUMBER && meaning <= COLUMN_ETA) || meaning == COLUMN_TAG ||
           meaning == COLUMN_COLOUR || meaning == COLUMN_HOSPITAL_COLOUR || meaning == COLUMN_GCS ||
           meaning == COLUMN_BIRTH_DATE;
}

char *paper_cell(const struct log_reading *reading, size_t row, int column)
{
    const char *text = json_string_value(json_array_get(json_array_get(reading->grid, row), (size_t)column));
    if (!text)
        return xstrdup("");
    auto_free char *plain =
        row < reading->headings || holds_numbers(reading->meanings[column]) ? text_plain(text) : NULL;
    return text_trim(plain ? plain : text);
}

char *paper_cell_or_ditto(const struct log_reading *reading, size_t row, int column)
{
    static const char *const dittos[] = {"\"", "''", "”", "〃", "ditto", "same", NULL};
    char *text = paper_cell(reading, row, column);
    for (int climbed = 0; column != reading->column_of[COLUMN_TAG] && climbed < 100 &&
                          row > reading->headings + 1 && text_index(dittos, text) >= 0;
         climbed++) {
        free(text);
        text = paper_cell(reading, --row, column);
    }
    return text;
}
