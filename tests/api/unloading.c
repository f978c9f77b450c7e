/* An ambulance at the door: who came on it, and who is left when it is empty. */
#include "support/client.h"

#define came_on(patient, call) change(patient, "{'trip': '%s'}", trip_id(call))
#define one_of_each() \
    radio("{'unit': 'Medic 1', 'at': '%s', 'counts': {'red': 1, 'yellow': 1, 'green': 1}}", ago(10))

TEST(naming_the_ambulance_pairs_them_and_one_undo_takes_it_back)
{
    json_t *call = radio("{'unit': 'Medic 1', 'counts': {'red': 1, 'yellow': 2}}");
    json_t *here = arrive("{'tag': 'A10001', 'triage': 'yellow'}"), *before = all_patients();
    assert_has(came_on(here, call),
               "{'id': '%s', 'unit': 'Medic 1', 'announced': true, 'field_triage': 'yellow',"
               "'possible_duplicates': []}",
               id_of(here));
    assert_has(capacity(), "{'red': {'inbound': 1}, 'yellow': {'inbound': 1}}");
    step(here, "undo {'of': 'merge'}");
    assert_same(all_patients(), before);
    assert_has(trip_of(call), "{'state': 'inbound'}");
}

TEST(the_door_pairs_only_where_it_can_tell)
{
    static const struct {
        const char *announced, *scanned;
        bool paired;
    } cases[] = {
        {"'counts': {'red': 2}", "'tag': 'B20002'", true},
        {"'counts': {'red': 1, 'green': 1}", "'tag': 'B20002'", false},
        {"'counts': {'yellow': 1}", "'triage': 'red'", true},
        {"'counts': {'red': 1}", "'triage': 'yellow'", true},
        {"'counts': {'red': 1}", "'triage': 'green'", false},
        {"'counts': {'red': 1, 'green': 1}", "'triage': 'yellow'", false},
        {"'patients': [{'tag': 'A10001', 'triage': 'red'}]", "'triage': 'red'", true},
        {"'patients': [{'tag': 'A10001', 'triage': 'red'}]", "'triage': 'yellow'", false},
        {"'patients': [{'tag': 'A10001', 'triage': 'red'}]", "'tag': 'A10002', 'triage': 'red'", false},
        {"'patients': [{'tag': '0001', 'triage': 'red'}]", "'tag': 'A10002', 'triage': 'red'", false},
        {"'patients': [{'tag': 'A10001'}, {'tag': 'A10002'}]", "'triage': 'red'", false},
        {"'patients': [{'sex': 'f'}]", "'sex': 'm'", false},
        {"'patients': [{'age': 80}]", "'age': 4", false},
        {"'patients': [{'allergies': 'latex'}, {'complaint': 'burn'}]", "'tag': 'B20002'", false},
        {"'patients': [{'sex': 'f'}, {'complaint': 'burn'}]", "'sex': 'f'", true},
    };
    for (size_t i = 0; i < COUNT(cases); i++)
        for (int afterwards = 0; afterwards <= 1; afterwards++) {
            sql("%s", file_text("tests/support/reset.sql"));
            json_t *call = radio("{'unit': 'Medic 1', %s}", cases[i].announced);
            json_t *here = afterwards ? came_on(arrive("{%s}", cases[i].scanned), call)
                                      : unload(call, "%s", cases[i].scanned);
            if (json_flag(here, "announced") != cases[i].paired ||
                on_the_way() != count_at(call, "patients") - cases[i].paired)
                fail_with("{%s} on {%s} gave %s", cases[i].scanned, cases[i].announced, dumped(here));
            assert_same_trip(here, call);
        }
}

TEST(when_as_many_have_come_as_were_counted_it_is_empty_and_their_colors_pair_them)
{
    json_t *call = radio("{'unit': 'Medic 1', 'counts': {'red': 1, 'yellow': 1}}");
    json_t *first = unload(call, "'tag': 'A10001'");
    assert_has(trip_of(call), "{'state': 'unloading', 'unannounced': ['%s']}", id_of(first));
    json_t *second = unload(call, "'tag': 'A10002'");
    assert_int_equal(count_at(trip_of(call), "not_aboard"), 2);
    assert_has(capacity(), "{'red': {'committed': 1, 'inbound': 0}}");
    change(second, "{'triage': 'red'}");
    assert_has(all_patients(),
               "[{'triage': 'red', 'announced': true}, {'triage': 'yellow', 'announced': true}]");
}

TEST(a_lost_tag_is_paired_only_when_it_can_be_nobody_else_s)
{
    json_t *call = radio("{'unit': 'Medic 1', 'patients': [{'tag': 'A10001', 'triage': 'red'}, {'tag': "
                         "'A10002', 'triage': 'green'}]}");
    json_t *lost = unload(call, "'triage': 'red'");
    assert_has(lost, "{'announced': false}");
    unload(call, "'tag': 'A10002'");
    assert_has(reread(lost), "{'tag': 'A10001'}");

    call =
        radio("{'unit': 'Medic 2', 'patients': [{'tag': 'B20001', 'triage': 'red'}], 'counts': {'red': 2}}");
    unload(call, "'triage': 'red'");
    assert_has(unload(call, "'triage': 'red'"), "{'announced': false}");
}

TEST(the_wrong_ambulance_gets_its_patient_back)
{
    json_t *wrong = radio("{'unit': 'Medic 1', 'eta_minutes': 9, 'counts': {'red': 1}}");
    json_t *right = radio("{'unit': 'Medic 2', 'counts': {'red': 1}}");
    json_t *here = unload(wrong, "'tag': 'A10001'");
    assert_has(came_on(here, right), "{'unit': 'Medic 2', 'announced': true}");
    assert_has(trip_of(wrong), "{'state': 'inbound'}");
    assert_int_equal(on_the_way(), 1);
    assert_has(change(here, "{'mode': 'foot'}"), "{'trip': null, 'unit': null, 'announced': false}");
    assert_has(capacity(), "{'red': {'inbound': 2}}");
}

TEST(a_walk_in_who_was_scanned_onto_an_ambulance_hides_nobody_on_it)
{
    json_t *call = radio("{'unit': 'Medic 1', 'pediatric': {'red': 1}}");
    json_t *walk_in = change(unload(call, "'tag': 'A10001'"), "{'mode': 'foot'}");
    assert_has(walk_in, "{'triage': 'unknown', 'age_group': null}");
    assert_has(step(walk_in, "undo"), "{'status': 'cancelled'}");
    assert_has(expect(200, STAFF, "GET /v1/patients?status=inbound"),
               "{'patients': [{'triage': 'red', 'age_group': 'pediatric'}]}");

    call = radio("{'unit': 'Medic 2', 'patients': [{'triage': 'red', 'complaint': 'chest'}]}");
    expect(409, STAFF, "PATCH /v1/patients/%s {'mode': 'foot'}",
           text_at(unload(call, "'tag': 'B20002'"), "id"));
}

TEST(someone_who_took_the_red_count_and_is_green_gives_it_back)
{
    json_t *here = unload(radio("{'unit': 'Medic 1', 'counts': {'red': 1}}"), "'tag': 'A10001'");
    assert_has(change(here, "{'triage': 'green'}"),
               "{'field_triage': null, 'warnings': [{'code': 'not_paired'}]}");
    assert_has(capacity(), "{'red': {'inbound': 1}}");
}

TEST(a_trip_that_emptied_itself_drops_nobody_and_stays_open_once_undone)
{
    json_t *call = radio("{'unit': 'Medic 1', 'counts': {'yellow': 1, 'green': 1}}");
    json_t *first = unload(call, "'tag': 'A10001'");
    unload(call, "'tag': 'A10002'");
    assert_int_equal(count_at(trip_of(call), "not_aboard"), 2);
    trip_step(call, "undo");
    change(first, "{'location': 'Bay 1'}");
    assert_has(trip_of(call), "{'state': 'unloading'}");
}

TEST(a_dropped_green_who_turns_out_to_be_someone_is_in_sight_again)
{
    json_t *call = radio("{'unit': 'Medic 1', 'at': '%s', 'counts': {'green': 2}}", ago(10));
    trip_step(call, "empty");
    assert_has(change(at(call, "patients/0"), "{'triage': 'red'}"), "{'not_aboard': true}");
    assert_has(radio("{'at': '%s', 'patients': [{'patient': '%s', 'tag': 'A10001'}]}", ago(3),
                     text_at(call, "patients/1/id")),
               "{'patients': [{'not_aboard': true}]}");
    trip_step(call, "undo");
    assert_has(all_patients(),
               "[{'status': 'inbound', 'not_aboard': false}, {'status': 'inbound', 'not_aboard': false}]");
}

TEST(a_stray_scan_while_unloading_takes_nobody_s_place)
{
    arrive("{'tag': 'A10001', 'at': '%s'}", ago(30));
    radio("{'unit': 'Medic 2', 'patients': [{'tag': 'B20002', 'triage': 'red'}]}");
    json_t *call = radio("{'unit': 'Medic 1', 'counts': {'red': 1}}");
    assert_has(expect(200, STAFF, "POST /v1/arrivals {'tag': 'A10001', 'trip': '%s'}", trip_id(call)),
               "{'patient': {'trip': null}}");
    assert_has(expect(201, STAFF, "POST /v1/arrivals {'tag': 'B20002', 'trip': '%s'}", trip_id(call)),
               "{'warnings': [{'code': 'other_trip'}]}");
    assert_int_equal(on_the_way(), 1);
}

TEST(someone_at_the_door_is_not_taken_for_the_unit_s_next_load)
{
    arrive("{'unit': 'Medic 1', 'triage': 'red', 'at': '%s'}", ago(4));
    notify("{'unit': 'Medic 1', 'eta_minutes': 25, 'counts': {'red': 1}}");
    assert_has(arrive("{'unit': 'Medic 1', 'triage': 'red'}"), "{'announced': false}");

    notify("{'unit': 'Medic 2', 'at': '%s', 'counts': {'red': 1, 'yellow': 1, 'green': 1}}", ago(15));
    arrive("{'unit': 'Medic 2', 'triage': 'yellow', 'at': '%s'}", ago(3));
    json_t *next = notify("{'unit': 'Medic 2', 'counts': {'red': 1}}");
    assert_other_trip(arrive("{'unit': 'Medic 2', 'tag': 'A10001'}"), next);
}

TEST(emptying_keeps_all_but_a_bare_green_in_sight_and_a_red_keeps_its_place)
{
    offer(2, 3, 10);
    json_t *call = one_of_each();
    notify("{'unit': 'Medic 1', 'additional': true, 'patients': [{'tag': 'A10001', 'triage': 'green'}]}");
    json_t *before = all_patients();
    assert_has(trip_step(call, "empty"), "{'state': 'empty'}");
    assert_has(all_patients(),
               "[{'tag': 'A10001', 'status': 'cancelled', 'not_aboard': true},"
               "{'triage': 'green', 'status': 'cancelled', 'not_aboard': false},"
               "{'triage': 'yellow', 'not_aboard': true}, {'triage': 'red', 'not_aboard': true}]");
    assert_left(1, 3, 10);
    assert_has(expect(200, ADMIN, "GET /v1/incidents/%s/report", text_at(call, "incident")),
               "{'never_arrived': 3}");
    assert_has(trip_step(call, "undo"), "{'state': 'inbound', 'emptied_at': null}");
    assert_same(all_patients(), before);
    assert_left(1, 2, 8);
}

TEST(staff_answer_for_each_who_is_left)
{
    offer(5, 5, 5);
    json_t *call = radio("{'unit': 'Medic 1', 'counts': {'red': 4}}"), *reds = at(call, "patients");
    trip_step(call, "empty");
    assert_has(arrive("{'patient': '%s'}", text_at(reds, "0/id")),
               "{'status': 'arrived', 'not_aboard': false}");
    json_t *rushed = arrive("{'tag': 'A10001', 'triage': 'red'}");
    assert_flagged(rushed, at(reds, "1"));
    assert_has(step(at(reds, "1"), "merge {'into': '%s'}", id_of(rushed)), "{'not_aboard': false}");
    step(at(reds, "2"), "cancel");
    assert_left(2, 5, 5);
    assert_has(step(at(reds, "2"), "undo"), "{'not_aboard': true}");
    change(at(reds, "2"), "{'not_aboard': false}");
    assert_has(trip_of(call), "{'not_aboard': ['%s']}", text_at(reds, "3/id"));

    trip_step(call, "undo");
    assert_int_equal(on_the_way(), 1);
    let_pass(13 * HOUR);
    trip_step(call, "empty");
    let_pass(13 * HOUR);
    assert_has(expect(200, BOARD, "GET /v1/trips"), "{'trips': [{'not_aboard': ['%s']}]}",
               text_at(reds, "3/id"));
}

TEST(an_emptying_that_lands_late_spares_those_reported_since)
{
    json_t *first = radio("{'unit': 'Medic 1', 'at': '%s', 'counts': {'yellow': 1}}", ago(30));
    json_t *next = notify("{'unit': 'Medic 1', 'patients': [{'tag': 'A10001', 'triage': 'red'}]}");
    assert_has(trip_step(first, "empty {'at': '%s'}", ago(20)), "{'state': 'empty', 'patients': ['%s']}",
               text_at(first, "patients/0/id"));
    assert_has(trip_of(reread(next)), "{'state': 'inbound', 'unit': 'Medic 1', 'patients': ['%s']}",
               id_of(next));
}

TEST(a_late_report_for_a_closed_trip_puts_nobody_back_on_the_way)
{
    for (int by_id = 0; by_id <= 1; by_id++) {
        hospital_reset(NULL);
        json_t *call = one_of_each(), *here = unload(call, "'tag': 'A10001', 'triage': 'red'");
        trip_step(call, "empty");
        const char *late =
            by_id ? text_of("'trip': '%s'", trip_id(call)) : text_of("'unit': 'M1', 'at': '%s'", ago(5));
        radio("{%s, 'counts': {'red': 1, 'yellow': 1, 'green': 1}}", late);
        assert_records(3);
        assert_has(radio("{%s, 'patients': [{'tag': '0001', 'gcs': 9}, {'tag': 'B20002', 'triage': 'red'},"
                         "{'tag': 'C30003', 'triage': 'green'}]}",
                         late),
                   "{'patients': [{'id': '%s', 'gcs': 9}, {'status': 'cancelled', 'not_aboard': true,"
                   "'acknowledged_at': null}, {'id': '%s', 'not_aboard': true}]}",
                   id_of(here), text_at(call, "patients/2/id"));
        assert_int_equal(on_the_way(), 0);
        assert_has(capacity(), "{'red': {'committed': 2}}");
        assert_has(trip_of(call), "{'state': 'empty'}");
    }
}

TEST(someone_who_was_not_aboard_is_expected_again_when_a_unit_has_them)
{
    json_t *call = radio("{'unit': 'Medic 1', 'patients': [{'tag': 'A10001', 'triage': 'red'}]}");
    change(at(call, "patients/0"), "{'acknowledged': true}");
    trip_step(call, "empty");
    json_t *again = notify("{'unit': 'Medic 1', 'patients': [{'tag': '0001'}]}");
    assert_has(again, "{'tag': 'A10001', 'status': 'inbound', 'not_aboard': false, 'acknowledged_at': null}");
    assert_other_trip(again, call);
}

TEST(a_call_and_its_arrivals_end_the_same_through_an_outage)
{
    json_t *call = radio("{'unit': 'Medic 1', 'counts': {'red': 1}}");
    postgres_stop();
    expect(202, STAFF, "POST /v1/arrivals {'trip': '%s', 'tag': 'A10001'}", trip_id(call));
    expect(202, STAFF, "POST /v1/arrivals {'unit': 'Medic 2', 'tag': 'B20002', 'triage': 'red'}");
    expect(202, STAFF, "POST /v1/notifications {'unit': 'M2', 'counts': {'red': 1, 'yellow': 1}}");
    postgres_start();
    eventually(count_at(expect(200, STAFF, "GET /v1/spool"), "queued") == 0);
    assert_has(all_patients(),
               "[{'triage': 'yellow', 'status': 'inbound'}, {'tag': 'B20002'}, {'tag': 'A10001'}]");
}

int main(void)
{
    const struct CMUnitTest stories[] = {
        STORY(naming_the_ambulance_pairs_them_and_one_undo_takes_it_back),
        STORY(the_door_pairs_only_where_it_can_tell),
        STORY(when_as_many_have_come_as_were_counted_it_is_empty_and_their_colors_pair_them),
        STORY(a_lost_tag_is_paired_only_when_it_can_be_nobody_else_s),
        STORY(the_wrong_ambulance_gets_its_patient_back),
        STORY(a_walk_in_who_was_scanned_onto_an_ambulance_hides_nobody_on_it),
        STORY(someone_who_took_the_red_count_and_is_green_gives_it_back),
        STORY(a_trip_that_emptied_itself_drops_nobody_and_stays_open_once_undone),
        STORY(a_dropped_green_who_turns_out_to_be_someone_is_in_sight_again),
        STORY(a_stray_scan_while_unloading_takes_nobody_s_place),
        STORY(someone_at_the_door_is_not_taken_for_the_unit_s_next_load),
        STORY(emptying_keeps_all_but_a_bare_green_in_sight_and_a_red_keeps_its_place),
        STORY(staff_answer_for_each_who_is_left),
        STORY(an_emptying_that_lands_late_spares_those_reported_since),
        STORY(a_late_report_for_a_closed_trip_puts_nobody_back_on_the_way),
        STORY(someone_who_was_not_aboard_is_expected_again_when_a_unit_has_them),
        STORY(a_call_and_its_arrivals_end_the_same_through_an_outage),
    };
    return RUN_STORIES(stories);
}
