#include "support/client.h"

static void three_reports_in_every_order(const char *scanned_colour, bool dated)
{
    static const int orders[][3] = {{0, 1, 2}, {0, 2, 1}, {1, 0, 2}, {1, 2, 0}, {2, 0, 1}, {2, 1, 0}};
    const char *reports[] = {
        text_of("notifications {'unit': 'Medic 31', 'at': %s, 'counts': {'red': 1, 'yellow': 2}}",
                dated ? text_of("'%s'", ago(12)) : "null"),
        text_of("notifications {'unit': 'medic31', 'at': %s, 'patients': [{'tag': 4869, 'triage': 'red'}]}",
                dated ? text_of("'%s'", ago(9)) : "null"),
        text_of("arrivals {'unit': 'MEDIC 31', 'at': %s, 'tag': ']A0E10004869'%s}",
                dated ? text_of("'%s'", ago(1)) : "null", scanned_colour),
    };
    for (size_t order = 0; order < COUNT(orders); order++) {
        hospital_reset(NULL);
        offer(2, 3, 10);
        for (int i = 0; i < 3; i++)
            expect(201, STAFF, "POST /v1/%s", reports[orders[order][i]]);
        assert_records(3);
        assert_left(1, 1, 10);
        assert_has(expect(200, STAFF, "GET /v1/patients?triage=red"),
                   "{'patients': [{'tag': 'E10004869', 'earlier_tags': [], 'status': 'arrived',"
                   "'possible_duplicates': []}]}");
    }
}

TEST(counts_four_digits_and_a_scan_are_three_patients_in_any_order)
{
    three_reports_in_every_order(", 'triage': 'red'", true);
}

TEST(the_same_holds_when_the_door_gives_no_colour)
{
    three_reports_in_every_order("", true);
}

TEST(the_same_holds_live_with_a_bare_scan)
{
    notify("{'unit': 'Medic 31', 'counts': {'red': 1, 'yellow': 2}}");
    json_t *red = notify("{'unit': 'Medic 31', 'patients': [{'tag': '4869', 'triage': 'red'}]}");
    assert_has(arrive("{'tag': ']A0E10004869'}"), "{'id': '%s', 'tag': 'E10004869', 'triage': 'red'}",
               id_of(red));
    assert_records(3);
}

TEST(a_full_tag_matches_in_any_current_incident)
{
    json_t *first = notify("{'incident': 'Bus', 'patients': [{'tag': 'ab-00123', 'sex': 'f'}]}");
    json_t *again = notify_as(
        FIELD, "{'incident': 'Fire', 'patients': [{'tag': 'AB00123', 'sex': 'm'}, {'tag': '*AB00123*'}]}");
    assert_has(again,
               "{'patients': [{'id': '%s', 'incident': '%s'}, {'id': '%s'}], 'warnings': [{'pointer': "
               "'/patients/0/tag'}]}",
               id_of(first), text_at(first, "incident"), id_of(first));
    let_pass(25 * HOUR);
    assert_two_people(notify("{'patients': [{'tag': 'AB00123'}]}"), first);
    assert_one_person(
        notify("{'incident': '%s', 'patients': [{'tag': 'AB00123'}]}", text_at(first, "incident")), first);
}

TEST(one_new_full_tag_twice_in_a_request_is_one_patient_but_a_short_one_is_two)
{
    notify("{'patients': [{'tag': 'E10001'}, {'tag': '12'}, {'tag': 'e10001', 'gcs': 9}, {'tag': '12'}]}");
    assert_records(3);
}

TEST(short_tags_are_padded_and_keep_the_full_tag)
{
    json_t *patient = notify("{'patients': [{'tag': 'N2710853'}]}");
    assert_has(notify("{'patients': [{'tag': 853}]}"), "{'id': '%s', 'tag': 'N2710853', 'earlier_tags': []}",
               id_of(patient));
    json_t *other = notify("{'patients': [{'tag': '77'}]}");
    assert_one_person(notify("{'patients': [{'tag': '0077'}]}"), other);
    assert_one_person(notify("{'patients': [{'tag': 'A10077'}]}"), other);
    json_t *third = notify("{'patients': [{'tag': 'B20077'}]}");
    assert_two_people(third, other);
    assert_not_flagged(third, other);
}

TEST(a_short_tag_passes_over_another_unit_sex_or_age_group)
{
    json_t *known = notify("{'unit': 'Medic 1', 'patients': [{'tag': 'A14869', 'sex': 'f', 'age': 30}]}");
    static const char *const others[] = {"'unit': 'Medic 2', 'patients': [{'tag': 4869}]",
                                         "'patients': [{'tag': 4869, 'sex': 'm'}]",
                                         "'patients': [{'tag': 4869, 'age': 'peds'}]"};
    for (size_t i = 0; i < COUNT(others); i++) {
        json_t *other = notify("{%s}", others[i]);
        assert_flagged(other, known);
        sql("update patients set tag = 'GONE', tag_keys = '{}' where id = '%s'", id_of(other));
    }
}

TEST(a_short_tag_stays_within_its_incident_and_twelve_hours)
{
    json_t *bus = notify("{'incident': 'Bus', 'patients': [{'tag': '12'}]}");
    assert_two_people(notify("{'incident': 'Fire', 'patients': [{'tag': '12'}]}"), bus);
    let_pass(13 * HOUR);
    assert_two_people(notify("{'incident': 'Bus', 'patients': [{'tag': '12'}]}"), bus);
}

TEST(an_arrival_by_four_digits_passes_over_someone_already_here)
{
    json_t *here = arrive("{'tag': 'A14869'}");
    json_t *next = arrive("{'tag': '4869'}");
    assert_flagged(next, here);
    assert_one_person(at(expect(200, STAFF, "POST /v1/arrivals {'tag': '4869'}"), "patient"), next);
}

TEST(four_digits_on_the_way_are_not_someone_who_came_long_ago)
{
    static const char *const cases[][2] = {
        {"'tag': 'E71001234'", "'tag': '1234'"},
        {"'tag': 'E71001234', 'unit': 'Medic 7'", "'tag': '1234'"},
        {"'tag': '1234'", "'tag': '1234'"},
        {"'tag': '1234'", "'tag': 'E81001234'"},
        {"'tag': 'E71001234'", "'tag': 'F90005678', 'previous_tag': '1234'"},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        hospital_reset(NULL);
        json_t *here = arrive("{%s, 'triage': 'green', 'at': '%s'}", cases[i][0], ago(50));
        json_t *coming = notify("{'unit': 'Medic 7', 'eta_minutes': 10, 'patients': [{%s, 'triage': 'red'}]}",
                                cases[i][1]);
        assert_has(coming, "{'status': 'inbound', 'triage': 'red'}");
        assert_flagged(coming, here);
        assert_has(reread(here), "{'field_triage': null}");
    }
}

TEST(four_digits_are_someone_here_if_said_before_they_came_or_just_after)
{
    json_t *here = arrive("{'tag': 'E71001234', 'triage': 'green', 'at': '%s'}", ago(50));
    assert_one_person(notify("{'at': '%s', 'patients': [{'tag': '1234', 'triage': 'red'}]}", ago(58)), here);

    here = arrive("{'tag': 'E71002345', 'unit': 'Medic 7', 'triage': 'green', 'at': '%s'}", ago(8));
    assert_one_person(notify("{'unit': 'Medic 7', 'patients': [{'tag': '2345', 'triage': 'red'}]}"), here);

    here = arrive("{'tag': 'E71003456', 'triage': 'green'}");
    assert_one_person(notify("{'patients': [{'tag': '3456', 'triage': 'green'}]}"), here);

    here = arrive("{'tag': 'E71004567', 'triage': 'green'}");
    json_t *coming = notify("{'unit': 'Medic 8', 'patients': [{'tag': '4567', 'triage': 'red'}]}");
    assert_flagged(coming, here);
}

TEST(a_match_moves_a_patient_out_of_undeclared)
{
    json_t *early =
        notify("{'unit': 'Medic 1', 'patients': [{'tag': '12', 'triage': 'red'}], 'counts': {'red': 2}}");
    assert_has(expect(200, BOARD, "GET /v1/incidents"), "{'incidents': [{'name': 'Undeclared'}]}");
    json_t *later = notify_as(
        FIELD, "{'incident': 'Bus', 'unit': 'Medic 1', 'patients': [{'tag': '12'}], 'counts': {'red': 2}}");
    const char *bus = text_at(later, "incident");
    assert_has(later, "{'patients': [{'id': '%s', 'incident': '%s'}, {'incident': '%s'}]}", id_of(early), bus,
               bus);
    assert_records(2);
}

TEST(an_id_or_a_previous_tag_names_the_record_and_retags_it)
{
    json_t *patient = notify("{'patients': [{'tag': 'A10001', 'triage': 'red'}]}");
    for (int twice = 0; twice < 2; twice++)
        assert_has(notify("{'patients': [{'previous_tag': 'A10001', 'tag': 'B20002', 'triage': 'yellow'}]}"),
                   "{'id': '%s', 'tag': 'B20002', 'earlier_tags': ['A10001']}", id_of(patient));
    assert_has(notify("{'patients': [{'tag': 'A10001'}]}"), "{'id': '%s', 'tag': 'B20002'}", id_of(patient));

    json_t *other = notify("{'patients': [{'tag': 'C30003'}]}");
    assert_has(notify("{'patients': [{'patient': '%s', 'tag': 'C30003'}]}", id_of(patient)),
               "{'tag': 'B20002'}");
    assert_flagged(patient, other);
}

TEST(a_retag_that_comes_before_the_first_call_still_makes_one_patient)
{
    json_t *patient = notify("{'patients': [{'previous_tag': 'A10001', 'tag': 'B20002'}]}");
    assert_has(notify("{'at': '%s', 'patients': [{'tag': 'A10001'}]}", ago(5)),
               "{'id': '%s', 'tag': 'B20002'}", id_of(patient));
}

TEST(each_rule_runs_for_all_entries_before_the_next)
{
    json_t *known = notify("{'patients': [{'tag': 'E10004869'}]}");
    json_t *answer = notify_as(FIELD, "{'patients': [{'tag': '4869'}, {'tag': 'E10004869'}]}");
    assert_one_person(at(answer, "patients/1"), known);
    assert_two_people(at(answer, "patients/0"), known);
}

TEST(repeated_counts_add_nobody_and_renew_the_eta)
{
    notify("{'unit': 'Medic 31', 'eta_minutes': 5, 'counts': {'red': 1, 'yellow': 2}}");
    const char *eta = ago(-20);
    assert_has(notify_as(FIELD, "{'unit': 'medic 31', 'eta': '%s', 'counts': {'R': 1, 'delayed': 3}}", eta),
               "{'warnings': [], 'patients': [{'triage': 'red', 'eta': '%s', 'placeholder': true}, {}, {}, "
               "{'triage': 'yellow'}]}",
               eta);
    notify("{'unit': 'Medic 31', 'counts': {'yellow': 1}}");
    notify("{'unit': 'Medic 31', 'counts': {'total': 4}}");
    assert_records(4);
}

TEST(a_colour_that_corrects_a_guess_frees_a_count_for_another_entry)
{
    notify("{'unit': 'M1', 'patients': [{'tag': 'A1001'}], 'counts': {'red': 2, 'green': 1}}");
    notify(
        "{'unit': 'M1', 'patients': [{'tag': 'C1003', 'triage': 'green'}, {'tag': 'A1001', 'triage': 'red'},"
        "{'tag': 'B1002', 'triage': 'red'}]}");
    assert_records(3);
    assert_left(2, 3, 9);
}

TEST(counts_under_other_words_lose_nobody)
{
    assert_has(
        notify_as(FIELD, "{'counts': {'R': 1, 'immediate': 1, 'purple': 2}}"),
        "{'patients': [{'triage': 'red'}, {'triage': 'red'}, {'triage': 'unknown'}, {'triage': 'unknown'}]}");
    assert_int_equal(
        count_at(notify_as(FIELD, "{'counts': {'red': 1, 'adults': 2, 'total': 2}}"), "patients"), 2);
}

TEST(counts_include_those_listed)
{
    json_t *answer = notify_as(FIELD, "{'patients': [{'tag': 'A10001', 'triage': 'red'}, {'tag': 'A10002'}], "
                                      "'counts': {'red': 1, 'yellow': 2}}");
    assert_has(answer, "{'warnings': [], 'patients': [{'tag': 'A10001'}, {'tag': 'A10002', 'triage': "
                       "'yellow'}, {'tag': null, 'triage': 'yellow'}]}");
}

TEST(a_unit_s_next_trip_is_a_new_load)
{
    json_t *first = notify("{'unit': 'Medic 1', 'counts': {'red': 1}}");
    assert_one_person(arrive("{'unit': 'Medic 1'}"), first);
    json_t *second = notify("{'unit': 'Medic 1', 'eta_minutes': 5, 'counts': {'red': 1}}");
    assert_has(second, "{'status': 'inbound', 'overdue': false, 'possible_duplicates': []}");
    let_pass(21 * MINUTE);
    assert_has(reread(second), "{'overdue': true}");
    assert_flagged(notify("{'unit': 'Medic 1', 'counts': {'red': 1}}"), second);
}

TEST(a_record_that_gains_a_unit_absorbs_its_placeholder)
{
    offer(5, 5, 5);
    json_t *tagged = notify("{'patients': [{'tag': 'A10001', 'triage': 'red'}]}");
    json_t *placeholder = notify("{'unit': 'Medic 1', 'eta_minutes': 9, 'counts': {'red': 1}}");
    assert_flagged(tagged, placeholder);
    assert_has(notify("{'unit': 'Medic 1', 'patients': [{'tag': 'A10001'}]}"),
               "{'eta': '%s', 'possible_duplicates': []}", text_at(placeholder, "eta"));
    assert_has(reread(placeholder), "{'status': 'merged', 'merged_into': '%s'}", id_of(tagged));
    assert_one_person(arrive("{'patient': '%s'}", id_of(placeholder)), tagged);
    assert_left(4, 5, 5);
}

TEST(an_arrival_takes_an_untagged_record_of_its_unit_and_colour)
{
    json_t *answer = notify_as(
        FIELD, "{'unit': 'Medic 1', 'patients': [{'triage': 'red', 'sex': 'f'}, {'triage': 'yellow'}]}");
    assert_has(arrive("{'unit': 'Medic 1'}"), "{'announced': false}");
    assert_has(arrive("{'unit': 'Medic 1', 'triage': 'red', 'sex': 'm'}"), "{'announced': false}");
    assert_has(arrive("{'unit': 'Medic 1', 'tag': 'A10001', 'field_triage': 'red', 'triage': 'yellow'}"),
               "{'id': '%s', 'tag': 'A10001', 'field_triage': 'red', 'triage': 'yellow'}",
               text_at(answer, "patients/0/id"));
    let_pass(121 * MINUTE);
    assert_has(arrive("{'unit': 'Medic 1', 'triage': 'yellow'}"), "{'announced': false}");
}

TEST(generated_tags_are_unlike_their_neighbours_and_never_repeat)
{
    json_t *seen = keep_json(json_object());
    const char *last = "?";
    for (int i = 0; i < 140; i++) {
        const char *tag = text_at(arrive("{}"), "tag");
        assert_null(json_object_get(seen, tag));
        assert_true(strlen(tag) > 4 && tag[0] != last[0]);
        json_object_set_new(seen, last = tag, json_true());
    }
    expect(200, STAFF, "POST /v1/arrivals {'tag': '%s'}", last);
}

TEST(the_same_holds_when_all_three_are_typed_in_with_no_times)
{
    three_reports_in_every_order(", 'triage': 'red'", false);
    three_reports_in_every_order("", false);
}

TEST(a_short_previous_tag_names_the_record_whatever_the_unit)
{
    json_t *patient = notify("{'unit': 'Medic 1', 'patients': [{'tag': 12, 'sex': 'f'}]}");
    assert_one_person(
        notify("{'unit': 'Medic 2', 'patients': [{'tag': 'B20002', 'previous_tag': 12, 'sex': 'm'}]}"),
        patient);
    json_t *twins = at(notify_as(FIELD, "{'patients': [{'tag': 77}, {'tag': 77}]}"), "patients");
    json_t *unsure = notify("{'patients': [{'tag': 'C30003', 'previous_tag': 77}]}");
    assert_flagged(unsure, at(twins, "0"));
    assert_flagged(unsure, at(twins, "1"));
}

TEST(colours_that_come_after_a_bare_total_reach_the_ledger)
{
    notify("{'unit': 'Medic 1', 'counts': {'total': 2}}");
    notify("{'unit': 'Medic 1', 'counts': {'red': 1, 'green': 1}}");
    assert_left(3, 3, 9);
    assert_has(notify_as(FIELD, "{'unit': 'Medic 2', 'patients': [{'tag': 'A10001'}, {'tag': 'A10002'}], "
                                "'counts': {'red': 1, 'green': 1}}"),
               "{'warnings': [{'pointer': '/counts'}]}");
}

TEST(someone_with_no_colour_uses_up_the_mildest_count_and_hides_no_red)
{
    assert_has(
        notify_as(FIELD,
                  "{'unit': 'Medic 1', 'patients': [{'tag': 'A10001'}], 'counts': {'red': 1, 'green': 1}}"),
        "{'patients': [{'tag': 'A10001', 'triage': 'unknown'}, {'tag': null, 'triage': 'red'}]}");
    assert_left(3, 2, 10);
    assert_has(
        notify_as(FIELD,
                  "{'unit': 'Medic 2', 'patients': [{'tag': 'B20001'}], 'counts': {'red': 1, 'yellow': 1}}"),
        "{'patients': [{'tag': 'B20001', 'triage': 'unknown'}, {'tag': null, 'triage': 'red'}]}");
    assert_left(2, 1, 10);
}

int main(void)
{
    const struct CMUnitTest stories[] = {
        STORY(counts_four_digits_and_a_scan_are_three_patients_in_any_order),
        STORY(the_same_holds_when_the_door_gives_no_colour),
        STORY(the_same_holds_live_with_a_bare_scan),
        STORY(a_full_tag_matches_in_any_current_incident),
        STORY(one_new_full_tag_twice_in_a_request_is_one_patient_but_a_short_one_is_two),
        STORY(short_tags_are_padded_and_keep_the_full_tag),
        STORY(a_short_tag_passes_over_another_unit_sex_or_age_group),
        STORY(a_short_tag_stays_within_its_incident_and_twelve_hours),
        STORY(an_arrival_by_four_digits_passes_over_someone_already_here),
        STORY(four_digits_on_the_way_are_not_someone_who_came_long_ago),
        STORY(four_digits_are_someone_here_if_said_before_they_came_or_just_after),
        STORY(a_match_moves_a_patient_out_of_undeclared),
        STORY(an_id_or_a_previous_tag_names_the_record_and_retags_it),
        STORY(a_retag_that_comes_before_the_first_call_still_makes_one_patient),
        STORY(each_rule_runs_for_all_entries_before_the_next),
        STORY(repeated_counts_add_nobody_and_renew_the_eta),
        STORY(a_colour_that_corrects_a_guess_frees_a_count_for_another_entry),
        STORY(counts_under_other_words_lose_nobody),
        STORY(counts_include_those_listed),
        STORY(a_unit_s_next_trip_is_a_new_load),
        STORY(a_record_that_gains_a_unit_absorbs_its_placeholder),
        STORY(an_arrival_takes_an_untagged_record_of_its_unit_and_colour),
        STORY(generated_tags_are_unlike_their_neighbours_and_never_repeat),
        STORY(the_same_holds_when_all_three_are_typed_in_with_no_times),
        STORY(a_short_previous_tag_names_the_record_whatever_the_unit),
        STORY(colours_that_come_after_a_bare_total_reach_the_ledger),
        STORY(someone_with_no_colour_uses_up_the_mildest_count_and_hides_no_red),
    };
    return RUN_STORIES(stories);
}
