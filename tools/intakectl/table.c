#include "table.h"

#include "base/clock.h"
#include "base/memory.h"
#include "base/text.h"
#include "domain/colour.h"
#include "lookup.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    WIDEST_CELL = 40 /* in all but the last column */
};

static const json_t *value_at(const json_t *row, const char *member)
{
    for (size_t length; *member; member += length + (member[length] == '.')) {
        length = strcspn(member, ".");
        row = json_object_getn(row, member, length);
    }
    return row;
}

static char *text_of_string(const char *text)
{
    int64_t time;
    if (strlen(text) != 24 || text[23] != 'Z' || !clock_parse(text, 0, &time))
        return text_one_line(text);
    bool today = !strcmp(clock_format_local(time, "%F").text, clock_format_local(clock_now(), "%F").text);
    return xstrdup(clock_format_local(time, today ? "%H:%M" : "%F %H:%M").text);
}

static char *text_of(const json_t *value);

static void add_member(struct buffer *text, const char *name, const json_t *value)
{
    auto_free char *label = text_one_line(name);
    auto_free char *item = text_of(value);
    auto_free char *pair = xformat("%s %s", label, item);
    if (*item)
        buffer_join(text, ", ", pair);
}

/* Colours come in the order in which people say them, so that 10/4/6 is not read as 10/6/4. */
static void add_members(struct buffer *text, const json_t *object)
{
    json_auto_t *rest = json_copy((json_t *)object);
    for (enum colour colour = RED; colour < COLOURS; colour++) {
        add_member(text, colour_name(colour), json_object_get(rest, colour_name(colour)));
        json_object_del(rest, colour_name(colour));
    }
    const char *name;
    json_t *member;
    json_object_foreach (rest, name, member)
        add_member(text, name, member);
}

static char *text_of(const json_t *value)
{
    if (json_is_string(value))
        return text_of_string(json_string_value(value));
    if (json_is_number(value))
        return json_write(value);
    struct buffer text = {0};
    if (json_is_true(value))
        buffer_add_text(&text, "yes");
    for (size_t i = 0; i < json_array_size(value); i++) {
        auto_free char *item = text_of(json_array_get(value, i));
        buffer_join(&text, ", ", item);
    }
    if (json_is_object(value))
        add_members(&text, value);
    return buffer_take(&text);
}

char *cell_text(const json_t *row, const char *member)
{
    return text_of(value_at(row, member));
}

char *cell_id(const json_t *row, const char *member)
{
    const json_t *value = value_at(row, member);
    struct buffer text = {0};
    for (size_t i = 0; i < (json_is_array(value) ? json_array_size(value) : 1); i++) {
        auto_free char *id = text_of(json_is_array(value) ? json_array_get(value, i) : value);
        buffer_format(&text, "%s%.*s", i ? ", " : "", SHORT_ID, id);
    }
    return buffer_take(&text);
}

char *cell_colour(const json_t *row, const char *member)
{
    return cell_text(row, member);
}

static char *cell_of(const json_t *row, const struct column *column)
{
    return (column->format ? column->format : cell_text)(row, column->member);
}

static void print_cell(const char *text, const struct column *column)
{
    static const char *const inks[COLOURS] = {"1;31", "1;33", "1;32", "1;90", "7", "0"};
    enum colour colour;
    if (column->format == cell_colour && isatty(STDOUT_FILENO) && !getenv("NO_COLOR") &&
        colour_parse(text, &colour))
        printf("\033[%sm%s\033[0m", inks[colour], text);
    else
        fputs(text, stdout);
}

static char *shortened(char *text)
{
    if (text_width(text) <= WIDEST_CELL)
        return text;
    auto_free char *whole = text;
    struct buffer cut = {0};
    for (const char *cursor = whole; text_width(buffer_text(&cut)) < WIDEST_CELL - 2;)
        text_add_character(&cut, text_next(&cursor));
    buffer_add_text(&cut, "…");
    return buffer_take(&cut);
}

static void print_row(char **cells, const struct column *columns, const size_t *widths)
{
    size_t gap = 0;
    for (size_t i = 0; columns[i].title; i++) {
        if (widths[i] && *cells[i]) {
            printf("%*s", (int)gap, "");
            print_cell(cells[i], &columns[i]);
            gap = 0;
        }
        gap += widths[i] ? widths[i] - text_width(cells[i]) + 2 : 0;
        free(cells[i]);
    }
    putchar('\n');
}

void table_print(const json_t *rows, const struct column *columns, const char *if_none)
{
    if (!json_array_size(rows)) {
        if (if_none)
            puts(if_none);
        return;
    }
    size_t count = 0, lines = json_array_size(rows) + 1;
    while (columns[count].title)
        count++;
    auto_free char **cells = xalloc(lines * count * sizeof *cells);
    auto_free size_t *widths = xalloc(count * sizeof *widths);
    for (size_t i = 0; i < count; i++) {
        for (size_t line = 1; line < lines; line++) {
            char *cell = cell_of(json_array_get(rows, line - 1), &columns[i]);
            cells[line * count + i] = cell = i + 1 < count ? shortened(cell) : cell;
            widths[i] = text_width(cell) > widths[i] ? text_width(cell) : widths[i];
        }
        cells[i] = xstrdup(columns[i].title);
        if (widths[i] && widths[i] < strlen(cells[i]))
            widths[i] = strlen(cells[i]);
    }
    for (size_t line = 0; line < lines; line++)
        print_row(cells + line * count, columns, widths);
}

void table_print_items(const json_t *answer, const char *list, const struct column *columns)
{
    json_auto_t *one = json_pack("[O]", answer);
    auto_free char *none = xformat("No %s.", list);
    table_print(json_object_get(answer, list) ? json_object_get(answer, list) : one, columns, none);
}

void table_print_sheet(const json_t *object, const struct column *columns)
{
    for (; columns->title; columns++) {
        auto_free char *cell = cell_of(object, columns);
        if (!*cell)
            continue;
        printf("%-18s", columns->title);
        print_cell(cell, columns);
        putchar('\n');
    }
}

void print_line(const json_t *object, const char *pattern)
{
    while (*pattern) {
        if (*pattern != '{') {
            putchar(*pattern++);
            continue;
        }
        auto_free char *member = xstrndup(pattern + 1, strcspn(pattern + 1, "}"));
        auto_free char *cell = cell_text(object, member);
        fputs(cell, stdout);
        pattern += strlen(member) + 2;
    }
    putchar('\n');
}

char *cell_dated(const json_t *row, const char *member)
{
    return xstrdup(json_text(row, member) ? clock_format_local(json_time(row, member), "%F %H:%M").text : "");
}

void table_print_part(const json_t *object, const char *list, const char *title, const struct column *columns)
{
    if (json_array_size(json_object_get(object, list)))
        printf("\n%s\n", title);
    table_print(json_object_get(object, list), columns, NULL);
}
