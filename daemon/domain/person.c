#include "domain/person.h"

#include "base/memory.h"
#include "base/text.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    OLDEST = 125
};

/* A bare "m" is no unit: "34 m" is as often a man as a toddler. */
static double years_per(const char *unit)
{
    static const struct {
        double years;
        const char *words[8];
    } units[] = {
        {1, {"y", "yo", "y/o", "yr", "yrs", "year", "years"}},
        {1.0 / 12, {"mo", "mos", "m/o", "mth", "mths", "month", "months"}},
        {7 / 365.25, {"w", "wk", "wks", "week", "weeks"}},
        {1 / 365.25, {"d", "day", "days"}},
    };
    for (size_t i = 0; i < COUNT(units); i++)
        if (text_index(units[i].words, unit) >= 0)
            return units[i].years;
    return 0;
}

static void skip_filler(const char **cursor)
{
    *cursor += strspn(*cursor, " -");
}

static bool take_number(const char **cursor, double *number)
{
    if (!isdigit((unsigned char)**cursor))
        return false;
    size_t length = strspn(*cursor, "0123456789.,");
    auto_free char *digits = xstrndup(*cursor, length);
    char *comma = strchr(digits, ','), *end;
    if (comma)
        *comma = '.';
    *number = strtod(digits, &end);
    *cursor += length;
    return !*end;
}

/* One number, or several with ever smaller units, and perhaps "old". */
static bool parse_span(const char *text, double *years)
{
    double number, previous = 2;
    *years = 0;
    do {
        if (!take_number(&text, &number))
            return false;
        if (!*text && previous > 1) {
            *years = number;
            return true;
        }
        skip_filler(&text);
        auto_free char *word = xstrndup(text, strcspn(text, " -.,0123456789"));
        double unit = years_per(word);
        if (unit <= 0 || unit >= previous)
            return false;
        *years += number * unit;
        previous = unit;
        text += strlen(word);
        text += strspn(text, ".,");
        skip_filler(&text);
    } while (*text && strcasecmp(text, "old") != 0);
    return true;
}

static bool parse_decade(const char *text, double *years)
{
    static const char *const endings[] = {"s", "'s", "’s", NULL};
    double decade;
    if (!take_number(&text, &decade) || text_index(endings, text) < 0 || decade < 20 || fmod(decade, 10) > 0)
        return false;
    *years = decade + 5;
    return true;
}

bool age_parse(const char *text, int pediatric_under, struct age *age)
{
    static const char *const adults[] = {"adult", "elderly", "senior", "geriatric", NULL};
    static const char *const children[] = {"peds",    "ped",    "pedi", "pediatric", "paediatric", "child",
                                           "toddler", "infant", "baby", "newborn",   "neonate",    NULL};
    auto_free char *plain = text_plain(text);
    auto_free char *line = text_one_line(plain);
    *age = (struct age){.pediatric = text_index(children, line) >= 0};
    if (age->pediatric || text_index(adults, line) >= 0)
        return true;

    const char *number = line + strspn(line, "~ ");
    double years;
    if ((!parse_decade(number, &years) && !parse_span(number, &years)) || years > OLDEST)
        return false;
    *age = (struct age){true, round(years * 1000) / 1000, years < pediatric_under};
    return true;
}

const char *sex_parse(const char *text)
{
    static const char *const words[][6] = {
        {"f", "female", "woman", "girl"},
        {"m", "male", "man", "boy"},
        {"x", "other", "nonbinary", "non-binary", "intersex"},
    };
    auto_free char *key = text_key(text);
    for (size_t i = 0; i < COUNT(words); i++)
        if (text_index(words[i], key) >= 0)
            return words[i][0];
    return NULL;
}
