#include "support/client.h"

#define assert_finds(query, tags) assert_string_equal(tags_found(query), tags)

static const char *tags_found(const char *query)
{
    json_t *answer = expect(200, ADMIN, "GET /v1/patients?%s", query);
    const char *tags = "";
    for (int i = 0; i < count_at(answer, "patients"); i++)
        tags = text_of("%s%s%s", tags, i ? " " : "", text_at(answer, text_of("patients/%d/tag", i)));
    return tags;
}

TEST(names_are_found_however_people_type_them)
{
    notify("{'patients': [{'tag': 'A', 'name': 'Zoë O`Neil', 'mrn': '00-123'}, {'tag': 'B', 'name': '李娜'},"
           "{'tag': 'C', 'name': 'فاطمة', 'complaint': 'Chest wound, 50%% burns'}]}");
    static const char *const cases[][2] = {
        {"zoe", "A"},   {"ZOË", "A"}, {"O’Neil", "A"}, {"oneil, zoe", "A"},  {"o neil", "A"},
        {"00123", "A"}, {"李", "B"},  {"فاطمة", "C"},  {"wound chest", "C"}, {"zoe chest", ""},
        {"%", ""},      {"_", ""},    {"\\", ""},
    };
    for (size_t i = 0; i < COUNT(cases); i++)
        assert_finds(text_of("q=%s", escaped(cases[i][0])), cases[i][1]);
}

TEST(a_tag_is_found_whole_or_by_its_last_four_over_all_history)
{
    notify("{'incident': 'Old', 'patients': [{'tag': 'N2710853'}, {'tag': 'XYAB12'}]}");
    let_pass(400 * DAY);
    notify("{'patients': [{'tag': 'E1000853'}]}");
    notify("{'incident': 'Other', 'additional': true, 'patients': [{'tag': '853'}]}");
    assert_finds("tag=853", "853 E1000853 N2710853");
    assert_finds("tag=n+271-0853", "N2710853");
    assert_finds("tag=ab12", "XYAB12");
    assert_finds("incident=old", "XYAB12 N2710853");
}

TEST(a_whole_tag_finds_nobody_whose_tag_only_ends_in_it)
{
    arrive("{'tag': 'A10012'}");
    json_t *twelve = arrive("{'tag': '12', 'additional': true}");
    assert_has(expect(200, STAFF, "GET /v1/patients?whole_tag=0012"), "{'patients': [{'id': '%s'}]}",
               id_of(twelve));
}

TEST(filters_combine)
{
    notify("{'incident': 'Bus', 'unit': 'Medic 1', 'at': '2026-03-07T23:30', 'patients': [{'tag': 'A', "
           "'triage': 'red'}, {'tag': 'B', 'triage': 'green'}]}");
    arrive("{'incident': 'Fire', 'tag': 'C', 'triage': 'red', 'at': '2026-03-08T00:30'}");
    assert_finds("triage=immediate", "C A");
    assert_finds("triage=red,green&status=inbound", "B A");
    assert_finds("status=arrived&status=departed", "C");
    assert_finds("unit=MEDIC1&triage=g", "B");
    assert_finds("incident=fire", "C");
    assert_finds("incident=flood", "");
    assert_finds("from=2026-03-08", "C");
    assert_finds("from=2026-03-07&to=2026-03-07", "B A");
    assert_finds("from=2026-03-08T09:30:00+01:00", "C");
    assert_finds("to=2026-03-08T08:30:00Z", "B A");
    assert_int_equal(count_at(expect(200, ADMIN, "GET /v1/incidents"), "incidents"), 2);
}

TEST(pages_miss_and_repeat_nobody_while_more_arrive)
{
    notify("{'patients': [{'tag': 'A'}, {'tag': 'B'}, {'tag': 'C'}, {'tag': 'D'}]}");
    json_t *first = expect(200, BOARD, "GET /v1/patients?limit=2");
    assert_has(first, "{'seq': %d, 'patients': [{'tag': 'D'}, {'tag': 'C'}]}", number_at(capacity(), "seq"));
    arrive("{'tag': 'E'}");
    assert_has(expect(200, BOARD, "GET /v1/patients?limit=2&cursor=%s", text_at(first, "next")),
               "{'next': null, 'patients': [{'tag': 'B'}, {'tag': 'A'}]}");
}

TEST(a_family_s_question_finds_no_routine_patient)
{
    const char *question = "POST /v1/region/inquiries {'name': 'Zelda Quixley'}";
    json_t *patient = arrive("{'incident': 'Routine', 'name': 'Zelda Quixley'}");
    assert_has(expect(200, STAFF, "%s", question), "{'hospitals': [{'possible_match': false}]}");
    change(patient, "{'incident': '%s'}", id_of(declare("{'name': 'Bus'}")));
    assert_has(expect(200, STAFF, "%s", question), "{'hospitals': [{'possible_match': true}]}");
}

int main(void)
{
    const struct CMUnitTest stories[] = {
        STORY(names_are_found_however_people_type_them),
        STORY(a_tag_is_found_whole_or_by_its_last_four_over_all_history),
        STORY(a_whole_tag_finds_nobody_whose_tag_only_ends_in_it),
        STORY(filters_combine),
        STORY(pages_miss_and_repeat_nobody_while_more_arrive),
        STORY(a_family_s_question_finds_no_routine_patient),
    };
    return RUN_STORIES(stories);
}
