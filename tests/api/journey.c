#include "support/client.h"

#define DIVERT "divert {'to': 'Marian', 'ordered_by': 'Transport officer'}"

static json_t *inbound(const char *tag, const char *colour)
{
    return reread(notify("{'unit': 'Medic 1', 'patients': [{'tag': '%s', 'triage': '%s'}]}", tag, colour));
}

static const char *story_of(const json_t *patient)
{
    return types_of(expect(200, STAFF, "GET /v1/patients/%s/events", id_of(patient)));
}

TEST(yellow_to_red_moves_one_place)
{
    offer(2, 3, 10);
    json_t *patient = inbound("A10001", "yellow");
    assert_has(change(patient, "{'triage': 'red'}"), "{'field_triage': 'red', 'hospital_triage': null}");
    assert_left(1, 3, 10);
    arrive("{'tag': 'A10001', 'at': '%s'}", ago(0));
    assert_has(change(patient, "{'triage': 'green'}"),
               "{'triage': 'green', 'field_triage': 'red', 'hospital_triage': 'green'}");
    assert_left(2, 3, 9);
    assert_records(1);
}

TEST(a_patient_known_before_the_report_takes_a_place_only_with_a_new_colour)
{
    json_t *patient = inbound("A10001", "unknown");
    offer(2, 3, 10);
    change(patient, "{'triage': 'yellow'}");
    assert_left(2, 3, 10);
    change(patient, "{'triage': 'red'}");
    assert_left(1, 3, 10);
}

TEST(a_diversion_or_a_cancellation_gives_the_place_back_until_undone)
{
    offer(2, 3, 10);
    json_t *patient = inbound("A10001", "red");
    assert_has(step(patient, DIVERT),
               "{'status': 'diverted', 'to': 'Marian', 'ordered_by': 'Transport officer'}");
    assert_has(capacity(), "{'red': {'available': 2, 'inbound': 0}}");
    expect(409, STAFF, "POST /v1/patients/%s/cancel {}", id_of(patient));
    assert_same(step(patient, "undo"), patient);
    assert_left(1, 3, 10);
    assert_has(expect(200, FIELD, "POST /v1/patients/%s/cancel {'reason': 'refused care'}", id_of(patient)),
               "{'status': 'cancelled', 'reason': 'refused care'}");
    assert_left(2, 3, 10);
    expect(409, STAFF, "POST /v1/patients/%s/undo {'of': 'diversion'}", id_of(patient));
    assert_same(step(patient, "undo {'of': 'cancellation'}"), patient);
    assert_left(1, 3, 10);
    assert_has(expect(409, STAFF, "POST /v1/patients/%s/undo", id_of(patient)),
               "{'code': 'nothing_to_undo'}");
    assert_string_equal(story_of(patient),
                        "patient.notified patient.diverted patient.undone patient.cancelled patient.undone");
}

TEST(an_undone_diversion_takes_a_place_only_if_staff_reported_without_them)
{
    json_t *patient = inbound("A10001", "red");
    offer(2, 3, 10);
    step(patient, DIVERT);
    step(patient, "undo");
    assert_left(2, 3, 10);
    step(patient, DIVERT);
    offer(2, 3, 10);
    step(patient, "undo");
    assert_left(1, 3, 10);
}

TEST(a_discharge_frees_nothing_and_each_step_can_be_undone_in_turn)
{
    offer(2, 3, 10);
    json_t *announced = inbound("A10001", "yellow");
    expect(409, STAFF, "POST /v1/patients/%s/depart {'outcome': 'left'}", id_of(announced));
    json_t *here = arrive("{'tag': 'A10001', 'triage': 'red', 'location': 'Bay 1'}");
    expect(409, STAFF, "POST /v1/patients/%s/" DIVERT, id_of(here));
    expect(422, STAFF, "POST /v1/patients/%s/depart {'outcome': 'left', 'at': '%s'}", id_of(here), ago(5));
    assert_has(step(here, "depart {'outcome': 'discharged', 'to': 'home'}"),
               "{'status': 'departed', 'outcome': 'discharged'}");
    assert_left(1, 3, 10);
    assert_same(step(here, "undo"), here);
    assert_same(step(here, "undo"), announced);
    assert_left(2, 2, 10);
}

TEST(an_undo_keeps_what_was_corrected_since)
{
    json_t *patient = inbound("A10001", "yellow");
    arrive("{'tag': 'A10001', 'name': 'Wrong row', 'gcs': 3}");
    change(patient, "{'gcs': 14, 'tag': 'B20002', 'triage': 'green', 'handed_over': true}");
    assert_has(step(patient, "undo"),
               "{'status': 'inbound', 'name': null, 'gcs': 14, 'tag': 'B20002', 'earlier_tags': ['A10001'],"
               "'triage': 'yellow', 'handed_over_at': null}");
    assert_has(notify_as(STAFF, "{'at': '%s', 'patients': [{'tag': 'A10001', 'name': 'Right'}]}", ago(9)),
               "{'patients': [{'name': 'Right'}]}");
}

TEST(an_undone_walk_in_is_cancelled)
{
    offer(2, 3, 10);
    json_t *walk_in = arrive("{'triage': 'green'}");
    assert_has(step(walk_in, "undo"), "{'status': 'cancelled', 'arrived_at': null}");
    assert_left(2, 3, 10);
    assert_one_person(arrive("{'tag': '%s'}", text_at(walk_in, "tag")), walk_in);
    assert_left(2, 3, 9);
}

TEST(an_undone_arrival_gives_the_placeholder_back)
{
    json_t *placeholder = reread(notify("{'unit': 'Medic 1', 'counts': {'red': 1}}"));
    arrive("{'unit': 'Medic 1'}");
    assert_same(step(placeholder, "undo"), placeholder);

    json_t *tagged = reread(notify("{'patients': [{'tag': 'A10001', 'triage': 'red'}]}"));
    arrive("{'tag': 'A10001', 'unit': 'Medic 1'}");
    assert_records(1);
    assert_same(step(tagged, "undo {'of': 'arrival'}"), tagged);
    assert_has(capacity(), "{'red': {'inbound': 2}}");
}

TEST(after_a_retag_both_numbers_find_the_one_patient)
{
    json_t *patient = inbound("A10001", "red"), *other = inbound("C30003", "red");
    assert_has(change(patient, "{'tag': 'b2-0002'}"), "{'tag': 'B20002', 'earlier_tags': ['A10001']}");
    static const char *const tags[] = {"A10001", "B20002", "0001", "2"};
    for (size_t i = 0; i < COUNT(tags); i++) {
        assert_has(expect(200, STAFF, "GET /v1/patients?tag=%s", tags[i]), "{'patients': [{'id': '%s'}]}",
                   id_of(patient));
        assert_has(notify("{'at': '%s', 'patients': [{'tag': '%s'}]}", ago(3), tags[i]),
                   "{'id': '%s', 'tag': 'B20002'}", id_of(patient));
    }
    assert_has(expect(409, STAFF, "PATCH /v1/patients/%s {'tag': 'A10001'}", id_of(other)),
               "{'code': 'tag_taken'}");
    assert_has(change(patient, "{'tag': 'A10001'}"), "{'tag': 'A10001', 'earlier_tags': ['B20002']}");
}

TEST(staff_must_say_who_ordered_a_diversion)
{
    json_t *patient = inbound("A10001", "red");
    const char *hospital_roles[] = {STAFF, ADMIN};
    for (size_t i = 0; i < COUNT(hospital_roles); i++)
        assert_has(expect(422, hospital_roles[i],
                          "POST /v1/patients/%s/divert {'to': 'Marian', 'ordered_by': ' '}", id_of(patient)),
                   "{'code': 'divert_needs_authority', 'errors': [{'pointer': '/ordered_by'}]}");
    expect(200, FIELD, "POST /v1/patients/%s/divert {'to': 'Marian'}", id_of(patient));
}

TEST(whoever_is_at_the_door_has_arrived)
{
    json_t *patient = inbound("A10001", "red");
    offer(2, 3, 10);
    step(patient, DIVERT);
    assert_has(arrive("{'tag': 'A10001'}"), "{'id': '%s', 'status': 'arrived', 'to': null}", id_of(patient));
    assert_left(1, 3, 10);
    step(patient, "depart {'outcome': 'left'}");
    expect(200, STAFF, "POST /v1/arrivals {'tag': 'A10001', 'at': '%s'}", ago(1));
    assert_has(arrive("{'tag': 'A10001'}"), "{'status': 'arrived', 'outcome': null, 'departed_at': null}");
    step(patient, "depart {'outcome': 'admitted'}");
    assert_has(expect(200, STAFF, "POST /v1/arrivals {'tag': 'A10001'}"),
               "{'patient': {'status': 'departed'}}");
    assert_left(1, 3, 10);
}

TEST(the_later_of_a_diversion_and_a_notification_wins_in_either_order)
{
    json_t *patient = notify("{'at': '%s', 'patients': [{'tag': 'A10001'}]}", ago(20));
    expect(200, FIELD, "POST /v1/patients/%s/divert {'to': 'Marian', 'at': '%s'}", id_of(patient), ago(10));
    assert_has(notify("{'at': '%s', 'patients': [{'tag': 'A10001'}]}", ago(15)), "{'status': 'diverted'}");
    assert_has(notify("{'at': '%s', 'patients': [{'tag': 'A10001'}]}", ago(5)),
               "{'status': 'inbound', 'to': null}");
    expect(409, STAFF, "POST /v1/patients/%s/undo", id_of(patient));
    assert_has(expect(200, FIELD, "POST /v1/patients/%s/cancel {'at': '%s'}", id_of(patient), ago(8)),
               "{'status': 'inbound', 'warnings': [{'pointer': '/at'}]}");
}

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

TEST(saying_which_ambulance_afterwards_takes_its_placeholder)
{
    notify("{'unit': 'Medic 1', 'counts': {'red': 2}}");
    json_t *scanned = arrive("{'tag': 'A10001'}");
    assert_has(change(scanned, "{'unit': 'medic 1'}"),
               "{'triage': 'red', 'announced': true, 'possible_duplicates': []}");
    assert_records(2);
}

TEST(the_board_sounds_again_for_a_turn_for_the_worse)
{
    json_t *patient = inbound("A10001", "yellow");
    static const char *const calls[][2] = {{"'triage': 'yellow', 'gcs': 13", "same"},
                                           {"'triage': 'red'", "sounds"},
                                           {"'contaminated': true", "sounds"},
                                           {"'contaminated': true", "same"},
                                           {"'triage': 'green'", "same"}};
    for (size_t i = 0; i < COUNT(calls); i++) {
        assert_non_null(text_at(change(patient, "{'acknowledged': true}"), "acknowledged_at"));
        json_t *after = notify("{'patients': [{'tag': 'A10001', %s}]}", calls[i][0]);
        assert_string_equal(json_text(after, "acknowledged_at") ? "same" : "sounds", calls[i][1]);
    }
}

TEST(a_handover_needs_an_arrival_and_keeps_its_first_time)
{
    json_t *patient = inbound("A10001", "red");
    expect(409, STAFF, "PATCH /v1/patients/%s {'handed_over': true}", id_of(patient));
    arrive("{'tag': 'A10001', 'at': '%s'}", ago(9));
    const char *when = ago(4);
    change(patient, "{'handed_over': true, 'at': '%s'}", when);
    assert_has(change(patient, "{'handed_over': true}"), "{'handed_over_at': '%s'}", when);
    assert_has(change(patient, "{'handed_over': false}"), "{'handed_over_at': null}");
}

TEST(details_can_be_corrected_and_removed_but_strictly)
{
    json_t *patient = arrive("{'name': 'Zoe', 'age': 4, 'vitals': {'pulse': 90, 'spo2': 95}}");
    assert_has(
        change(patient, "{'name': 'Zoë Smith', 'age': null, 'vitals': {'pulse': null}, 'location': 'Bay 2'}"),
        "{'name': 'Zoë Smith', 'age': null, 'age_group': null, 'vitals': {'spo2': 95}, 'location': 'Bay 2'}");
    assert_has(expect(200, STAFF, "GET /v1/patients?q=smith"), "{'patients': [{}]}");
    change(patient, "{'name': null}");
    assert_has(expect(200, STAFF, "GET /v1/patients?q=smith"), "{'patients': []}");
    assert_has(expect(422, STAFF, "PATCH /v1/patients/%s {'gcs': 19, 'tag': null, 'status': 'departed'}",
                      id_of(patient)),
               "{'errors': [{'pointer': '/gcs'}, {'pointer': '/tag'}, {'pointer': '/status'}]}");
}

TEST(a_patient_moves_to_another_incident_without_moving_a_place)
{
    offer(2, 3, 10);
    json_t *patient = notify("{'incident': 'Bus', 'patients': [{'tag': 'A10001', 'triage': 'red'}]}");
    change(patient, "{'incident': 'routine'}");
    assert_has(
        expect(200, BOARD, "GET /v1/incidents"),
        "{'incidents': [{'name': 'Routine', 'counts': {'patients': 1}}, {'counts': {'patients': 0}}]}");
    assert_left(1, 3, 10);
}

TEST(a_waiting_patient_shows_when_retriage_is_due)
{
    json_t *patient = arrive("{'triage': 'yellow', 'at': '%s'}", ago(16));
    assert_has(patient, "{'retriage_due': true}");
    assert_int_equal(time_at(patient, "retriage_due_at") - time_at(patient, "arrived_at"), 15 * MINUTE);
    assert_has(change(patient, "{'triage': 'yellow'}"), "{'retriage_due': false}");
    assert_has(step(patient, "depart {'outcome': 'admitted'}"), "{'retriage_due_at': null}");
}

TEST(a_notification_of_any_date_brings_an_undone_scan_back)
{
    step(arrive("{'tag': 'A10001'}"), "undo");
    assert_has(notify("{'at': '%s', 'patients': [{'tag': 'A10001', 'triage': 'red'}]}", ago(1)),
               "{'status': 'inbound'}");
}

TEST(an_undo_that_crosses_a_report_is_not_forgotten)
{
    json_t *patient = inbound("A10001", "red");
    step(patient, DIVERT);
    int seen = number_at(capacity(), "seq");
    step(patient, "undo");
    assert_has(expect(200, STAFF, "PATCH /v1/capacity {'red': 2, 'as_of_seq': %d}", seen),
               "{'red': {'available': 1}}");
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

TEST(the_board_sounds_for_someone_who_got_worse_behind_a_mistaken_arrival)
{
    json_t *patient = change(inbound("A10001", "green"), "{'acknowledged': true}");
    arrive("{'tag': 'A10001'}");
    inbound("A10001", "red");
    assert_has(step(patient, "undo"), "{'status': 'inbound', 'triage': 'red', 'acknowledged_at': null}");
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

TEST(an_undone_arrival_brings_no_wrong_tag_back)
{
    json_t *patient = inbound("A10001", "red");
    arrive("{'tag': 'A10001'}");
    const char *generated = text_at(change(patient, "{'wrong_tag': 'A10001'}"), "tag");
    assert_has(step(patient, "undo"), "{'status': 'inbound', 'tag': '%s', 'earlier_tags': []}", generated);
    assert_two_people(inbound("A10001", "red"), patient);

    patient = inbound("B20002", "red");
    arrive("{'patient': '%s', 'tag': 'C30003'}", id_of(patient));
    change(patient, "{'wrong_tag': 'B20002'}");
    assert_two_people(inbound("B20002", "red"), patient);
    assert_has(step(patient, "undo"), "{'status': 'inbound', 'tag': null, 'earlier_tags': []}");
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

TEST(an_arrival_that_was_scanned_twice_still_gives_the_placeholder_back)
{
    json_t *placeholder = notify("{'unit': 'Medic 1', 'counts': {'red': 1}}");
    expect(200, STAFF, "POST /v1/arrivals {'tag': '%s', 'at': '%s'}",
           text_at(arrive("{'unit': 'Medic 1'}"), "tag"), ago(-1));
    assert_has(step(placeholder, "undo"), "{'tag': null}");
    assert_one_person(arrive("{'unit': 'Medic 1', 'tag': 'A10001'}"), placeholder);
}

TEST(an_undone_arrival_leaves_the_tag_that_the_crew_has_since_reported)
{
    json_t *placeholder = notify("{'unit': 'Medic 1', 'counts': {'red': 1}}");
    arrive("{'unit': 'Medic 1', 'tag': 'A10001'}");
    inbound("A10001", "red");
    step(placeholder, "undo");
    assert_one_person(inbound("A10001", "red"), placeholder);
}

TEST(an_undone_arrival_loses_nobody_who_was_announced_meanwhile)
{
    json_t *patient = notify("{'at': '%s', 'patients': [{'tag': 'A10001'}]}", ago(20));
    step(patient, "cancel {'at': '%s'}", ago(10));
    arrive("{'tag': 'A10001'}");
    inbound("A10001", "red");
    assert_has(step(patient, "undo"), "{'status': 'inbound'}");
    assert_has(capacity(), "{'red': {'inbound': 1}}");
    expect(409, STAFF, "POST /v1/patients/%s/undo", id_of(patient));
}

TEST(the_colour_of_an_undone_scan_hides_no_other)
{
    step(arrive("{'tag': 'A10001', 'triage': 'green'}"), "undo");
    assert_has(inbound("A10001", "red"), "{'triage': 'red', 'hospital_triage': null}");

    json_t *patient = arrive("{'tag': 'B20002', 'triage': 'green'}");
    inbound("B20002", "red");
    assert_has(step(patient, "undo"), "{'status': 'inbound', 'triage': 'red'}");

    json_t *mistake = step(arrive("{'tag': 'C30003', 'triage': 'green'}"), "undo");
    assert_has(step(mistake, "merge {'into': '%s'}", id_of(patient)), "{'triage': 'red'}");

    step(arrive("{'tag': 'D40004', 'triage': 'green'}"), "undo");
    arrive("{'tag': 'D40004', 'triage': 'red'}");
    assert_has(expect(200, ADMIN, "GET /v1/incidents/%s/report", text_at(patient, "incident")),
               "{'critical_mortality': {'of': 1}}");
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

int main(void)
{
    const struct CMUnitTest stories[] = {
        STORY(yellow_to_red_moves_one_place),
        STORY(a_patient_known_before_the_report_takes_a_place_only_with_a_new_colour),
        STORY(a_diversion_or_a_cancellation_gives_the_place_back_until_undone),
        STORY(an_undone_diversion_takes_a_place_only_if_staff_reported_without_them),
        STORY(a_discharge_frees_nothing_and_each_step_can_be_undone_in_turn),
        STORY(an_undo_keeps_what_was_corrected_since),
        STORY(an_undone_walk_in_is_cancelled),
        STORY(an_undone_arrival_gives_the_placeholder_back),
        STORY(after_a_retag_both_numbers_find_the_one_patient),
        STORY(staff_must_say_who_ordered_a_diversion),
        STORY(whoever_is_at_the_door_has_arrived),
        STORY(the_later_of_a_diversion_and_a_notification_wins_in_either_order),
        STORY(a_merge_keeps_both_stories_and_can_be_undone_by_either_id),
        STORY(merging_with_someone_known_before_the_report_frees_the_place),
        STORY(a_merge_is_undone_only_after_what_followed_it),
        STORY(a_merge_settles_the_flags_and_an_undo_brings_them_back),
        STORY(saying_which_ambulance_afterwards_takes_its_placeholder),
        STORY(the_board_sounds_again_for_a_turn_for_the_worse),
        STORY(a_handover_needs_an_arrival_and_keeps_its_first_time),
        STORY(details_can_be_corrected_and_removed_but_strictly),
        STORY(a_patient_moves_to_another_incident_without_moving_a_place),
        STORY(a_waiting_patient_shows_when_retriage_is_due),
        STORY(a_notification_of_any_date_brings_an_undone_scan_back),
        STORY(an_undo_that_crosses_a_report_is_not_forgotten),
        STORY(undoing_a_merge_loses_no_red_reported_in_between),
        STORY(someone_who_left_and_came_back_is_here_after_a_merge),
        STORY(a_merge_silences_nothing_that_the_ed_has_not_seen),
        STORY(the_board_sounds_for_someone_who_got_worse_behind_a_mistaken_arrival),
        STORY(what_an_undone_merge_hands_on_keeps_its_date),
        STORY(a_handover_since_a_merge_stays_with_the_one_who_is_here),
        STORY(an_undone_arrival_brings_no_wrong_tag_back),
        STORY(an_undone_merge_leaves_each_tag_on_one_record),
        STORY(an_arrival_that_was_scanned_twice_still_gives_the_placeholder_back),
        STORY(an_undone_arrival_leaves_the_tag_that_the_crew_has_since_reported),
        STORY(an_undone_arrival_loses_nobody_who_was_announced_meanwhile),
        STORY(the_colour_of_an_undone_scan_hides_no_other),
        STORY(a_merge_keeps_how_the_second_visit_ended),
    };
    return RUN_STORIES(stories);
}
