/* Playing drills from files. */
#include "support/client.h"

TEST(a_scenario_plays_as_a_drill_of_its_own_each_time)
{
    json_t *real = capacity();
    assert_contains(shell("intakectl drill bus-crash --past").text, "with 16 invented patients");
    assert_contains(shell("intakectl drill bus-crash --speed 100000").text, "with 16 invented patients");
    json_t *first = at(expect(200, ADMIN, "GET /v1/incidents?drill=true"), "incidents/1");
    assert_has(report_of(first), "{'arrived': 14, 'diverted': 1, 'never_arrived': 1}");
    assert_contains(shell("intakectl report %s", id_of(first)).text, "Announced, but never came");
    assert_records(0);
    assert_same(at(capacity(), "red"), at(real, "red"));
}

TEST(a_drill_s_walk_ins_and_ambulances_draw_no_false_flags)
{
    for (int playing = 0; playing < 2; playing++) { /* the second must not take the first one's trips */
        const char *file = text_of("%s/flags.scenario", hospital.dir);
        write_file(file, "title Test\n00:00 notify --unit 'Medic 5' --counts 1/1/0 --eta 9\n"
                         "01:00 wave 1/2/6 --minutes 6 --walk-ins 50\n09:00 arrive red:@4001 --trip M5\n");
        assert_contains(shell("intakectl drill %s --speed 100000", file).text, "with 11 invented patients");
    }
    assert_string_equal(sql("select count(*) from duplicate_flags"), "0");
}

TEST(a_typed_scenario_means_what_it_says_however_often_it_is_played)
{
    const char *file = text_of("%s/typed.scenario", hospital.dir);
    write_file(file, "title Test\n00:00 notify red:@4869 –complaint ‘Cut # 2’ —age 34 # the first\n");
    /* Of several playings in a row, some begin within one second. */
    assert_string_equal(
        shell("for n in 1 2 3 4; do intakectl drill %s; done 2>&1 | grep -c 'with 1 invented'", file).text,
        "4\n");
    assert_has(expect(200, ADMIN, "GET /v1/patients?drill=true&limit=1"),
               "{'patients': [{'complaint': 'Cut # 2', 'age_years': 34}]}");
}

TEST(a_wrong_scenario_is_refused_with_its_line_before_anything_is_sent)
{
    static const char *const cases[][2] = {
        {"5 poll", ":3: a line begins with its time"},
        {"00:05 token create admin x", ":3: a scenario can't do"},
        {"00:05 notify red --colour x", ":3: \"notify\" has no option"},
        {"00:05 note 'open", ":3: a quote is not closed"},
        {"00:05 arrive --incident Bus", ":3: a scenario names no incident"},
        {"00:05 wave 0/0/0", ":3: a wave needs"},
    };
    const char *file = text_of("%s/wrong.scenario", hospital.dir);
    for (size_t i = 0; i < COUNT(cases); i++) {
        write_file(file, text_of("title Test\r\n00:00 poll\r\n%s\r\n", cases[i][0]));
        assert_contains(shell("intakectl drill %s", file).text, cases[i][1]);
    }
    assert_has(expect(200, ADMIN, "GET /v1/incidents?drill=true"), "{'incidents': []}");
}

int main(void)
{
    const struct CMUnitTest stories[] = {
        STORY(a_scenario_plays_as_a_drill_of_its_own_each_time),
        STORY(a_drill_s_walk_ins_and_ambulances_draw_no_false_flags),
        STORY(a_typed_scenario_means_what_it_says_however_often_it_is_played),
        STORY(a_wrong_scenario_is_refused_with_its_line_before_anything_is_sent),
    };
    return RUN_STORIES(stories);
}
