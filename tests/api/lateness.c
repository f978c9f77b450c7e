/* What is entered after the fact. */
#include "support/client.h"

TEST(a_late_report_only_fills_blanks)
{
    json_t *patient = arrive("{'tag': 'A10001', 'triage': 'red', 'age': 'adult', 'at': '%s'}", ago(5));
    notify("{'at': '%s', 'unit': 'Medic 1', 'patients': [{'tag': 'A10001', 'triage': 'yellow', 'age': 30, "
           "'gcs': 14}]}",
           ago(10));
    assert_has(
        reread(patient),
        "{'status': 'arrived', 'triage': 'red', 'field_triage': 'yellow', 'age': 'adult', 'age_years': null,"
        "'gcs': 14, 'announced': true}");
    assert_has(expect(200, STAFF, "GET /v1/patients/%s/events", id_of(patient)),
               "{'events': [{'type': 'patient.arrived'}, {'type': 'patient.notified', 'data': {'reported': "
               "{'field_triage': 'yellow'}}}]}");
    assert_has(
        notify("{'at': '%s', 'patients': [{'tag': 'A10001', 'gcs': 15, 'vitals': {'pulse': 90}}]}", ago(12)),
        "{'gcs': 14}");
    assert_has(
        notify("{'at': '%s', 'patients': [{'tag': 'A10001', 'gcs': 8, 'vitals': {'spo2': 91}}]}", ago(8)),
        "{'gcs': 8, 'vitals': {'pulse': 90, 'spo2': 91}}");
}

TEST(a_fast_clock_does_not_hide_a_turn_for_the_worse)
{
    notify("{'at': '%s', 'patients': [{'tag': 'A10001', 'triage': 'yellow'}]}", ago(-1));
    assert_has(notify("{'patients': [{'tag': 'A10001', 'triage': 'red'}]}"), "{'triage': 'red'}");
    assert_has(notify("{'patients': [{'tag': 'A10001', 'triage': 'unknown'}]}"), "{'triage': 'red'}");
}

TEST(a_second_scan_warns_and_keeps_the_first_time)
{
    json_t *first = arrive("{'tag': 'A10001', 'at': '%s'}", ago(5));
    assert_has(expect(200, STAFF, "POST /v1/arrivals {'tag': 'a10001', 'location': 'Bay 2'}"),
               "{'patient': {'id': '%s', 'arrived_at': '%s', 'location': 'Bay 2'}, 'warnings': [{}]}",
               id_of(first), text_at(first, "arrived_at"));
}

TEST(a_colour_given_after_an_arrival_that_is_entered_late_is_the_hospitals)
{
    json_t *patient = notify("{'at': '%s', 'patients': [{'tag': 'E1001', 'triage': 'yellow'}]}", ago(30));
    change(patient, "{'triage': 'red', 'at': '%s'}", ago(5));
    assert_has(arrive("{'tag': 'E1001', 'at': '%s'}", ago(10)),
               "{'field_triage': 'yellow', 'hospital_triage': 'red'}");
    notify("{'patients': [{'tag': 'E1001', 'triage': 'green'}]}");
    assert_has(reread(patient), "{'triage': 'red'}");

    patient = notify("{'at': '%s', 'patients': [{'tag': 'E1002', 'triage': 'yellow'}]}", ago(30));
    change(patient, "{'triage': 'red', 'at': '%s'}", ago(15));
    assert_has(arrive("{'tag': 'E1002', 'at': '%s'}", ago(10)),
               "{'field_triage': 'red', 'hospital_triage': null}");
}

TEST(an_acknowledgement_from_before_a_turn_for_the_worse_silences_nothing)
{
    json_t *patient = notify("{'at': '%s', 'patients': [{'tag': 'E1001', 'triage': 'green'}]}", ago(20));
    notify("{'at': '%s', 'patients': [{'tag': 'E1001', 'triage': 'red'}]}", ago(5));
    assert_has(change(patient, "{'acknowledged': true, 'at': '%s'}", ago(10)),
               "{'acknowledged_at': null, 'warnings': [{'pointer': '/acknowledged'}]}");
    assert_true(
        json_is_string(at(change(patient, "{'acknowledged': true, 'at': '%s'}", ago(4)), "acknowledged_at")));
}

TEST(someone_who_comes_back_from_a_transfer_has_arrived_and_someone_on_a_ward_stays_there)
{
    step(arrive("{'tag': 'E1001'}"), "depart {'outcome': 'transferred'}");
    assert_has(arrive("{'tag': 'E1001'}"), "{'status': 'arrived', 'outcome': null}");
    step(arrive("{'tag': 'E1002'}"), "depart {'outcome': 'admitted'}");
    assert_contains(text_at(expect(200, STAFF, "POST /v1/arrivals {'tag': 'E1002'}"), "warnings/0/detail"),
                    "recorded as admitted");
}

TEST(all_colours_given_since_a_late_arrival_are_the_hospitals_in_any_order)
{
    const char *given[] = {text_of("{'triage': 'yellow', 'at': '%s'}", ago(8)),
                           text_of("{'triage': 'red', 'at': '%s'}", ago(5))};
    for (int first = 0; first <= 1; first++) {
        json_t *patient =
            notify("{'incident': 'Bus', 'at': '%s', 'patients': [{'tag': 'E100%d', 'triage': 'green'}]}",
                   ago(30), first);
        change(patient, "%s", given[first]);
        change(patient, "%s", given[!first]);
        assert_has(arrive("{'tag': 'E100%d', 'at': '%s'}", first, ago(10)),
                   "{'field_triage': 'green', 'hospital_triage': 'red'}");
        assert_has(expect(200, ADMIN, "GET /v1/incidents/%s/report", text_at(patient, "incident")),
                   "{'under_triage': null}");
    }
}

TEST(a_colour_that_turns_out_to_be_the_hospitals_keeps_no_field_colour_out)
{
    json_t *patient = notify("{'at': '%s', 'patients': [{'tag': 'E1001'}]}", ago(30));
    change(patient, "{'triage': 'red', 'at': '%s'}", ago(5));
    json_t *before = reread(patient);
    assert_has(arrive("{'tag': 'E1001', 'field_triage': 'green', 'at': '%s'}", ago(10)),
               "{'field_triage': 'green', 'hospital_triage': 'red'}");
    assert_same(step(patient, "undo"), before);
    assert_has(arrive("{'tag': 'E1001', 'at': '%s'}", ago(10)), "{'field_triage': null, 'triage': 'red'}");
    notify("{'at': '%s', 'patients': [{'tag': 'E1001', 'triage': 'yellow'}]}", ago(20));
    assert_has(reread(patient), "{'field_triage': 'yellow', 'hospital_triage': 'red'}");
}

TEST(a_late_arrival_finds_the_colour_given_to_a_record_that_was_merged)
{
    json_t *patient = notify("{'at': '%s', 'patients': [{'tag': 'E1001'}]}", ago(30)),
           *twin = notify("{'at': '%s', 'patients': [{'triage': 'yellow'}]}", ago(30));
    change(twin, "{'triage': 'red', 'at': '%s'}", ago(5));
    step(twin, "merge {'into': '%s'}", id_of(patient));
    assert_has(arrive("{'tag': 'E1001', 'triage': 'yellow', 'at': '%s'}", ago(10)),
               "{'field_triage': 'yellow', 'hospital_triage': 'red'}");
}

TEST(old_news_does_not_let_an_old_acknowledgement_through)
{
    json_t *patient = notify("{'at': '%s', 'patients': [{'tag': 'E1001', 'triage': 'green'}]}", ago(30));
    notify("{'at': '%s', 'patients': [{'tag': 'E1001', 'triage': 'red'}]}", ago(5));
    notify("{'at': '%s', 'patients': [{'tag': 'E1001', 'contaminated': true}]}", ago(20));
    assert_has(change(patient, "{'acknowledged': true, 'at': '%s'}", ago(10)), "{'acknowledged_at': null}");
}

TEST(a_move_that_lands_late_does_not_undo_a_later_one)
{
    json_t *bus = declare("{'name': 'Bus'}"), *fire = declare("{'name': 'Fire'}");
    json_t *patient = arrive("{'incident': 'Routine', 'at': '%s'}", ago(30));
    change(patient, "{'incident': '%s', 'at': '%s'}", id_of(bus), ago(5));
    assert_has(change(patient, "{'incident': '%s', 'at': '%s'}", id_of(fire), ago(10)), "{'incident': '%s'}",
               id_of(bus));
}

TEST(an_old_discharge_does_not_send_home_someone_who_has_come_back)
{
    json_t *patient = arrive("{'tag': 'A10001', 'at': '%s'}", ago(90));
    const char *discharge = text_of("depart {'outcome': 'discharged', 'at': '%s'}", ago(60));
    step(patient, "%s", discharge);
    arrive("{'tag': 'A10001', 'triage': 'red'}");
    assert_has(step(patient, "%s", discharge), "{'status': 'arrived', 'warnings': [{'code': 'stays_here'}]}");
    assert_has(step(patient, "depart {'outcome': 'admitted'}"), "{'status': 'departed'}");
}

TEST(a_call_about_someone_who_went_home_or_came_on_another_unit_shows_them_on_the_way)
{
    json_t *home = arrive("{'tag': 'A10001', 'at': '%s'}", ago(90));
    step(home, "depart {'outcome': 'discharged', 'at': '%s'}", ago(60));
    json_t *back = inbound("A10001", "red");
    assert_has(back, "{'status': 'inbound', 'similar_tags': ['%s']}", id_of(home));
    assert_one_person(arrive("{'tag': 'A10001'}"), back);

    json_t *here = arrive("{'tag': 'B20002', 'unit': 'Medic 2', 'at': '%s'}", ago(30));
    assert_one_person(
        notify("{'unit': 'Medic 3', 'at': '%s', 'eta_minutes': 5, 'patients': [{'tag': 'B20002'}]}", ago(40)),
        here);
    assert_has(notify("{'unit': 'Medic 4', 'eta_minutes': 5, 'patients': [{'tag': 'B20002'}]}"),
               "{'status': 'inbound', 'similar_tags': ['%s']}", id_of(here));
}

TEST(a_red_that_is_older_than_the_yellow_warns_its_sender)
{
    json_t *patient = inbound("A10001", "yellow");
    assert_has(notify_as(FIELD, "{'at': '%s', 'patients': [{'tag': 'A10001', 'triage': 'red'}]}", ago(20)),
               "{'patients': [{'triage': 'yellow'}], 'warnings': [{'code': 'colour_too_old', 'pointer': "
               "'/patients/0/triage'}]}");
    assert_has(change(patient, "{'at': '%s', 'triage': 'red'}", ago(20)),
               "{'warnings': [{'code': 'colour_too_old'}]}");
    assert_has(notify_as(FIELD, "{'at': '%s', 'patients': [{'tag': 'A10001', 'triage': 'green'}]}", ago(20)),
               "{'warnings': []}");
}

int main(void)
{
    const struct CMUnitTest stories[] = {
        STORY(a_late_report_only_fills_blanks),
        STORY(a_fast_clock_does_not_hide_a_turn_for_the_worse),
        STORY(a_second_scan_warns_and_keeps_the_first_time),
        STORY(a_colour_given_after_an_arrival_that_is_entered_late_is_the_hospitals),
        STORY(an_acknowledgement_from_before_a_turn_for_the_worse_silences_nothing),
        STORY(someone_who_comes_back_from_a_transfer_has_arrived_and_someone_on_a_ward_stays_there),
        STORY(all_colours_given_since_a_late_arrival_are_the_hospitals_in_any_order),
        STORY(a_colour_that_turns_out_to_be_the_hospitals_keeps_no_field_colour_out),
        STORY(a_late_arrival_finds_the_colour_given_to_a_record_that_was_merged),
        STORY(old_news_does_not_let_an_old_acknowledgement_through),
        STORY(a_move_that_lands_late_does_not_undo_a_later_one),
        STORY(an_old_discharge_does_not_send_home_someone_who_has_come_back),
        STORY(a_call_about_someone_who_went_home_or_came_on_another_unit_shows_them_on_the_way),
        STORY(a_red_that_is_older_than_the_yellow_warns_its_sender),
    };
    return RUN_STORIES(stories);
}
