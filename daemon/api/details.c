#include "api/details.h"

#include "api/running.h"
#include "api/values.h"
#include "base/clock.h"
#include "base/memory.h"
#include "base/text.h"
#include "domain/vocabulary.h"
#include "domain/written_date.h"

static char *read_birth_date(const struct member *member, json_t *value, json_t *out, struct reading *reading)
{
    enum date_order order = date_order_in(running_settings()->time_zone);
    struct written_date born;
    if (!json_is_string(value) ||
        !written_date_of_birth(json_string_value(value), order, reading->now, &born))
        return xstrdup("must be a past date such as 1992-03-08 or March 8, 1992");
    if (born.either_order)
        reading_warn(reading, WARNING_VALUE_ASSUMED, member->name,
                     order == DAY_FIRST ? "could have the month first, and is read with the day first"
                                        : "could have the day first, and is read with the month first");
    if (born.short_year)
        reading_warn(reading, WARNING_VALUE_ASSUMED, member->name,
                     "has a two-digit year, which is read as the latest that is not in the future");
    auto_free char *date = date_text(born.date);
    return member_set(member, out, json_string(date));
}

static char *read_onset(const struct member *member, json_t *value, json_t *out, struct reading *reading)
{
    char *fault = read_past_time(member, value, out, reading);
    if (fault || json_time(out, member->name) <= reading->now + 2 * MINUTE)
        return fault;
    json_object_del(out, member->name);
    return xstrdup("must not be in the future; check the date and the device's clock");
}

/* A wrong time is kept, since without it nobody would see that there is a tourniquet. The pages and intakectl
 * take a time of day that is still to come as yesterday's. */
static char *read_tourniquet_time(const struct member *member, json_t *value, json_t *out,
                                  struct reading *reading)
{
    char *fault = read_past_time(member, value, out, reading);
    int64_t ago = fault ? 0 : reading->now - json_time(out, member->name);
    if (ago < -2 * MINUTE)
        reading_warn(
            reading, WARNING_IMPOSSIBLE_TIME, member->name,
            "is in the future, so the tourniquet can't be timed; check the time and the device's clock");
    else if (ago > 11 * HOUR && ago < 2 * DAY)
        reading_warn(reading, WARNING_IMPOSSIBLE_TIME, member->name,
                     "is over 11 hours ago; check the time, and that it is on a 24-hour clock");
    return fault;
}

/* Text, and NAME_key to search it by. */
static char *read_searchable(const struct member *member, json_t *value, json_t *out, struct reading *reading)
{
    char *fault = read_text(member, value, out, reading);
    if (fault)
        return fault;
    auto_free char *key = text_search_key(json_text(out, member->name));
    auto_free char *key_name = xformat("%s_key", member->name);
    json_set_text(out, key_name, key);
    return NULL;
}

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
    {"alerts", read_alerts, REMOVABLE},
    {"onset_at", read_onset, REMOVABLE},
    {"vitals", read_object, REMOVABLE, .members = vital_members},
    {"tourniquet_at", read_tourniquet_time, REMOVABLE},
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

    if (json_is_null(json_object_get(details, "alerts")))
        json_object_set_new(details, "alerts", json_array());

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
