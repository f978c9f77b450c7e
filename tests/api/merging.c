/* Making one record of two, and two again. */
#include "support/client.h"

TEST(a_merge_keeps_both_stories_and_can_be_undone_by_either_id)
{
    offer(2, 3, 10);
    json_t *called = notify("{'at': '%s', 'unit': 'Medic 1', 'patients': [{'tag': 'A10001', 'triage': 'red', "
                            "'gcs': 9, 'sex': 'f'}]}",
                            ago(9));
    json_t *scanned =
        arrive("{'tag': 'B20002', 'triage': 'red', 'gcs': 7, 'name': 'Zoë', 'contaminated': true}");
    called = reread(called);
    for (int by_loser = 0; by_loser <= 1; by_loser++) {
        assert_left(0, 3, 10);
        assert_has(step(scanned, "merge {'into': '%s'}", id_of(called)),
                   "{'id': '%s', 'tag': 'A10001', 'earlier_tags': ['B20002'], 'status': 'arrived', "
                   "'arrived_at': '%s', 'notified_at': '%s',"
                   "'gcs': 9, 'sex': 'f', 'name': 'Zoë', 'contaminated': true, 'announced': true}",
                   id_of(called), text_at(scanned, "arrived_at"), text_at(called, "notified_at"));
        assert_has(capacity(), "{'red': {'available': 1, 'inbound': 0}}");
        assert_has(expect(200, STAFF, "GET /v1/patients?tag=B20002"), "{'patients': [{'id': '%s'}]}",
                   id_of(called));
        assert_contains(story_of(called), "patient.notified patient.arrived patient.merged patient.absorbed");
        expect(409, STAFF, "POST /v1/patients/%s/merge {'into': '%s'}", id_of(scanned), id_of(called));
        expect(409, STAFF, "POST /v1/patients/%s/merge {'into': '%s'}", id_of(called), id_of(scanned));
        step(by_loser ? scanned : called, "undo");
        assert_same(reread(called), called);
        assert_same(reread(scanned), scanned);
    }
}

TEST(merging_with_someone_known_before_the_report_frees_the_place)
{
    json_t *known = inbound("A10001", "red");
    offer(2, 3, 10);
    json_t *twin = arrive("{'triage': 'red'}");
    step(known, "merge {'into': '%s'}", id_of(twin));
    assert_left(2, 3, 10);
    step(twin, "undo");
    assert_left(1, 3, 10);
}

TEST(a_merge_is_undone_only_after_what_followed_it)
{
    json_t *a = inbound("A10001", "red"), *b = inbound("B20002", "yellow");
    assert_has(step(a, "merge {'into': '%s'}", id_of(b)),
               "{'triage': 'yellow', 'warnings': [{'pointer': '/into'}]}");
    assert_has(change(a, "{'triage': 'red'}"), "{'id': '%s', 'triage': 'red'}", id_of(b));
    arrive("{'tag': 'A10001'}");
    expect(409, STAFF, "POST /v1/patients/%s/undo", id_of(a));
    step(b, "undo");
    assert_has(step(a, "undo"), "{'status': 'inbound', 'tag': 'A10001'}");
    assert_has(reread(b), "{'earlier_tags': [], 'triage': 'red'}");
    expect(422, STAFF, "POST /v1/patients/%s/merge {'into': 'nobody'}", id_of(a));
}

TEST(a_merge_settles_the_flags_and_an_undo_brings_them_back)
{
    json_t *load = at(notify_as(FIELD, "{'unit': 'Medic 1', 'counts': {'red': 2}}"), "patients");
    json_t *scanned = arrive("{'tag': 'A10001'}");
    assert_has(step(at(load, "0"), "merge {'into': '%s'}", id_of(scanned)),
               "{'possible_duplicates': [], 'triage': 'red'}");
    assert_int_equal(count_at(step(scanned, "undo"), "possible_duplicates"), 2);
}

TEST(undoing_a_merge_loses_no_red_reported_in_between)
{
    json_t *expected = notify("{'patients': [{'triage': 'yellow'}]}"),
           *here = arrive("{'tag': 'A10001', 'triage': 'yellow'}");
    step(here, "merge {'into': '%s'}", id_of(expected));
    change(expected, "{'triage': 'red', 'location': 'Bay 1'}");
    assert_has(step(here, "undo"), "{'triage': 'red', 'location': 'Bay 1', 'warnings': [{}]}");

    json_t *a = inbound("B20002", "green"), *b = inbound("C30003", "green");
    step(b, "merge {'into': '%s'}", id_of(a));
    inbound("C30003", "red");
    assert_has(step(b, "undo"), "{'triage': 'red', 'warnings': [{}]}");
    assert_has(capacity(),
               "{'red': {'committed': 3}, 'yellow': {'committed': 1}, 'green': {'committed': 0}}");
}

TEST(someone_who_left_and_came_back_is_here_after_a_merge)
{
    json_t *earlier = arrive("{'tag': 'A10001', 'at': '%s'}", ago(30));
    step(earlier, "depart {'outcome': 'left', 'at': '%s'}", ago(20));
    assert_has(step(arrive("{}"), "merge {'into': '%s'}", id_of(earlier)),
               "{'status': 'arrived', 'outcome': null, 'departed_at': null}");
}

TEST(a_merge_silences_nothing_that_the_ed_has_not_seen)
{
    json_t *seen = change(inbound("A10001", "green"), "{'acknowledged': true}");
    assert_has(step(seen, "merge {'into': '%s'}", id_of(inbound("B20002", "red"))),
               "{'acknowledged_at': null}");
    assert_same(step(seen, "undo"), seen);
    assert_has(step(notify("{'patients': [{'tag': 'C30003', 'contaminated': true}]}"), "merge {'into': '%s'}",
                    id_of(seen)),
               "{'acknowledged_at': null}");
    assert_same(step(seen, "undo"), seen);
    assert_has(step(seen, "merge {'into': '%s'}", id_of(inbound("D40004", "green"))),
               "{'acknowledged_at': '%s'}", text_at(seen, "acknowledged_at"));
}

TEST(what_an_undone_merge_hands_on_keeps_its_date)
{
    json_t *a = notify("{'at': '%s', 'patients': [{'tag': 'A10001', 'triage': 'green'}]}", ago(20)),
           *b = notify("{'at': '%s', 'patients': [{'tag': 'B20002', 'triage': 'green'}]}", ago(20));
    step(b, "merge {'into': '%s'}", id_of(a));
    notify("{'patients': [{'tag': 'B20002', 'triage': 'red', 'contaminated': true}]}");
    step(b, "undo");
    assert_has(notify("{'at': '%s', 'patients': [{'tag': 'B20002', 'triage': 'yellow'}]}", ago(10)),
               "{'triage': 'red', 'contaminated': true}");
    assert_has(change(b, "{'acknowledged': true, 'at': '%s'}", ago(10)), "{'acknowledged_at': null}");
}

TEST(a_handover_since_a_merge_stays_with_the_one_who_is_here)
{
    json_t *expected = inbound("A10001", "red"), *here = arrive("{'tag': 'B20002'}");
    step(here, "merge {'into': '%s'}", id_of(expected));
    const char *when = text_at(change(expected, "{'handed_over': true}"), "handed_over_at");
    assert_has(step(here, "undo"), "{'handed_over_at': '%s'}", when);
    assert_same(reread(expected), expected);
}

TEST(an_undone_merge_leaves_each_tag_on_one_record)
{
    json_t *a = arrive("{'tag': 'A10001'}"), *b = inbound("B20002", "red");
    step(b, "merge {'into': '%s'}", id_of(a));
    change(a, "{'tag': 'B20002'}");
    assert_has(step(b, "undo"), "{'tag': 'B20002'}");
    assert_has(reread(a), "{'tag': 'A10001', 'earlier_tags': []}");

    step(b, "merge {'into': '%s'}", id_of(a));
    change(a, "{'wrong_tag': 'A10001'}");
    step(b, "undo");
    assert_has(reread(a), "{'tag_generated': true, 'earlier_tags': []}");

    step(b, "merge {'into': '%s'}", id_of(a));
    change(a, "{'wrong_tag': 'B20002'}");
    json_t *newcomer = inbound("B20002", "red");
    b = step(b, "undo");
    assert_flagged(b, reread(newcomer));
}

TEST(a_merge_keeps_how_the_second_visit_ended)
{
    json_t *earlier = arrive("{'tag': 'A10001', 'at': '%s'}", ago(30));
    step(earlier, "depart {'outcome': 'left', 'at': '%s'}", ago(20));
    json_t *later = step(arrive("{'at': '%s'}", ago(10)), "depart {'outcome': 'died'}");
    for (int into_later = 0; into_later <= 1; into_later++) {
        assert_has(
            step(into_later ? earlier : later, "merge {'into': '%s'}", id_of(into_later ? later : earlier)),
            "{'outcome': 'died', 'departed_at': '%s'}", text_at(later, "departed_at"));
        step(later, "undo");
    }
}

#define merged(loser, survivor) step(loser, "merge {'into': '%s'}", id_of(survivor))

TEST(a_merge_drops_no_allergy_and_a_repeated_call_does_not_either)
{
    const char *call = "{'patients': [{'tag': 'A10001', 'allergies': 'none known'}]}";
    json_t *called = reread(notify("%s", call)),
           *here = arrive("{'tag': 'B20002', 'allergies': 'penicillin'}");
    assert_has(merged(here, called), "{'allergies': 'none known; penicillin'}");
    assert_same(step(called, "undo"), called);
    assert_has(merged(called, here), "{'allergies': 'penicillin; none known'}");
    step(called, "undo");

    merged(here, called);
    assert_has(notify("%s", call), "{'allergies': 'none known; penicillin'}");
    assert_has(notify("{'patients': [{'tag': 'A10001', 'allergies': 'latex'}]}"),
               "{'allergies': 'none known; penicillin; latex'}");
    assert_has(change(called, "{'allergies': 'penicillin'}"), "{'allergies': 'penicillin'}");
}

TEST(a_merge_repeats_no_allergy_and_takes_no_denial_for_one)
{
    static const char *const cases[][3] = {
        {"Penicillin", " penicillin", "Penicillin"},
        {"latex; sulfa", "sulfa; eggs", "latex; sulfa; eggs"},
        {"not penicillin", "penicillin", "not penicillin; penicillin"},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        json_t *survivor = arrive("{'allergies': '%s'}", cases[i][0]);
        assert_has(merged(arrive("{'allergies': '%s'}", cases[i][1]), survivor), "{'allergies': '%s'}",
                   cases[i][2]);
    }
}

TEST(an_allergy_reported_since_a_merge_stays_with_both_after_an_undo)
{
    json_t *a = inbound("A10001", "red"), *b = arrive("{'tag': 'B20002', 'allergies': 'eggs'}");
    merged(b, a);
    change(a, "{'allergies': 'latex'}");
    assert_has(step(b, "undo"), "{'allergies': 'eggs; latex'}");
    assert_has(reread(a), "{'allergies': 'latex'}");
}

TEST(contamination_reported_since_a_merge_stays_with_both_after_an_undo)
{
    json_t *a = inbound("A10001", "yellow"), *b = inbound("B20002", "yellow");
    step(b, "merge {'into': '%s'}", id_of(a));
    notify("{'patients': [{'tag': 'B20002', 'contaminated': true}]}");
    assert_has(step(b, "undo"),
               "{'tag': 'B20002', 'contaminated': true, 'warnings': [{'code': 'changed_since_merge'}]}");
    assert_has(reread(a), "{'tag': 'A10001', 'contaminated': true}");
}

TEST(either_name_and_either_mrn_find_a_merged_patient_until_they_are_erased)
{
    json_t *a = arrive("{'name': 'Ada Vale', 'mrn': 'MR-8011'}"),
           *b = arrive("{'name': 'Zelda Quixley', 'mrn': 'MR-7004'}");
    assert_has(merged(b, a),
               "{'name': 'Ada Vale', 'other_names': ['Zelda Quixley'], 'other_mrns': ['MR-7004']}");
    static const char *const words[] = {"vale", "quixley", "8011", "mr-7004"};
    for (size_t i = 0; i < COUNT(words); i++)
        assert_has(expect(200, STAFF, "GET /v1/patients?q=%s", words[i]), "{'patients': [{'id': '%s'}]}",
                   id_of(a));
    assert_lacks(expect_reply(200, BOARD, "GET /v1/patients").text, "Quixley");
    assert_same(step(a, "undo"), a);
    merged(b, a);
    expect(200, ADMIN, "POST /v1/erasures {'patient': '%s'}", id_of(a));
    assert_lacks(sql("select lower(string_agg(p::text, '')) from patients p"), "quixley");
}

int main(void)
{
    const struct CMUnitTest stories[] = {
        STORY(a_merge_keeps_both_stories_and_can_be_undone_by_either_id),
        STORY(merging_with_someone_known_before_the_report_frees_the_place),
        STORY(a_merge_is_undone_only_after_what_followed_it),
        STORY(a_merge_settles_the_flags_and_an_undo_brings_them_back),
        STORY(undoing_a_merge_loses_no_red_reported_in_between),
        STORY(someone_who_left_and_came_back_is_here_after_a_merge),
        STORY(a_merge_silences_nothing_that_the_ed_has_not_seen),
        STORY(what_an_undone_merge_hands_on_keeps_its_date),
        STORY(a_handover_since_a_merge_stays_with_the_one_who_is_here),
        STORY(an_undone_merge_leaves_each_tag_on_one_record),
        STORY(a_merge_keeps_how_the_second_visit_ended),
        STORY(a_merge_drops_no_allergy_and_a_repeated_call_does_not_either),
        STORY(a_merge_repeats_no_allergy_and_takes_no_denial_for_one),
        STORY(an_allergy_reported_since_a_merge_stays_with_both_after_an_undo),
        STORY(contamination_reported_since_a_merge_stays_with_both_after_an_undo),
        STORY(either_name_and_either_mrn_find_a_merged_patient_until_they_are_erased),
    };
    return RUN_STORIES(stories);
}
