/* How long crews have waited. */
#include "base/memory.h"
#include "show.h"

static char *cell_minutes(const json_t *row, const char *member)
{
    const json_t *minutes = json_object_get(row, member);
    return json_is_number(minutes) ? xformat("%.1f", json_number_value(minutes)) : xstrdup("no data");
}

static char *cell_percent(const json_t *row, const char *member)
{
    const json_t *share = json_object_get(row, member);
    return json_is_number(share) ? xformat("%.1f%%", 100 * json_number_value(share)) : xstrdup("no data");
}

static char *cell_unit(const json_t *row, const char *member)
{
    return json_text(row, member) ? cell_text(row, member) : xstrdup("No unit");
}

static void show_part(const json_t *rows, struct column heading)
{
    if (json_array_size(rows))
        putchar('\n');
    table_print(rows,
                COLUMNS(heading, {"HANDED OVER", "count"}, {"MEDIAN", "median_minutes", cell_minutes},
                        {"P90", "p90_minutes", cell_minutes}, {"WITHIN", "share_within", cell_percent},
                        {"NEVER HANDED OVER", "not_handed_over"}),
                NULL);
}

static void show_offload(const json_t *offload)
{
    table_print_sheet(offload, COLUMNS({"Handed over", "count"}, {"Never handed over", "not_handed_over"},
                                       {"Median, min", "median_minutes", cell_minutes},
                                       {"P90, min", "p90_minutes", cell_minutes},
                                       {"Standard, min", "standard_minutes"},
                                       {"Within it", "share_within", cell_percent}));
    show_part(json_object_get(offload, "by_day"), (struct column){"DAY", "day"});
    show_part(json_object_get(offload, "by_unit"), (struct column){"UNIT", "unit", cell_unit});
}

const struct command offload_commands[] = {
    {"offload", "Show how long crews waited, by day and by unit.", "GET", "/v1/history/offload",
     ARGUMENTS({"--from", "from", TIME, "a time or a date"},
               {"--to", "to", TIME, "a time, or a date, which is included"}, FILE_OPTIONS("csv or xlsx"),
               DRILL_OPTION),
     show_offload, .run = command_list_or_export},
    {0},
};
