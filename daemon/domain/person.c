#include "domain/person.h"

#include "base/memory.h"
#include "base/text.h"
#include "domain/age_words.h"

#include <math.h>
#include <string.h>

#define WORDS(...) ((const char *const[]){__VA_ARGS__, NULL})
#define MONTH (1.0 / 12)
#define ONE_DAY (1 / 365.25)

enum {
    OLDEST = 125,
    WIDEST_RANGE = 20, /* years; the middle of a wider one says nothing */
};

/* The ages that the words allow, in years. */
struct span {
    double low, high;
    double likeliest; /* NAN if they give none */
};

struct reader {
    const struct age_word *word; /* the next */
    int pediatric_under;
    const char *sex;
};

static bool take(struct reader *reader, const char *const *choices)
{
    bool found = text_index(choices, reader->word->text) >= 0;
    reader->word += found;
    return found;
}

/* Words that change nothing: "approx 45 years of age?" is 45. */
static void skip_hedges(struct reader *reader)
{
    while (take(reader, WORDS("~", "?", ",", "about", "abt", "approx", "approximately", "appx", "apx",
                              "around", "ca", "circa", "est", "estimated", "maybe", "roughly", "ish", "age",
                              "aged", "of", "in", "his", "her", "their")))
        ;
}

static bool take_sex(struct reader *reader)
{
    const char *sex = sex_parse(reader->word->text);
    if (!sex || *sex == 'x' || (reader->sex && *reader->sex != *sex))
        return false;
    reader->sex = sex;
    reader->word++;
    return true;
}

/* In years, or 0 if none follows. A bare "m" is months only after years: "34 m" is as often a man. */
static double take_unit(struct reader *reader, bool after_years)
{
    static const struct {
        double years;
        const char *words[10];
    } units[] = {
        {1, {"y", "yo", "yoa", "yr", "yrs", "year", "years", "ano", "anos"}},
        {MONTH, {"mo", "mos", "mon", "mth", "mths", "month", "months", "mes", "meses"}},
        {7 * ONE_DAY, {"w", "wo", "wk", "wks", "week", "weeks", "semanas"}},
        {ONE_DAY, {"d", "do", "day", "days", "dias"}},
        {ONE_DAY / 24, {"h", "hr", "hrs", "hour", "hours"}},
        {ONE_DAY / 24 / 60, {"min", "mins", "minute", "minutes"}},
    };
    struct reader ahead = *reader;
    take(&ahead, WORDS("-"));
    double unit = 0;
    for (size_t i = 0; unit <= 0 && i < COUNT(units); i++)
        unit = take(&ahead, units[i].words) ? units[i].years : 0;
    if (unit <= 0 && !take(&ahead, WORDS("m")))
        return 0;
    struct reader old = ahead;
    take(&old, WORDS("/", "-"));
    bool says_old = take(&old, WORDS("o", "old"));
    if (unit <= 0 && !says_old && !after_years)
        return 0;
    *reader = says_old ? old : ahead;
    return unit > 0 ? unit : MONTH;
}

/* One number, or several with ever smaller units. `unit` is the first one's, or 0. */
static bool take_amount(struct reader *reader, double *number, double *unit)
{
    if (!reader->word->is_number)
        return false;
    bool padded = reader->word->text[0] == '0' && reader->word->number >= 1;
    *number = reader->word++->number;
    *unit = take_unit(reader, false);
    if (*unit > 0 && *unit < ONE_DAY && (padded || *number > 240)) /* "0130 hrs" is a time of day */
        return false;
    for (double previous = *unit; previous > 0;) {
        struct reader ahead = *reader;
        take(&ahead, WORDS("-", ",", "and"));
        if (!ahead.word->is_number)
            break;
        double more = ahead.word++->number, smaller = take_unit(&ahead, previous >= 1);
        if (smaller <= 0 || smaller >= previous || more * smaller >= previous)
            break;
        *number += more * smaller / *unit;
        previous = smaller;
        *reader = ahead;
    }
    return true;
}

static double in_years(double number, double unit)
{
    return unit > 0 ? number * unit : number;
}

/* "40s", "mid-40s", "late forties" */
static bool take_decade(struct reader *reader, struct span *span)
{
    static const char *const decades[] = {"twenties",  "thirties", "forties",  "fifties", "sixties",
                                          "seventies", "eighties", "nineties", NULL};
    struct reader ahead = *reader;
    int part = text_index(WORDS("early", "mid", "late"), ahead.word->text);
    if (part >= 0) {
        ahead.word++;
        take(&ahead, WORDS("-"));
    }
    bool is_number = ahead.word->is_number;
    double decade = is_number ? ahead.word->number : (text_index(decades, ahead.word->text) + 2) * 10;
    if (decade < 20 || fmod(decade, 10) > 0)
        return false;
    ahead.word++;
    if (is_number && !take(&ahead, WORDS("s")))
        return false;
    *span = (struct span){decade, decade + 9, decade + (part < 0 ? 5 : 2 + 3 * part)};
    *reader = ahead;
    return true;
}

static bool take_range_sign(struct reader *reader)
{
    struct reader ahead = *reader;
    struct span decade;
    if (!take(&ahead, WORDS("-", "to", "or", "~")))
        return false;
    bool goes_on = ahead.word->is_number || take_decade(&(struct reader){ahead.word}, &decade);
    if (goes_on)
        *reader = ahead;
    return goes_on;
}

static bool set_range(struct span *span, double low, double high)
{
    *span = (struct span){low, high, high - low <= WIDEST_RANGE ? (low + high) / 2 : NAN};
    return low < high;
}

/* "34", "6-9 mo", "18 mo to 2 y", "20s-30s", "under 5", "65+" */
static bool take_span(struct reader *reader, struct span *span)
{
    struct span second;
    double number, unit, other, other_unit;
    if (take_decade(reader, span)) {
        if (!take_range_sign(reader))
            return true;
        bool ascends = take_decade(reader, &second) && second.low > span->low;
        return ascends && set_range(span, span->low, second.low + 10);
    }
    bool under = take(reader, WORDS("<", "under")), over = !under && take(reader, WORDS(">", "over"));
    bool padded = reader->word->text[0] == '0' && reader->word->number >= 1;
    if (!take_amount(reader, &number, &unit))
        return false;
    if (!under && unit <= 0 && take(reader, WORDS("+"))) {
        over = true;
        unit = take_unit(reader, false);
    }
    double years = in_years(number, unit);
    *span = under  ? (struct span){0, nextafter(years, -1), NAN}
            : over ? (struct span){years, OLDEST, NAN}
                   : (struct span){years, years, years};
    if (under || over || !take_range_sign(reader))
        return span->low <= span->high;
    /* "03-07" is a date. */
    return !padded && take_amount(reader, &other, &other_unit) &&
           set_range(span, in_years(number, unit > 0 ? unit : other_unit),
                     in_years(other, other_unit > 0 ? other_unit : unit));
}

static bool take_stage_of_life(struct reader *reader, struct span *span)
{
    struct reader ahead = *reader;
    bool aged = take(&ahead, WORDS("young", "older", "middle"));
    take(&ahead, WORDS("-"));
    if (aged && take(&ahead, WORDS("adult", "aged")))
        *reader = (struct reader){ahead.word - 1, reader->pediatric_under, reader->sex};
    if (take(reader, WORDS("adult", "elderly", "senior", "geriatric")) ||
        (aged && take(reader, WORDS("aged"))))
        *span = (struct span){reader->pediatric_under, OLDEST, NAN};
    else if (take(reader, WORDS("peds", "ped", "pedi", "pediatric", "paediatric", "child", "kid", "toddler",
                                "infant", "baby", "newborn", "nb", "neonate", "neonatal", "preschooler")))
        *span = (struct span){0, nextafter(reader->pediatric_under, 0), NAN};
    else if (take(reader, WORDS("teen", "teens", "teenage", "teenager", "adolescent")))
        *span = (struct span){13, 19, NAN};
    else
        return false;
    return true;
}

/* Months are counted up to about three years, and a capital M is seldom written for more than two. */
static bool may_be_months(const struct reader *reader, const struct span *span)
{
    return !strcmp(reader->word->text, "m") && reader->word[-1].is_number &&
           reader->word[-1].number <= (reader->word->capital ? 24 : 36) && span->low <= 36;
}

bool age_parse(const char *text, int pediatric_under, struct age *age)
{
    struct age_word words[MOST_AGE_WORDS + 1];
    if (!age_words_split(text, words))
        return false;
    struct reader reader = {words, pediatric_under};
    struct span stage = {0, OLDEST, NAN}, span;
    if (take_sex(&reader))
        take(&reader, WORDS("/", "-"));
    skip_hedges(&reader);
    bool has_stage = take_stage_of_life(&reader, &stage);
    take_sex(&reader);
    skip_hedges(&reader);
    if (has_stage && !*reader.word->text)
        span = stage;
    else if (!take_span(&reader, &span) || may_be_months(&reader, &span))
        return false;
    if (take(&reader, WORDS("/", "-")) && !take(&reader, WORDS("ish")) && !take_sex(&reader))
        return false;
    skip_hedges(&reader);
    if (!has_stage)
        take_stage_of_life(&reader, &stage);
    take_sex(&reader);
    skip_hedges(&reader);
    if (*reader.word->text || span.high > OLDEST + 4 || span.likeliest > OLDEST || span.low > stage.high ||
        span.high < stage.low)
        return false;
    bool has_years = !isnan(span.likeliest);
    *age = (struct age){has_years,
                        has_years ? round(span.likeliest * 1000) / 1000 : 0,
                        span.high < pediatric_under,
                        span.low >= pediatric_under,
                        reader.sex,
                        span.low,
                        span.high};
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
