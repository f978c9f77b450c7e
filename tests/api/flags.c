/* In doubt, both records are kept and flagged. */
#include "support/client.h"

TEST(two_untagged_reds_are_two_and_flagged)
{
    json_t *first = notify("{'unit': 'Medic 31', 'patients': [{'triage': 'red'}]}");
    json_t *answer = notify_as(FIELD, "{'unit': 'Medic 31', 'patients': [{'triage': 'red'}]}");
    assert_has(answer, "{'warnings': [{'pointer': '/patients/0'}]}");
    assert_flagged(first, at(answer, "patients/0"));
    assert_records(2);
    notify("{'unit': 'Medic 31', 'counts': {'red': 2}}");
    assert_not_flagged(first, at(answer, "patients/0"));
}

TEST(four_digits_that_fit_two_are_a_third_record_flagged_with_both)
{
    json_t *a = notify("{'patients': [{'tag': 'A14869'}]}"), *b = notify("{'patients': [{'tag': 'B24869'}]}");
    json_t *unsure = notify("{'patients': [{'tag': '4869'}]}");
    assert_flagged(unsure, a);
    assert_flagged(unsure, b);
    assert_one_person(notify("{'patients': [{'tag': '4869'}]}"), unsure);
}

TEST(counts_with_no_unit_always_add_and_are_flagged)
{
    json_t *first = notify("{'counts': {'red': 1}}");
    assert_flagged(notify("{'counts': {'red': 1}}"), first);
}

TEST(a_count_in_which_someone_got_better_is_flagged_against_them)
{
    json_t *was_red = notify("{'unit': 'Medic 1', 'counts': {'red': 1}}");
    json_t *answer = notify_as(FIELD, "{'unit': 'Medic 1', 'counts': {'yellow': 1}}");
    assert_has(answer, "{'patients': [{'triage': 'red'}, {'triage': 'yellow'}]}");
    assert_flagged(at(answer, "patients/1"), was_red);
}

TEST(a_call_typed_in_just_after_the_unit_came_unannounced_is_flagged)
{
    json_t *here = arrive("{'unit': 'Medic 1', 'tag': 'A10001', 'triage': 'red'}");
    assert_flagged(notify("{'unit': 'Medic 1', 'counts': {'red': 1}}"), here);
}

TEST(additional_people_take_nothing_and_flag_nothing)
{
    notify("{'unit': 'Medic 1', 'patients': [{'tag': '12', 'triage': 'red'}], 'counts': {'red': 2}}");
    assert_has(notify_as(FIELD, "{'unit': 'Medic 1', 'additional': true, 'patients': [{'tag': '12', "
                                "'triage': 'red'}], 'counts': {'red': 2}}"),
               "{'warnings': [], 'patients': [{'possible_duplicates': []}, {'possible_duplicates': []}]}");
    assert_records(4);
}

TEST(only_the_five_likeliest_are_flagged)
{
    json_t *likely = notify("{'patients': [{'triage': 'red'}]}");
    notify("{'additional': true, 'counts': {'green': 8}}");
    json_t *walk_in = arrive("{'triage': 'red'}");
    assert_int_equal(count_at(walk_in, "possible_duplicates"), 5);
    assert_string_equal(text_at(walk_in, "possible_duplicates/0"), id_of(likely));
}

TEST(a_flag_lapses_once_the_two_cannot_be_one)
{
    json_t *tagged = notify("{'patients': [{'tag': 'A10001'}]}");
    json_t *others = at(notify_as(FIELD, "{'patients': [{}, {}, {}, {}]}"), "patients");
    for (int i = 0; i < 4; i++)
        assert_flagged(tagged, json_array_get(others, i));
    assert_not_flagged(at(others, "0"), at(others, "1"));
    change(at(others, "0"), "{'tag': 'B20002'}");
    change(at(others, "1"), "{'unit': 'Medic 1'}");
    change(tagged, "{'unit': 'Medic 2'}");
    arrive("{'patient': '%s'}", text_at(others, "2/id"));
    arrive("{'tag': 'A10001'}");
    assert_has(reread(tagged), "{'possible_duplicates': ['%s']}", text_at(others, "3/id"));
    step(tagged, "keep-apart {'from': '%s'}", text_at(others, "3/id"));
    assert_not_flagged(tagged, at(others, "3"));
    step(tagged, "keep-apart {'from': '%s', 'apart': false}", text_at(others, "3/id"));
    assert_flagged(tagged, at(others, "3"));
}

TEST(a_retag_by_notification_is_compared_with_short_tags)
{
    json_t *four_digits = notify("{'patients': [{'tag': 4869}]}");
    notify("{'patients': [{'tag': 'X10002'}]}");
    assert_flagged(notify("{'patients': [{'tag': 'Y10004869', 'previous_tag': 'X10002'}]}"), four_digits);
}

TEST(a_cancelled_record_that_comes_back_is_compared_with_those_made_meanwhile)
{
    for (int by_undo = 0; by_undo <= 1; by_undo++) {
        json_t *first = notify("{'unit': 'Medic %d', 'counts': {'red': 1}}", by_undo);
        step(first, "cancel");
        json_t *second = notify("{'unit': 'Medic %d', 'counts': {'red': 1}}", by_undo);
        json_t *back = by_undo ? step(first, "undo") : arrive("{'patient': '%s'}", id_of(first));
        assert_flagged(back, second);
    }
}

TEST(a_woman_at_the_door_is_flagged_first_with_the_woman_who_was_announced)
{
    json_t *woman = notify("{'patients': [{'triage': 'yellow', 'sex': 'f', 'age': 30}]}");
    notify("{'additional': true, 'patients': [{'triage': 'red', 'sex': 'm'}, {'triage': 'red', 'sex': 'm'}, "
           "{'triage': 'red', 'sex': 'm'}, {'triage': 'red', 'age': 6}, {'triage': 'red', 'age': 7}]}");
    json_t *here = arrive("{'triage': 'red', 'sex': 'f', 'age': 35}");
    assert_has(here, "{'possible_duplicates': ['%s']}", id_of(woman));

    json_t *tagged =
        at(radio("{'unit': 'Medic 1', 'patients': [{'tag': 'A14869', 'triage': 'red', 'sex': 'm'},"
                 "{'tag': 'B24869', 'triage': 'green', 'sex': 'f'}]}"),
           "patients");
    assert_has(arrive("{'unit': 'Medic 2', 'tag': '4869', 'triage': 'red', 'sex': 'f'}"),
               "{'similar_tags': ['%s', '%s']}", text_at(tagged, "1/id"), text_at(tagged, "0/id"));
}

TEST(nobody_is_flagged_with_someone_who_cannot_be_here)
{
    notify("{'unit': 'Medic 1', 'eta_minutes': 40, 'patients': [{'tag': 'A10001', 'triage': 'red'}]}");
    notify("{'unit': 'Medic 2', 'patients': [{'tag': 'B20002', 'age': 80}]}");
    notify("{'unit': 'Medic 3', 'at': '%s', 'counts': {'red': 1}}", ago(200));
    json_t *diverted = notify("{'unit': 'Medic 4', 'at': '%s', 'counts': {'red': 1}}", ago(70));
    step(diverted, "divert {'to': 'Marian', 'ordered_by': 'Dispatch', 'at': '%s'}", ago(60));
    assert_has(arrive("{'age': 4}"), "{'possible_duplicates': []}");
}

TEST(a_scan_is_flagged_with_the_ambulance_that_is_due)
{
    json_t *due = notify("{'unit': 'Medic 1', 'eta_minutes': 1, 'counts': {'red': 1}}");
    notify("{'unit': 'Medic 2', 'eta_minutes': 12, 'counts': {'red': 1}}");
    assert_has(arrive("{'tag': 'A10001'}"), "{'possible_duplicates': ['%s']}", id_of(due));
}

TEST(a_walk_in_is_flagged_with_nobody_in_an_ambulance_unless_their_tags_are_alike)
{
    json_t *call =
        radio("{'unit': 'Medic 1', 'patients': [{'tag': '4869', 'triage': 'red'}], 'counts': {'red': 2}}");
    static const char *const modes[] = {"foot", "private", "police"};
    for (size_t i = 0; i < COUNT(modes); i++) {
        assert_has(arrive("{'mode': '%s', 'triage': 'red'}", modes[i]), "{'possible_duplicates': []}");
        assert_has(change(arrive("{'triage': 'red'}"), "{'mode': '%s'}", modes[i]),
                   "{'possible_duplicates': []}");
    }
    assert_has(arrive("{'mode': 'foot', 'tag': 'E10004869'}"), "{'possible_duplicates': ['%s']}",
               text_at(call, "patients/0/id"));
    json_t *driven = notify("{'unit': 'POV', 'counts': {'yellow': 1}}");
    assert_has(arrive("{'mode': 'private'}"), "{'possible_duplicates': ['%s']}", id_of(driven));
    assert_has(trip_of(call), "{'state': 'inbound'}");
}

TEST(a_tag_that_may_be_a_misreading_is_flagged_in_either_order_and_never_merged)
{
    static const struct {
        const char *one, *other;
        bool flagged;
    } cases[] = {
        {"52080001", "A52080001B", true},  {"E10004869", "10004869", true},
        {"E10004869", "E1OOO4869", true},  {"52080001", "0000052080001", true},
        {"E10004869", "E10004869K", true}, {"A10004869", "Q10004869", true},
        {"E10004869", "N10004869", false}, {"E10004869", "E10004868", false},
    };
    for (size_t i = 0; i < COUNT(cases); i++)
        for (int swapped = 0; swapped <= 1; swapped++) {
            sql("%s", file_text("tests/support/reset.sql"));
            json_t *called = inbound(swapped ? cases[i].other : cases[i].one, "red");
            json_t *scanned = arrive("{'tag': '%s'}", swapped ? cases[i].one : cases[i].other);
            assert_two_people(called, scanned);
            if (count_at(scanned, "similar_tags") != cases[i].flagged)
                fail_with("%s and %s: %s", cases[i].one, cases[i].other, dumped(scanned));
        }
}

TEST(a_digit_that_may_be_wrong_is_flagged_on_the_same_ambulance_until_both_have_come)
{
    json_t *call = radio("{'unit': 'Medic 1', 'patients': [{'tag': '4896'}, {'tag': '7777'}]}");
    json_t *here = unload(call, "'tag': 'E10004869'");
    assert_has(here, "{'similar_tags': ['%s']}", text_at(call, "patients/0/id"));
    unload(call, "'tag': 'E10004896'");
    assert_has(reread(here), "{'possible_duplicates': []}");
}

TEST(a_scan_just_after_a_count_was_marked_arrived_may_be_their_tag)
{
    json_t *tapped = arrive("{'patient': '%s'}",
                            text_at(radio("{'unit': 'Medic 1', 'counts': {'red': 1}}"), "patients/0/id"));
    json_t *scanned = arrive("{'tag': 'E10004869'}");
    assert_flagged(scanned, tapped);
    assert_has(step(scanned, "merge {'into': '%s'}", id_of(tapped)), "{'tag': 'E10004869', 'triage': 'red'}");
}

int main(void)
{
    const struct CMUnitTest stories[] = {
        STORY(two_untagged_reds_are_two_and_flagged),
        STORY(four_digits_that_fit_two_are_a_third_record_flagged_with_both),
        STORY(counts_with_no_unit_always_add_and_are_flagged),
        STORY(a_count_in_which_someone_got_better_is_flagged_against_them),
        STORY(a_call_typed_in_just_after_the_unit_came_unannounced_is_flagged),
        STORY(additional_people_take_nothing_and_flag_nothing),
        STORY(only_the_five_likeliest_are_flagged),
        STORY(a_flag_lapses_once_the_two_cannot_be_one),
        STORY(a_retag_by_notification_is_compared_with_short_tags),
        STORY(a_cancelled_record_that_comes_back_is_compared_with_those_made_meanwhile),
        STORY(a_woman_at_the_door_is_flagged_first_with_the_woman_who_was_announced),
        STORY(nobody_is_flagged_with_someone_who_cannot_be_here),
        STORY(a_scan_is_flagged_with_the_ambulance_that_is_due),
        STORY(a_walk_in_is_flagged_with_nobody_in_an_ambulance_unless_their_tags_are_alike),
        STORY(a_tag_that_may_be_a_misreading_is_flagged_in_either_order_and_never_merged),
        STORY(a_digit_that_may_be_wrong_is_flagged_on_the_same_ambulance_until_both_have_come),
        STORY(a_scan_just_after_a_count_was_marked_arrived_may_be_their_tag),
    };
    return RUN_STORIES(stories);
}
