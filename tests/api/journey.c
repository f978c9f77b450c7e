#include "support/client.h"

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

TEST(the_board_sounds_when_someone_given_up_on_turns_red)
{
    static const char *const cases[][2] = {{"A10001", "gray"}, {"B20002", "black"}};
    for (size_t i = 0; i < COUNT(cases); i++) {
        json_t *patient = inbound(cases[i][0], cases[i][1]);
        assert_non_null(text_at(change(patient, "{'acknowledged': true}"), "acknowledged_at"));
        assert_has(inbound(cases[i][0], "red"), "{'triage': 'red', 'acknowledged_at': null}");
    }
}

int main(void)
{
    const struct CMUnitTest stories[] = {
        STORY(yellow_to_red_moves_one_place),
        STORY(a_patient_known_before_the_report_takes_a_place_only_with_a_new_colour),
        STORY(a_diversion_or_a_cancellation_gives_the_place_back_until_undone),
        STORY(a_discharge_frees_nothing_and_each_step_can_be_undone_in_turn),
        STORY(after_a_retag_both_numbers_find_the_one_patient),
        STORY(staff_must_say_who_ordered_a_diversion),
        STORY(whoever_is_at_the_door_has_arrived),
        STORY(the_later_of_a_diversion_and_a_notification_wins_in_either_order),
        STORY(saying_which_ambulance_afterwards_takes_its_placeholder),
        STORY(the_board_sounds_again_for_a_turn_for_the_worse),
        STORY(a_handover_needs_an_arrival_and_keeps_its_first_time),
        STORY(details_can_be_corrected_and_removed_but_strictly),
        STORY(a_patient_moves_to_another_incident_without_moving_a_place),
        STORY(a_waiting_patient_shows_when_retriage_is_due),
        STORY(the_board_sounds_when_someone_given_up_on_turns_red),
    };
    return RUN_STORIES(stories);
}
