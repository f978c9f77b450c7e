/* Which trip a call is about, and what staff do to a trip as a whole. */
#include "support/client.h"

TEST(a_call_is_a_trip_that_closes_when_all_its_patients_have_arrived)
{
    json_t *call =
        radio("{'incident': 'Bus', 'unit': 'Medic 12', 'eta_minutes': 8, 'counts': {'red': 1, 'yellow': 1}}");
    assert_has(
        expect(200, BOARD, "GET /v1/trips?incident=Bus&state=inbound"),
        "{'trips': [{'id': '%s', 'incident': '%s', 'unit': 'Medic 12', 'state': 'inbound', 'eta': '%s',"
        "'arrived_at': null, 'emptied_at': null, 'patients': ['%s', '%s']}]}",
        trip_id(call), text_at(call, "incident"), text_at(call, "patients/0/eta"),
        text_at(call, "patients/0/id"), text_at(call, "patients/1/id"));
    json_t *red = unload(call, "'triage': 'red'");
    assert_has(trip_of(red), "{'state': 'unloading', 'arrived_at': '%s'}", text_at(red, "arrived_at"));
    json_t *yellow = unload(call, "'tag': 'A10001'");
    assert_has(trip_of(call), "{'state': 'empty', 'emptied_at': '%s'}", text_at(yellow, "arrived_at"));
    assert_has(expect(200, BOARD, "GET /v1/trips?state=inbound,unloading"), "{'trips': []}");
    step(yellow, "undo");
    assert_has(trip_of(call), "{'state': 'unloading', 'emptied_at': null}");
    assert_records(2);
}

TEST(a_call_begins_a_new_trip_if_the_last_is_unloading_or_overdue)
{
    const char *call = "{'unit': 'Medic 1', 'eta_minutes': 5, 'counts': {'red': 2}}";
    json_t *first = radio("%s", call);
    assert_same_trip(radio("%s", call), first);
    unload(first, "'tag': 'A10001'");
    let_pass(3 * MINUTE);
    json_t *second = radio("%s", call);
    assert_other_trip(second, first);
    assert_has(second, "{'patients': [{'acknowledged_at': null}, {}]}");
    let_pass(21 * MINUTE);
    assert_has(trip_of(second), "{'state': 'inbound', 'overdue': true}");
    assert_other_trip(radio("%s", call), second);
    assert_int_equal(on_the_way(), 5);
}

TEST(an_overdue_trip_goes_on_with_a_new_eta_or_a_patient_whom_the_crew_names)
{
    json_t *call =
        radio("{'unit': 'Medic 1', 'eta_minutes': 5, 'patients': [{'tag': 'A10001'}], 'counts': {'red': 2}}");
    let_pass(21 * MINUTE);
    assert_has(
        expect(200, STAFF, "PATCH /v1/trips/%s {'eta_minutes': 5, 'acknowledged': true}", trip_id(call)),
        "{'overdue': false}");
    assert_true(json_is_string(at(reread(at(call, "patients/1")), "acknowledged_at")));
    let_pass(21 * MINUTE);
    assert_same_trip(radio("{'unit': 'M1', 'eta_minutes': 5, 'patients': [{'tag': 'A10001'}]}"), call);
    assert_has(all_patients(), "[{'overdue': false}, {'overdue': false}]");
}

TEST(a_next_trip_that_names_someone_of_the_last_hides_nobody)
{
    radio("{'unit': 'Medic 1', 'patients': [{'tag': 'A10001', 'triage': 'red'}, {'tag': 'A10002', 'triage': "
          "'red'}]}");
    arrive("{'tag': 'A10001'}");
    let_pass(3 * MINUTE);
    radio("{'unit': 'Medic 1', 'eta_minutes': 20, 'patients': [{'tag': 'A10002'}], 'counts': {'red': 2}}");
    assert_int_equal(on_the_way(), 2);

    radio("{'unit': 'Medic 2', 'patients': [{'tag': 'B20001'}], 'counts': {'red': 1}}");
    arrive("{'tag': 'B20001'}");
    assert_has(
        radio("{'unit': 'Medic 2', 'eta_minutes': 20, 'patients': [{'tag': 'B20001'}, {'tag': 'B20002'}]}"),
        "{'patients': [{}, {'status': 'inbound'}]}");
}

TEST(a_patient_s_new_eta_is_the_trip_s)
{
    change(notify("{'unit': 'Medic 1', 'at': '%s', 'eta_minutes': 5, 'counts': {'red': 1}}", ago(30)),
           "{'eta_minutes': 10}");
    notify("{'unit': 'Medic 1', 'counts': {'red': 1}}");
    assert_records(1);
}

TEST(a_short_tag_from_what_may_be_another_vehicle_makes_nobody_milder)
{
    static const char *const units[][2] = {
        {"POV", "POV"}, {"Medic 7", "7"}, {"Medic 8', 'agency': 'City", "Medic 8', 'agency': 'County"}};
    for (size_t i = 0; i < COUNT(units); i++) {
        json_t *red =
            notify("{'unit': '%s', 'patients': [{'tag': %zu, 'triage': 'red'}]}", units[i][0], i + 1);
        json_t *green =
            notify("{'unit': '%s', 'patients': [{'tag': %zu, 'triage': 'green'}]}", units[i][1], i + 1);
        assert_flagged(red, green);
    }
}

TEST(a_stale_report_moves_nobody_back_and_a_cancelled_trip_can_come_after_all)
{
    json_t *old = radio("{'unit': 'Medic 1', 'at': '%s', 'patients': [{'tag': 'A10001'}]}", ago(30));
    trip_step(old, "empty {'at': '%s'}", ago(19));
    json_t *present = radio("{'unit': 'Medic 9', 'at': '%s', 'patients': [{'tag': 'A10001'}]}", ago(5));
    assert_same_trip(
        notify("{'trip': '%s', 'at': '%s', 'patients': [{'tag': 'A10001'}]}", trip_id(old), ago(25)),
        present);
    trip_step(present, "cancel");
    assert_has(notify("{'trip': '%s', 'patients': [{'tag': 'A10001'}]}", trip_id(present)),
               "{'status': 'inbound'}");
}

TEST(a_call_typed_in_just_after_the_arrival_includes_those_brought_also_with_a_time)
{
    json_t *here = arrive("{'unit': 'Medic 1', 'tag': 'A10001', 'triage': 'red', 'at': '%s'}", ago(1));
    json_t *call = radio("{'unit': 'M1', 'at': '%s', 'counts': {'red': 1, 'yellow': 1}}", ago(0));
    assert_has(call, "{'trip': '%s', 'warnings': [{'code': 'counts_include_arrived'}]}", trip_id(here));
    assert_int_equal(on_the_way(), 1);
}

TEST(each_call_with_no_unit_or_from_a_private_car_is_a_trip_of_its_own)
{
    static const char *const units[] = {"",
                                        "POV",
                                        "p.o.v.",
                                        "Private car",
                                        "private vehicle",
                                        "walk-in",
                                        "Unknown",
                                        "N/A",
                                        "police",
                                        "Uber",
                                        "ambulance",
                                        "POV (red Toyota)",
                                        "POVs",
                                        "neighbor",
                                        "air ambulance",
                                        "0",
                                        "?"};
    for (size_t i = 0; i < COUNT(units); i++) {
        json_t *first = radio("{'unit': '%s', 'counts': {'red': 1}}", units[i]);
        assert_other_trip(radio("{'unit': '%s', 'counts': {'red': 1}}", units[i]), first);
    }
    assert_int_equal(on_the_way(), 2 * COUNT(units));
    assert_has(expect(200, BOARD, "GET /v1/units"), "{'units': []}");
}

TEST(a_recount_only_ever_makes_a_placeholder_more_urgent)
{
    static const struct {
        const char *first, *second, *colours;
    } cases[] = {
        {"'yellow': 1", "'red': 1", "red"},
        {"'green': 1, 'yellow': 1", "'yellow': 1, 'red': 1", "yellow red"},
        {"'red': 1", "'yellow': 1", "red yellow"},
        {"'red': 1", "'black': 1", "red black"},
        {"'yellow': 2", "'red': 1", "yellow yellow red"},
        {"'yellow': 1", "'red': 1, 'green': 1", "yellow red green"},
        {"'red': 2", "'red': 1", "red red"},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        radio("{'unit': 'Medic %zu', 'counts': {%s}}", i, cases[i].first);
        json_t *aboard = at(radio("{'unit': 'Medic %zu', 'counts': {%s}}", i, cases[i].second), "patients");
        const char *colours = "";
        for (size_t n = 0; n < json_array_size(aboard); n++)
            colours =
                text_of("%s%s%s", colours, n ? " " : "", json_text(json_array_get(aboard, n), "triage"));
        assert_string_equal(colours, cases[i].colours);
    }
}

TEST(a_recount_sounds_takes_a_listed_patient_and_ends_the_same_in_either_order)
{
    json_t *yellow = change(notify("{'unit': 'Medic 1', 'counts': {'yellow': 1}}"), "{'acknowledged': true}");
    assert_has(
        notify("{'unit': 'Medic 1', 'patients': [{'tag': 'A10001', 'triage': 'red'}], 'counts': {'red': 1}}"),
        "{'id': '%s', 'acknowledged_at': null}", id_of(yellow));
    json_t *green = notify_as(FIELD, "{'unit': 'Medic 5', 'counts': {'green': 1}}");
    assert_has(green, "{'added': ['%s'], 'recounted': []}", text_at(green, "patients/0/id"));
    assert_has(notify_as(FIELD, "{'unit': 'Medic 5', 'counts': {'red': 1}}"),
               "{'added': [], 'recounted': [{'patient': '%s', 'from': 'green'}]}", text_at(green, "added/0"));
    trip_step(green, "cancel");
    notify("{'unit': 'Medic 2', 'at': '%s', 'counts': {'red': 1}}", ago(2));
    notify("{'unit': 'Medic 2', 'at': '%s', 'counts': {'yellow': 1}}", ago(6));
    assert_has(capacity(), "{'red': {'inbound': 2}, 'yellow': {'inbound': 0}}");

    notify("{'unit': 'Medic 3', 'patients': [{'triage': 'yellow', 'complaint': 'leg'}]}");
    notify("{'unit': 'Medic 3', 'counts': {'red': 1}}");
    notify("{'unit': 'Medic 4', 'counts': {'yellow': 1}}");
    notify("{'unit': 'Medic 4', 'additional': true, 'counts': {'red': 1}}");
    assert_has(capacity(), "{'red': {'inbound': 4}, 'yellow': {'inbound': 2}}");
}

TEST(a_red_count_is_not_covered_by_someone_who_was_since_made_yellow)
{
    change(notify("{'unit': 'Medic 1', 'counts': {'red': 1}}"), "{'field_triage': 'yellow'}");
    notify("{'unit': 'Medic 1', 'counts': {'red': 1}}");
    assert_has(capacity(), "{'red': {'inbound': 1}, 'yellow': {'inbound': 1}}");
}

TEST(children_are_counted_once_and_nobody_becomes_one_by_guess)
{
    const char *body = "{'unit': 'Medic 1', 'counts': {'yellow': 2}, 'pediatric': {'yellow': 1, 'red': 1}}";
    radio("%s", body);
    json_t *call = radio("%s", body);
    assert_has(call, "{'patients': [{'triage': 'red', 'age_group': 'pediatric'}, {'age_group': null},"
                     "{'age_group': 'pediatric'}]}");
    assert_one_person(unload(call, "'triage': 'yellow'"), at(call, "patients/1"));
    assert_has(unload(call, "'triage': 'yellow'"), "{'announced': true, 'age_group': null}");
    assert_has(unload(call, "'triage': 'red'"), "{'announced': true, 'age_group': 'pediatric'}");
    assert_has(radio("{'unit': 'Medic 2', 'counts': {'red': 1, 'green': 1}, 'pediatric': {'total': 1}}"),
               "{'patients': [{'unread': {'pediatric': {'total': 1}}}, {}], 'warnings': [{'pointer': "
               "'/pediatric'}]}");
}

TEST(joining_two_trips_merges_those_counted_twice_until_it_is_undone)
{
    json_t *first = radio("{'unit': 'Medic 31', 'patients': [{'tag': 'A10001', 'triage': 'red'}], 'counts': "
                          "{'red': 1, 'yellow': 1}}");
    json_t *second = radio("{'unit': '31', 'counts': {'red': 1, 'yellow': 2}}");
    assert_has(trip_of(second), "{'may_be_same_as': ['%s']}", trip_id(first));
    json_t *before = all_patients();
    assert_int_equal(count_at(trip_step(second, "join {'into': '%s'}", trip_id(first)), "patients"), 3);
    assert_has(capacity(), "{'red': {'inbound': 1}, 'yellow': {'inbound': 2}}");
    assert_has(trip_of(second), "{'id': '%s', 'may_be_same_as': []}", trip_id(first));
    expect(409, STAFF, "POST /v1/trips/%s/join {'into': '%s'}", trip_id(first), trip_id(second));
    trip_step(second, "undo");
    assert_same(all_patients(), before);

    assert_has(trip_step(second, "keep-apart {'from': '%s'}", trip_id(first)), "{'may_be_same_as': []}");
    assert_has(trip_of(first), "{'may_be_same_as': []}");
    assert_has(reread(at(first, "patients/0")), "{'possible_duplicates': []}");
    trip_step(second, "keep-apart {'from': '%s', 'apart': false}", trip_id(first));
    assert_same(all_patients(), before);
}

TEST(a_call_with_no_unit_offers_the_trip_that_it_may_be)
{
    json_t *unit = radio("{'unit': 'Medic 1', 'eta_minutes': 9, 'counts': {'red': 1, 'green': 1}}");
    json_t *scene = radio("{'eta_minutes': 8, 'counts': {'red': 1, 'green': 1}}");
    assert_has(trip_of(scene), "{'may_be_same_as': ['%s']}", trip_id(unit));
    step(at(scene, "patients/0"), "keep-apart {'from': '%s'}", text_at(unit, "patients/0/id"));
    assert_has(trip_step(scene, "keep-apart"), "{'may_be_same_as': []}");
    trip_step(scene, "keep-apart {'apart': false}");
    assert_not_flagged(at(scene, "patients/0"), at(unit, "patients/0"));
    assert_flagged(at(scene, "patients/1"), at(unit, "patients/1"));
}

TEST(a_trip_that_is_not_coming_gives_its_places_back_until_undone)
{
    offer(2, 3, 10);
    json_t *call = radio("{'unit': 'Medic 1', 'counts': {'red': 1, 'yellow': 1}}");
    assert_has(trip_step(call, "cancel"), "{'state': 'cancelled', 'not_aboard': []}");
    assert_left(2, 3, 10);
    expect(409, STAFF, "POST /v1/trips/%s/empty", trip_id(call));
    assert_has(trip_step(call, "undo"), "{'state': 'inbound'}");
    assert_left(1, 2, 10);
    assert_has(expect(409, STAFF, "POST /v1/trips/%s/undo", trip_id(call)), "{'code': 'nothing_to_undo'}");
    assert_contains(types_of(expect(200, STAFF, "GET /v1/events?incident=%s", text_at(call, "incident"))),
                    "trip.cancelled patient.cancelled patient.cancelled trip.undone patient.undone");
}

TEST(the_field_sees_only_its_own_trips_and_an_id_makes_nobody_its_own)
{
    json_t *call = notify_as(FIELD, "{'unit': 'Medic 1', 'counts': {'red': 1}}");
    const char *stranger = new_token("field");
    assert_has(expect(200, FIELD, "GET /v1/trips"), "{'trips': [{'id': '%s'}]}", trip_id(call));
    notify_as(stranger, "{'trip': '%s', 'counts': {'red': 1}}", trip_id(call));
    assert_has(expect(200, stranger, "GET /v1/trips"), "{'trips': []}");
    expect(404, stranger, "GET /v1/trips/%s", trip_id(call));
    assert_records(1);
}

TEST(a_trip_implies_its_ledger_and_a_wrong_id_loses_nobody)
{
    json_t *drill = radio("{'drill': true, 'incident': 'Drill', 'unit': 'Medic 1', 'counts': {'red': 1}}");
    assert_has(
        expect(201, STAFF, "POST /v1/arrivals {'drill': false, 'trip': '%s'}", trip_id(drill)),
        "{'patient': {'drill': false, 'trip': null}, 'warnings': [{'code': 'unread', 'pointer': '/trip'}]}");
    assert_has(unload(drill, "'tag': 'A10001'"), "{'drill': true, 'announced': true}");
    assert_has(radio("{'trip': 'none', 'counts': {'red': 1}}"),
               "{'patients': [{'status': 'inbound', 'unread': {'trip': 'none'}}]}");
    json_t *real = arrive("{}");
    expect(422, STAFF, "PATCH /v1/patients/%s {'trip': '%s'}", id_of(real), trip_id(drill));
}

TEST(a_trip_follows_its_patients_into_an_incident)
{
    json_t *call = radio("{'unit': 'Medic 1', 'counts': {'red': 2}}");
    json_t *named = radio("{'incident': 'Bus', 'unit': 'Medic 1', 'counts': {'red': 2}}");
    assert_has(trip_of(call), "{'incident': '%s'}", text_at(named, "incident"));
    json_t *crash = declare("{'name': 'Crash'}");
    expect(200, STAFF, "POST /v1/incidents/%s/merge {'into': '%s'}", text_at(named, "incident"),
           id_of(crash));
    assert_same_trip(radio("{'incident': 'Crash', 'unit': 'Medic 1', 'counts': {'red': 2}}"), call);
}

TEST(records_from_before_there_were_trips_get_theirs_so_a_repeated_call_adds_nobody)
{
    radio("{'unit': 'Medic 7', 'at': '%s', 'counts': {'red': 1}}", ago(40));
    arrive("{'unit': 'Medic 7', 'at': '%s'}", ago(30));
    radio("{'unit': 'Medic 7', 'at': '%s', 'eta_minutes': 9, 'counts': {'red': 2}}", ago(3));
    radio("{'unit': 'POV', 'counts': {'green': 2}}");
    json_t *twin = notify("{'unit': 'Medic 9', 'counts': {'green': 1}}");
    step(twin, "merge {'into': '%s'}", text_at(all_patients(), "1/id"));
    sql("update undo_steps set before = before - 'trip', after = after - 'trip'");
    sql("update patients set trip = null; delete from trips; select adopt_patients()");
    assert_has(expect(200, BOARD, "GET /v1/trips"),
               "{'trips': [{'unit': 'POV', 'state': 'inbound'}, {'state': 'inbound'}, {'state': 'empty'}]}");
    radio("{'unit': 'M-7', 'counts': {'red': 2}}");
    assert_int_equal(on_the_way(), 4);
    step(twin, "undo");
    radio("{'unit': 'Medic 9', 'counts': {'green': 1}}");
    assert_int_equal(on_the_way(), 5);
}

int main(void)
{
    const struct CMUnitTest stories[] = {
        STORY(a_call_is_a_trip_that_closes_when_all_its_patients_have_arrived),
        STORY(a_call_begins_a_new_trip_if_the_last_is_unloading_or_overdue),
        STORY(an_overdue_trip_goes_on_with_a_new_eta_or_a_patient_whom_the_crew_names),
        STORY(a_next_trip_that_names_someone_of_the_last_hides_nobody),
        STORY(a_patient_s_new_eta_is_the_trip_s),
        STORY(a_short_tag_from_what_may_be_another_vehicle_makes_nobody_milder),
        STORY(a_stale_report_moves_nobody_back_and_a_cancelled_trip_can_come_after_all),
        STORY(a_call_typed_in_just_after_the_arrival_includes_those_brought_also_with_a_time),
        STORY(each_call_with_no_unit_or_from_a_private_car_is_a_trip_of_its_own),
        STORY(a_recount_only_ever_makes_a_placeholder_more_urgent),
        STORY(a_recount_sounds_takes_a_listed_patient_and_ends_the_same_in_either_order),
        STORY(a_red_count_is_not_covered_by_someone_who_was_since_made_yellow),
        STORY(children_are_counted_once_and_nobody_becomes_one_by_guess),
        STORY(joining_two_trips_merges_those_counted_twice_until_it_is_undone),
        STORY(a_call_with_no_unit_offers_the_trip_that_it_may_be),
        STORY(a_trip_that_is_not_coming_gives_its_places_back_until_undone),
        STORY(the_field_sees_only_its_own_trips_and_an_id_makes_nobody_its_own),
        STORY(a_trip_implies_its_ledger_and_a_wrong_id_loses_nobody),
        STORY(a_trip_follows_its_patients_into_an_incident),
        STORY(records_from_before_there_were_trips_get_theirs_so_a_repeated_call_adds_nobody),
    };
    return RUN_STORIES(stories);
}
