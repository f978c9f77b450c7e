#include "api/values.h"

#include "api/api.h"
#include "base/clock.h"
#include "base/memory.h"
#include "base/text.h"
#include "domain/person.h"
#include "domain/tag.h"
#include "domain/vocabulary.h"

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
    reading_warn(reading, member->name,
                 "is over 2 minutes ahead, and is taken as now; check the device's clock");
    return NULL;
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

char *read_tag(const struct member *member, json_t *value, json_t *out, struct reading *reading)
{
    (void)reading;
    auto_free char *text = as_text(value);
    auto_free char *tag = text && !(json_is_real(value) && strpbrk(text, ".e")) ? tag_normalize(text) : NULL;
    if (!tag)
        return xformat("must be a tag of 1 to %d characters", TAG_MAX_LENGTH);
    return member_set(member, out, json_string(tag));
}

char *read_age(const struct member *member, json_t *value, json_t *out, struct reading *reading)
{
    (void)reading;
    auto_free char *text = as_text(value);
    struct age age;
    if (!text || text_length(text) > MAX_TEXT || !age_parse(text, api_settings()->pediatric_under, &age))
        return xstrdup("must be an age such as 34, 6 mo, 3 weeks, 40s, adult or peds");
    json_t *years = age.years > (int)age.years ? json_real(age.years) : json_integer((int)age.years);
    json_object_set(out, "age_years", age.has_years ? years : json_null());
    json_decref(years);
    json_set_text(out, "age_group", age.pediatric ? "pediatric" : "adult");
    return member_set(member, out, json_string(text));
}

char *read_sex(const struct member *member, json_t *value, json_t *out, struct reading *reading)
{
    (void)reading;
    const char *sex = json_is_string(value) ? sex_parse(json_string_value(value)) : NULL;
    return sex ? member_set(member, out, json_string(sex)) : xstrdup("must be f, m or x");
}

static char *read_birth_date(const struct member *member, json_t *value, json_t *out, struct reading *reading)
{
    int64_t midnight;
    if (!json_is_string(value) || !clock_parse_date(json_string_value(value), 0, &midnight) ||
        midnight > reading->now + DAY)
        return xstrdup("must be a past date such as 1992-03-08");
    return member_set(member, out, json_incref(value));
}

char *read_searchable(const struct member *member, json_t *value, json_t *out, struct reading *reading)
{
    char *fault = read_text(member, value, out, reading);
    if (fault)
        return fault;
    auto_free char *key = text_search_key(json_text(out, member->name));
    auto_free char *key_name = xformat("%s_key", member->name);
    json_set_text(out, key_name, key);
    return NULL;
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

const struct member drill_only[] = {DRILL_MEMBER, {0}};

const struct member estimate_members[] = {
    {"red", read_integer, REMOVABLE, 0, MAX_PLACES},
    {"yellow", read_integer, REMOVABLE, 0, MAX_PLACES},
    {"green", read_integer, REMOVABLE, 0, MAX_PLACES},
    {"total", read_integer, REMOVABLE, 0, MAX_PLACES},
    {0},
};

static const struct member vital_members[] = {
    {"pulse", read_integer, REMOVABLE, 0, 350},    {"respirations", read_integer, REMOVABLE, 0, 150},
    {"systolic", read_integer, REMOVABLE, 0, 350}, {"diastolic", read_integer, REMOVABLE, 0, 250},
    {"spo2", read_integer, REMOVABLE, 0, 100},     {0},
};

const struct member detail_members[] = {
    {"age", read_age, REMOVABLE},
    {"sex", read_sex, REMOVABLE},
    {"complaint", read_searchable, REMOVABLE},
    {"mechanism", read_text, REMOVABLE},
    {"trauma_step", read_integer, REMOVABLE, 1, 4},
    {"gcs", read_integer, REMOVABLE, 3, 15},
    {"needs", read_words, REMOVABLE, .words = NEEDS},
    {"vitals", read_object, REMOVABLE, .members = vital_members},
    {"tourniquet_at", read_time, REMOVABLE},
    {"contaminated", read_boolean, REMOVABLE},
    {"treatment", read_text, REMOVABLE},
    {"allergies", read_text, REMOVABLE},
    {"family", read_text, REMOVABLE},
    {"name", read_searchable, REMOVABLE},
    {"birth_date", read_birth_date, REMOVABLE},
    {"address", read_text, REMOVABLE},
    {"phone", read_text, REMOVABLE},
    {"mrn", read_searchable, REMOVABLE},
    {"description", read_text, REMOVABLE},
    {0},
};

void details_flatten(json_t *details, bool patching)
{
    static const char *const colours[] = {"triage", "field_triage", "hospital_triage"};
    static const char *const followers[][2] = {
        {"age", "age_years"}, {"age", "age_group"}, {"complaint", "complaint_key"},
        {"name", "name_key"}, {"mrn", "mrn_key"},   {"unit", "unit_key"},
    };
    for (size_t i = 0; i < COUNT(colours); i++) {
        if (json_text_is(details, colours[i], "unknown") && patching)
            json_set_text(details, colours[i], NULL);
        else if (json_text_is(details, colours[i], "unknown"))
            json_object_del(details, colours[i]);
    }
    for (size_t i = 0; i < COUNT(followers); i++)
        if (json_object_get(details, followers[i][0]) == json_null())
            json_set_text(details, followers[i][1], NULL);

    json_t *vitals = json_object_get(details, "vitals");
    for (const struct member *vital = vital_members; json_is_null(vitals) && vital->name; vital++)
        json_set_text(details, vital->name, NULL);
    json_object_update(details, vitals);
    json_object_del(details, "vitals");
}

void details_settle_eta(json_t *said, int64_t now)
{
    const json_t *minutes = json_object_get(said, "eta_minutes");
    int64_t at = json_text(said, "at") ? json_time(said, "at") : now;
    if (minutes && !json_text(said, "eta"))
        json_set_text(said, "eta", clock_format(at + (int64_t)(json_number_value(minutes) * MINUTE)).text);
    json_object_del(said, "eta_minutes");
}

char *read_search(const struct member *member, json_t *value, json_t *out, struct reading *reading)
{
    char *fault = read_text(member, value, out, reading);
    if (fault)
        return fault;
    auto_free char *line = text_one_line(json_string_value(value));
    json_t *words = json_array();
    char *rest = NULL;
    for (char *word = strtok_r(line, " ,;", &rest); word; word = strtok_r(NULL, " ,;", &rest)) {
        auto_free char *key = text_search_key(word);
        if (*key)
            json_array_append_new(words, json_string(key));
    }
    member_set(member, out, words);
    return json_array_size(words) > MAX_SEARCH_WORDS ? xformat("must have at most %d words", MAX_SEARCH_WORDS)
                                                     : NULL;
}

char *read_bound(const struct member *member, json_t *value, json_t *out, struct reading *reading)
{
    int64_t midnight;
    if (json_is_string(value) && clock_parse_date(json_string_value(value), (int)member->max, &midnight))
        return member_set(member, out, json_string(clock_format(midnight).text));
    auto_free char *fault = read_time(member, value, out, reading);
    return fault ? xformat("%s, or a date", fault) : NULL;
}
