#include "api/values.h"

#include "api/running.h"
#include "base/clock.h"
#include "base/memory.h"
#include "base/text.h"
#include "domain/alert.h"
#include "domain/person.h"
#include "domain/tag.h"

#include <string.h>

#define YEAR_2000 (10957 * DAY)

char *read_at(const struct member *member, json_t *value, json_t *out, struct reading *reading)
{
    char *fault = read_time(member, value, out, reading);
    if (fault)
        return fault;
    int64_t at = json_time(out, member->name);
    if (at >= YEAR_2000 && at <= reading->now + 2 * MINUTE)
        return NULL;
    json_object_del(out, member->name);
    if (at < YEAR_2000)
        return xstrdup("is before the year 2000; check the device's clock");
    reading_warn(reading, WARNING_CLOCK_AHEAD, member->name,
                 "is over 2 minutes ahead, and is taken as now; check the device's clock");
    return NULL;
}

char *read_past_time(const struct member *member, json_t *value, json_t *out, struct reading *reading)
{
    char *fault = read_time(member, value, out, reading);
    if (!fault && json_time(out, member->name) < YEAR_2000)
        reading_warn(reading, WARNING_IMPOSSIBLE_TIME, member->name,
                     "is before the year 2000; check the date and the device's clock");
    return fault;
}

/* A time of day that has just gone by is taken as tomorrow's by whatever adds the date. */
char *read_eta(const struct member *member, json_t *value, json_t *out, struct reading *reading)
{
    char *fault = read_past_time(member, value, out, reading);
    if (!fault && json_time(out, member->name) > reading->now + 12 * HOUR)
        reading_warn(reading, WARNING_IMPOSSIBLE_TIME, member->name,
                     "is over 12 hours ahead; check the time, and that it is on a 24-hour clock");
    return fault;
}

/* Text, or a number as text. NULL for anything else. */
static char *as_text(const json_t *value)
{
    if (json_is_string(value))
        return xstrdup(json_string_value(value));
    if (!json_is_number(value) || json_number_value(value) < 0)
        return NULL;
    return json_is_integer(value) ? json_write(value) : xformat("%.15g", json_real_value(value));
}

char *read_colour(const struct member *member, json_t *value, json_t *out, struct reading *reading)
{
    (void)reading;
    auto_free char *text = as_text(value);
    enum colour colour;
    if (!text || !colour_parse(text, &colour))
        return xstrdup("must be red, yellow, green, gray, black or unknown");
    return member_set(member, out, json_string(colour_name(colour)));
}

char *tag_in(const json_t *value)
{
    auto_free char *text = as_text(value);
    return text && !(json_is_real(value) && strpbrk(text, ".e")) ? tag_normalize(text) : NULL;
}

static char *set_tag(const struct member *member, const json_t *value, json_t *out)
{
    auto_free char *tag = tag_in(value);
    if (!tag)
        return xformat("must be a tag of 1 to %d characters", TAG_MAX_LENGTH);
    return member_set(member, out, json_string(tag));
}

char *read_any_tag(const struct member *member, json_t *value, json_t *out, struct reading *reading)
{
    (void)reading;
    char *fault = set_tag(member, value, out);
    auto_free char *as_typed =
        !fault && json_is_string(value) ? tag_as_typed(json_string_value(value)) : NULL;
    auto_free char *name = xformat("%s_as_typed", member->name);
    if (as_typed && !json_text_is(out, member->name, as_typed))
        json_set_text(out, name, as_typed);
    return fault;
}

bool is_filler_tag(const json_t *value)
{
    auto_free char *text = as_text(value);
    return text && tag_is_filler(text);
}

static void warn_of_tag(const struct member *member, json_t *value, const struct reading *reading,
                        enum warning_code code, const char *detail)
{
    reading_warn(reading, code, member->name, detail);
    if (reading->unread)
        json_object_set(reading->unread, member->name, value);
}

char *read_tag(const struct member *member, json_t *value, json_t *out, struct reading *reading)
{
    if (is_filler_tag(value)) {
        if (!reading->unread)
            return xstrdup(
                "means that there is no tag; give the number on the tag, or drop one with wrong_tag");
        warn_of_tag(member, value, reading, WARNING_NO_TAG, TAG_FILLER_WARNING);
        return NULL;
    }
    char *fault = set_tag(member, value, out);
    if (!fault && json_is_string(value) && tag_is_reread(json_string_value(value))) {
        auto_free char *detail =
            xformat("was read as %s; check the tag, the keyboard layout and the Shift key",
                    json_text(out, member->name));
        warn_of_tag(member, value, reading, WARNING_TAG_REREAD, detail);
    }
    return fault;
}

/* An age such as "45M" says the sex too. The member for it decides, whichever of the two is read first. */
static void warn_of_two_sexes(const json_t *out, const char *sex, const struct reading *reading)
{
    if (json_text(out, "sex") && !json_text_is(out, "sex", sex))
        reading_warn(reading, WARNING_VALUES_DISAGREE, "age", "names another sex than was given; check both");
}

char *read_age(const struct member *member, json_t *value, json_t *out, struct reading *reading)
{
    auto_free char *text = as_text(value);
    struct age age;
    if (!text || text_length(text) > MAX_TEXT || !age_parse(text, running_settings()->pediatric_under, &age))
        return xstrdup("must be an age such as 34, 6 mo, 2 hours, 40s, 20-30, adult or peds; write 18M as 18 "
                       "mo or 18 yo M");
    json_t *years = age.years > (int)age.years ? json_real(age.years) : json_integer((int)age.years);
    json_object_set(out, "age_years", age.has_years ? years : json_null());
    json_decref(years);
    json_set_text(out, "age_group", age.pediatric ? "pediatric" : age.adult ? "adult" : NULL);
    if (age.sex)
        warn_of_two_sexes(out, age.sex, reading);
    if (age.sex && !json_object_get(out, "sex"))
        json_set_text(out, "sex", age.sex);
    return member_set(member, out, json_string(text));
}

char *read_sex(const struct member *member, json_t *value, json_t *out, struct reading *reading)
{
    const char *sex = json_is_string(value) ? sex_parse(json_string_value(value)) : NULL;
    if (sex)
        warn_of_two_sexes(out, sex, reading);
    return sex ? member_set(member, out, json_string(sex)) : xstrdup("must be f, m or x");
}

static char *read_alert(const struct member *member, json_t *value, json_t *out, struct reading *reading)
{
    (void)reading;
    const char *alert = json_is_string(value) ? alert_parse(json_string_value(value)) : NULL;
    return alert ? member_set(member, out, json_string(alert))
                 : xstrdup("must be trauma, stemi, stroke or sepsis");
}

char *read_alerts(const struct member *member, json_t *value, json_t *out, struct reading *reading)
{
    static const struct member alert = {"alert", read_alert};
    struct reading lenient = *reading;
    lenient.from_text = true;
    return read_words(&(struct member){member->name, .members = &alert}, value, out, &lenient);
}

char *read_hazards(const struct member *member, json_t *value, json_t *out, struct reading *reading)
{
    static const struct member hazard = {"hazard", read_text};
    if (json_array_size(value) > 100)
        return xstrdup("must list at most 100 hazards");
    if (json_is_array(value))
        return read_words(&(struct member){member->name, .members = &hazard}, value, out, reading);
    return read_text(member, value, out, reading);
}

char *read_search(const struct member *member, json_t *value, json_t *out, struct reading *reading)
{
    char *fault = read_text(member, value, out, reading);
    if (fault)
        return fault;
    auto_free char *line = text_one_line(json_string_value(value));
    json_t *words = json_array();
    char *rest = NULL;
    for (char *word = strtok_r(line, " ,;<", &rest); word; word = strtok_r(NULL, " ,;<", &rest)) {
        auto_free char *key = text_search_key(word);
        if (*key)
            json_array_append_new(words, json_pack("{ss ss}", "key", key, "typed", word));
    }
    member_set(member, out, words);
    return json_array_size(words) > MAX_SEARCH_WORDS ? xformat("must have at most %d words", MAX_SEARCH_WORDS)
                                                     : NULL;
}

static char *read_bound(const struct member *member, json_t *value, json_t *out, struct reading *reading,
                        int days_later)
{
    int64_t midnight;
    if (json_is_string(value) && clock_parse_date(json_string_value(value), days_later, &midnight))
        return member_set(member, out, json_string(clock_format(midnight).text));
    auto_free char *fault = read_time(member, value, out, reading);
    return fault ? xformat("%s, or a date", fault) : NULL;
}

char *read_from(const struct member *member, json_t *value, json_t *out, struct reading *reading)
{
    return read_bound(member, value, out, reading, 0);
}

char *read_until(const struct member *member, json_t *value, json_t *out, struct reading *reading)
{
    return read_bound(member, value, out, reading, 1);
}

const struct member one_incident[] = {{"incident", read_label, REQUIRED}, DRILL_MEMBER, {0}};
const struct member drill_only[] = {DRILL_MEMBER, {0}};

const struct member estimate_members[] = {
    {"red", read_integer, REMOVABLE, 0, MAX_PLACES},
    {"yellow", read_integer, REMOVABLE, 0, MAX_PLACES},
    {"green", read_integer, REMOVABLE, 0, MAX_PLACES},
    {"total", read_integer, REMOVABLE, 0, MAX_PLACES},
    {0},
};

bool asks_for_other_format(const json_t *args)
{
    return json_text(args, "format") && !json_text_is(args, "format", "json");
}
