#include "formats/sheets/number_format.h"

#include "base/buffer.h"
#include "base/memory.h"
#include "base/text.h"
#include "formats/sheets/grid.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    DAYS_1900_TO_1904 = 1462,
    LONGEST_CODE = 255, /* Excel's own limit */
    MOST_SECTIONS = 4,
};

/* One of the parts between semicolons. `shape` has a byte for each of `text`: a placeholder stands for
 * itself, and whatever is shown as written is a space. */
struct section {
    char text[LONGEST_CODE + 1], shape[LONGEST_CODE + 1];
    size_t length;
    char comparison[3]; /* of a condition such as [<=9999999] */
    double bound;
    bool is_date, is_plain;
    int scale; /* as a power of ten */
};

const char *number_format_built_in(long id)
{
    if ((id >= 14 && id <= 22) || (id >= 27 && id <= 36) || (id >= 45 && id <= 47) ||
        (id >= 50 && id <= 58) || (id >= 71 && id <= 81))
        return "m/d/yy h:mm";
    static const char *const codes[] = {"General", "0", "0.00", "0", "0.00", [9] = "0%", "0.00%"};
    return id >= 0 && id < (long)COUNT(codes) && codes[id] ? codes[id] : "General";
}

static void add(struct section *section, char byte, char shape)
{
    section->text[section->length] = byte;
    section->shape[section->length++] = shape;
}

/* A condition, an elapsed time such as [h], a currency or a color. */
static void read_brackets(struct section *section, const char *inside, size_t length)
{
    size_t signs = strspn(inside, "<>=");
    if (signs && signs <= 2) {
        memcpy(section->comparison, inside, signs);
        section->bound = strtod(inside + signs, NULL);
    }
    section->is_date = section->is_date || (length && strspn(inside, "hmsHMS") == length);
}

/* Returns how much of the code it took. */
static size_t read_token(struct section *section, const char *code)
{
    if (*code == '"' || *code == '[') {
        size_t length = strcspn(code + 1, *code == '"' ? "\"" : "]");
        for (size_t i = 1; *code == '"' && i <= length; i++)
            add(section, code[i], ' ');
        if (*code == '[')
            read_brackets(section, code + 1, length);
        return length + 1 + (code[length + 1] != '\0');
    }
    if (strchr("\\_*", *code)) { /* the last two pad the cell */
        const char *next = code + 1;
        text_next(&next);
        for (const char *byte = code + 1; *code == '\\' && byte < next; byte++)
            add(section, *byte, ' ');
        return (size_t)(next - code);
    }
    if (!strncasecmp(code, "General", 7)) {
        add(section, '@', '@');
        return 7;
    }
    bool after_digit = section->length && strchr("0#?", section->shape[section->length - 1]);
    section->is_date = section->is_date || strchr("dmyhsDMYHS", *code);
    section->is_plain = section->is_plain || (tolower((unsigned char)*code) == 'e' && after_digit) ||
                        (*code == '/' && strchr(section->shape, '?'));
    section->scale += *code == '%' ? 2 : 0;
    if (*code != ',' || !after_digit)
        add(section, *code, (char)(strchr("0#?.@", *code) ? *code : ' '));
    else if (!code[1] || !strchr("0#?", code[1]))
        section->scale -= 3;
    return 1;
}

/* Returns how many there are. */
static size_t read_sections(const char *code, struct section sections[MOST_SECTIONS])
{
    size_t count = 1;
    memset(sections, 0, MOST_SECTIONS * sizeof *sections);
    for (code = strlen(code) > LONGEST_CODE ? "General" : code; *code;) {
        if (*code != ';')
            code += read_token(&sections[count - 1], code);
        else if (count == MOST_SECTIONS)
            break;
        else
            code++, count++;
    }
    return count;
}

static bool meets_condition(const struct section *section, double number)
{
    return strchr(section->comparison, number < section->bound ? '<' : number > section->bound ? '>' : '=');
}

static const struct section *section_for(const struct section *sections, size_t count, double number)
{
    if (!*sections[0].comparison)
        return &sections[number < 0 && count > 1 ? 1 : !(fabs(number) > 0) && count > 2 ? 2 : 0];
    size_t i = 0;
    while (i + 1 < count && *sections[i].comparison && !meets_condition(&sections[i], number))
        i++;
    return &sections[i];
}

static size_t count_digits(const char *shape, size_t length)
{
    size_t count = 0;
    for (size_t i = 0; i < length; i++)
        count += strchr("0#?", shape[i]) != NULL;
    return count;
}

/* The digits fill their places from the right, and the first place takes any that are left over. */
static void add_whole_part(struct buffer *out, const struct section *section, size_t end, const char *digits,
                           size_t length)
{
    size_t places = count_digits(section->shape, end);
    for (size_t i = 0; i < end; i++) {
        if (section->shape[i] == ' ') {
            buffer_add(out, &section->text[i], 1);
            continue;
        }
        size_t taken = length >= places ? length - places + 1 : 0;
        buffer_add(out, taken ? digits : "0", taken ? taken : section->shape[i] == '0');
        digits += taken;
        length -= taken;
        places--;
    }
    buffer_add(out, digits, length);
}

static void add_decimals(struct buffer *out, const struct section *section, size_t point, const char *digits)
{
    for (size_t i = point; i < section->length; i++) {
        bool needed = digits[strspn(digits, "0")] || strchr(section->shape + i, '0');
        if (section->shape[i] == ' ' || section->shape[i] == '.')
            buffer_add(out, &section->text[i], i > point || needed);
        else
            buffer_add(out, digits++, needed);
    }
}

static char *with_digits(const struct section *section, double number, bool signed_)
{
    size_t point = strcspn(section->shape, ".");
    int decimals = (int)count_digits(section->shape + point, section->length - point);
    double shown = fabs(number) * pow(10, section->scale), unit = pow(10, decimals);
    /* A half goes away from zero, where printf would go to the even digit. */
    auto_free char *digits =
        xformat("%.*f", decimals, shown * unit < 1e15 ? round(shown * unit) / unit : shown);
    size_t whole = strcspn(digits, ".");
    if (!isdigit((unsigned char)*digits))
        return xformat("%.15g", number);
    struct buffer out = {0};
    buffer_add_text(&out, signed_ && number < 0 ? "-" : "");
    add_whole_part(&out, section, point, digits, *digits == '0' ? 0 : whole);
    add_decimals(&out, section, point, digits + whole + (decimals > 0));
    return buffer_take(&out);
}

static char *with_value(const struct section *section, const char *value)
{
    struct buffer out = {0};
    bool placed = false;
    for (size_t i = 0; i < section->length; i++) {
        if (section->shape[i] != '@')
            buffer_add(&out, &section->text[i], 1);
        else if (!placed)
            buffer_add_text(&out, value);
        placed = placed || section->shape[i] == '@';
    }
    return buffer_take(&out);
}

char *number_format_show(const char *code, double number, bool from_1904)
{
    struct section sections[MOST_SECTIONS];
    size_t count = read_sections(code, sections);
    const struct section *section = section_for(sections, count, number);
    if (section->is_date && number >= 0 && number < 1e6)
        return grid_time_from_serial(number + (from_1904 && number >= 2 ? DAYS_1900_TO_1904 : 0));
    auto_free char *plain = xformat("%.15g", number);
    if (section->is_date || section->is_plain || !*code)
        return xstrdup(plain);
    if (strchr(section->shape, '@') || !count_digits(section->shape, section->length))
        return with_value(section, plain);
    return with_digits(section, number, section == sections);
}

char *number_format_show_text(const char *code, const char *text)
{
    struct section sections[MOST_SECTIONS];
    if (!strchr(code, '@'))
        return xstrdup(text);
    const struct section *last = &sections[read_sections(code, sections) - 1];
    return strchr(last->shape, '@') ? with_value(last, text) : xstrdup(text);
}
