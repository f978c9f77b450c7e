/* What is said of a person: their age, birth date and name, and times that can't be true. */
#include "support/client.h"
#include "support/terminal.h"

#define arrival(...) expect(201, STAFF, "POST /v1/arrivals " __VA_ARGS__)
#define assert_warns(answer, code, pointer) \
    assert_has(answer, "{'warnings': [{'code': '%s', 'pointer': '%s'}]}", code, pointer)

static const char *days_ago(int days)
{
    return text_of("%s", clock_format_local(clock_now() - days * DAY, "%Y-%m-%d").text);
}

/* And a month more. */
static const char *years_ago(int years)
{
    return days_ago(years * 365 + years / 4 + 30);
}

static json_t *import(const char *csv)
{
    return expect_reply(200, ADMIN,
                        text_of("POST /v1/incidents/%s/imports", id_of(declare("{'name': 'Bus'}"))),
                        .body = csv)
        .json;
}

TEST(ages_are_read_at_every_door)
{
    assert_has(notify("{'patients': [{'age': '4 y.o.'}]}"),
               "{'age': '4 y.o.', 'age_years': 4, 'age_group': 'pediatric'}");
    json_t *patient = arrive("{'age': '2 hours'}");
    assert_has(patient, "{'age_group': 'pediatric', 'unread': {}}");
    assert_has(change(patient, "{'age': '10-20'}"), "{'age_years': 15, 'age_group': null}");
    assert_has(change(patient, "{'age': '45M'}"), "{'age_years': 45, 'age_group': 'adult', 'sex': 'm'}");
    assert_contains(
        text_at(expect(422, STAFF, "PATCH /v1/patients/%s {'age': '18M'}", id_of(patient)), "detail"),
        "18 mo or 18 yo M");
    assert_runs(0, "\"pediatric\"", "intakectl arrive green --age '3 wks' --json");
    assert_has(expect(200, FIELD, "POST /v1/triage {'age': '4 yom', 'walking': true}"),
               "{'method': 'jumpstart'}");
    assert_has(import("Tag,Arrived,Age\nB10001,00:00,4 y.o.\nB10002,00:00,2 hours\n"),
               "{'patients': [{'age_group': 'pediatric'}, {'age_group': 'pediatric'}]}");
}

TEST(the_sex_that_is_sent_decides_over_one_in_the_age)
{
    static const char *const bodies[] = {"{'age': '45M', 'sex': 'f'}", "{'sex': 'f', 'age': '45M'}"};
    for (size_t i = 0; i < COUNT(bodies); i++) {
        json_t *answer = arrival("%s", bodies[i]);
        assert_warns(answer, "values_disagree", "/age");
        assert_has(answer, "{'patient': {'sex': 'f'}}");
    }
    assert_has(arrival("{'age': '45M', 'sex': 'male'}"), "{'warnings': []}");
}

TEST(a_birth_date_gives_the_age_group_and_never_the_years)
{
    json_t *child = notify("{'patients': [{'birth_date': '%s'}]}", years_ago(4));
    assert_has(child, "{'age': null, 'age_years': null, 'age_group': 'pediatric'}");
    assert_has(change(child, "{'birth_date': '%s'}", years_ago(15)), "{'age_group': 'adult'}");
    assert_has(change(child, "{'birth_date': '%s'}", years_ago(14)), "{'age_group': 'pediatric'}");
    assert_has(change(child, "{'age': 'teen'}"), "{'age_group': 'pediatric'}");
    assert_has(change(child, "{'age': null}"), "{'age_group': 'pediatric'}");
    assert_has(change(child, "{'birth_date': null}"), "{'age_group': null}");
    assert_has(arrive("{'birth_date': '%s', 'at': '%s'}", years_ago(15), ago(90 * 24 * 60)),
               "{'age_group': 'pediatric'}");
}

TEST(a_birth_date_s_group_follows_a_merge_and_outlasts_an_erasure)
{
    json_t *child = arrive("{'birth_date': '%s'}", years_ago(4)), *other = arrive("{}");
    assert_has(step(child, "merge {'into': '%s'}", id_of(other)), "{'age_group': 'pediatric'}");
    step(child, "undo");
    assert_has(reread(other), "{'age_group': null}");
    expect(200, ADMIN, "POST /v1/erasures {'patient': '%s'}", id_of(child));
    assert_has(change(child, "{'location': 'Bay 1'}"), "{'birth_date': null, 'age_group': 'pediatric'}");
}

TEST(a_child_s_birth_date_is_not_matched_to_an_adult)
{
    json_t *adult = notify("{'patients': [{'tag': 'E10004869', 'age': 60}]}");
    assert_two_people(arrive("{'tag': '4869', 'birth_date': '%s'}", years_ago(4)), adult);
}

TEST(an_age_that_does_not_fit_the_birth_date_gets_a_warning)
{
    json_t *answer = notify_as(FIELD, "{'patients': [{'age': 'adult', 'birth_date': '%s'}]}", years_ago(4));
    assert_warns(answer, "values_disagree", "/patients/0/birth_date");
    assert_has(answer, "{'patients': [{'age_group': 'adult'}]}");

    json_t *patient = arrive("{'mode': 'foot', 'age': 34}");
    assert_warns(change(patient, "{'birth_date': '%s'}", years_ago(71)), "values_disagree", "/birth_date");
    assert_warns(change(patient, "{'age': 'peds'}"), "values_disagree", "/age");
    assert_null(at(change(patient, "{'age': '60s'}"), "warnings"));
    assert_null(at(change(patient, "{'complaint': 'burn'}"), "warnings"));

    const char *log = text_of("Tag,Arrived,Age,DOB\nB10001,00:00,adult,%s\n", years_ago(4));
    assert_contains(dumped(at(import(log), "warnings")), "row 2: the birth date does not fit the age");
}

TEST(a_time_that_can_t_be_true_gets_a_warning)
{
    const char *const cases[][3] = {
        {"tourniquet_at", ago(-11 * 60), "impossible_time"},
        {"tourniquet_at", ago(13 * 60), "impossible_time"},
        {"tourniquet_at", "1970-01-01T00:05:00.000Z", "impossible_time"},
        {"onset_at", "1970-01-01T00:05:00.000Z", "impossible_time"},
        {"onset_at", ago(-30), "unread"},
        {"birth_date", days_ago(-400), "unread"},
        {"birth_date", "1885-11-25", "impossible_time"},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        const char *name = cases[i][0], *time = cases[i][1], *code = cases[i][2];
        json_t *answer = arrival("{'%s': '%s'}", name, time);
        assert_warns(answer, code, text_of("/%s", name));
        assert_has(at(answer, strcmp(code, "unread") ? "patient" : "patient/unread"), "{'%s': '%s'}", name,
                   time);
        assert_has(answer, "{'patient': {'age_group': null}}");
    }
    assert_has(arrival("{'birth_date': '%s', 'at': '%s'}", days_ago(2), ago(5 * 24 * 60)),
               "{'warnings': [{'code': 'too_old'}, {'code': 'impossible_time'}]}");
    assert_warns(change(arrive("{}"), "{'tourniquet_at': '%s'}", ago(-11 * 60)), "impossible_time",
                 "/tourniquet_at");
    assert_warns(notify_as(FIELD, "{'eta': '%s', 'counts': {'red': 2}}", ago(-23 * 60)), "impossible_time",
                 "/eta");
    assert_runs(0, "warning: tourniquet_at is over 11 hours ago", "intakectl arrive red --tourniquet %s",
                clock_format_local(clock_now() + 3 * HOUR, "%H:%M").text);
    assert_has(arrival("{'mode': 'foot', 'tourniquet_at': '%s', 'onset_at': '%s', 'birth_date': '%s'}",
                       ago(200), ago(3000), days_ago(1)),
               "{'warnings': []}");
}

static bool finds(const char *token, const char *words, const json_t *patient)
{
    json_t *found = expect(200, token, "GET /v1/patients?q=%s", escaped(words));
    return strstr(dumped(found), id_of(patient)) != NULL;
}

TEST(a_name_and_its_passport_spelling_find_each_other)
{
    static const char *const pairs[][2] = {
        {"Åse Sørensen", "SOERENSEN<<AASE"},
        {"Jürgen Weiß", "Juergen Weiss"},
        {"MÄKELÄ, Björn", "Bjoern Maekelae"},
        {"Þóra Guðmundsdóttir", "Thora Gudmundsdottir"},
        {"Ġużeppi Ħili", "Guzeppi Hili"},
        {"Ana Núñez-Müller", "NUNXXEZ MUXXLLER ANA"},
        {"Юлия Щербак", "Iuliia Shcherbak"},
        {"Νίκος Παπαδόπουλος", "Nikos Papadopoulos"},
        {"Lo\u0308we", "Loewe"},
    };
    for (size_t i = 0; i < COUNT(pairs); i++)
        for (int side = 0; side <= 1; side++)
            if (!finds(STAFF, pairs[i][!side], arrive("{'name': '%s'}", pairs[i][side])))
                fail_with("%s does not find %s", pairs[i][!side], pairs[i][side]);
}

TEST(a_passport_spelling_finds_a_merged_name_and_nobody_else)
{
    json_t *survivor = arrive("{'name': 'Jolene Doe', 'complaint': 'burn'}");
    assert_false(finds(STAFF, "Joel", survivor));
    step(arrive("{'name': 'Åse Sørensen'}"), "merge {'into': '%s'}", id_of(survivor));
    assert_true(finds(STAFF, "sorensen aase burn", survivor));
    assert_false(finds(BOARD, "soerensen", survivor));
    assert_false(finds(BOARD, "sørensen", survivor));
    expect(200, ADMIN, "POST /v1/erasures {'patient': '%s'}", id_of(survivor));
    assert_lacks(sql("select concat((select string_agg(p::text, '') from patients p), "
                     "(select string_agg(u::text, '') from undo_steps u))"),
                 "soerensen");
}

int main(void)
{
    const struct CMUnitTest stories[] = {
        STORY(ages_are_read_at_every_door),
        STORY(the_sex_that_is_sent_decides_over_one_in_the_age),
        STORY(a_birth_date_gives_the_age_group_and_never_the_years),
        STORY(a_birth_date_s_group_follows_a_merge_and_outlasts_an_erasure),
        STORY(a_child_s_birth_date_is_not_matched_to_an_adult),
        STORY(an_age_that_does_not_fit_the_birth_date_gets_a_warning),
        STORY(a_time_that_can_t_be_true_gets_a_warning),
        STORY(a_name_and_its_passport_spelling_find_each_other),
        STORY(a_passport_spelling_finds_a_merged_name_and_nobody_else),
    };
    clock_set_zone("America/Los_Angeles"); /* the hospital's */
    return RUN_STORIES(stories);
}
