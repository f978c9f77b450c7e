#include "support/client.h"

#define amend(incident, ...) \
    expect(200, DISPATCH, "PATCH /v1/incidents/%s%s", id_of(incident), text_of(__VA_ARGS__))
#define look_at(incident) expect(200, BOARD, "GET /v1/incidents/%s", id_of(incident))

static const char *incident_of_a_walk_in(void)
{
    return text_at(expect(200, BOARD, "GET /v1/incidents/%s", text_at(arrive("{}"), "incident")), "name");
}

static json_t *duty(const json_t *incident, const char *id)
{
    for (int i = 0; i < count_at(incident, "duties"); i++)
        if (json_text_is(json_array_get(at(incident, "duties"), i), "id", id))
            return json_array_get(at(incident, "duties"), i);
    return NULL;
}

static const char *log_of(const json_t *incident)
{
    return types_of(expect(200, BOARD, "GET /v1/events?incident=%s", id_of(incident)));
}

TEST(declaring_an_open_name_again_gives_the_same_incident)
{
    json_t *first = expect(201, FIELD, "POST /v1/incidents {'name': 'Highway 101', 'kind': 'crash'}");
    assert_has(expect(200, FIELD,
                      "POST /v1/incidents {'name': ' highway  101', 'kind': 'fire', 'hazards': ['fuel']}"),
               "{'id': '%s', 'name': 'Highway 101', 'kind': 'crash', 'hazards': ['fuel']}", id_of(first));
    amend(first, " {'status': 'closed'}");
    assert_has(notify("{'incident': 'HIGHWAY 101', 'counts': {'red': 1}}"), "{'incident': '%s'}",
               id_of(first));
    json_t *second = declare("{'name': 'Highway 101'}");
    assert_has(notify("{'incident': 'highway101', 'counts': {'red': 1}}"), "{'incident': '%s'}",
               id_of(second));
    assert_has(expect(409, DISPATCH, "PATCH /v1/incidents/%s {'status': 'active'}", id_of(first)),
               "{'code': 'name_taken'}");
    let_pass(25 * HOUR);
    assert_two_people(declare("{'name': 'Highway 101'}"), second);
    assert_has(expect(200, BOARD, "GET /v1/incidents?current=false&status=active"),
               "{'incidents': [{'id': '%s'}]}", id_of(second));
}

TEST(declaring_again_revises_the_size_up_and_adds_to_the_hazards)
{
    declare("{'name': 'Bus', 'estimate': {'total': 20}, 'hazards': 'fuel', 'at': '%s'}", ago(9));
    assert_has(expect(200, FIELD,
                      "POST /v1/incidents {'name': 'Bus', 'estimate': {'red': 2, 'green': 4}, 'hazards': "
                      "['wires', 'fuel']}"),
               "{'plan_level': 'I', 'estimate': {'red': 2, 'green': 4}, 'hazards': ['fuel', 'wires']}");
    assert_has(
        expect(200, FIELD, "POST /v1/incidents {'name': 'Bus', 'estimate': {'red': 30}, 'at': '%s'}", ago(5)),
        "{'plan_level': 'I', 'estimate': {'red': 2}}");
    assert_has(
        expect(200, FIELD, "POST /v1/incidents {'name': 'Bus', 'estimate': {'total': 3}, 'level': null}"),
        "{'plan_level': null, 'estimate': {'total': 3}}");
    expect(200, FIELD, "POST /v1/incidents {'name': 'Bus', 'level': 'I'}");
    assert_has(expect(200, FIELD, "POST /v1/incidents {'name': 'Bus', 'level': 'II'}"),
               "{'plan_level': 'II'}");
}

TEST(with_no_incident_named_a_patient_joins_the_only_open_one)
{
    notify("{'incident': 'Routine', 'counts': {'green': 1}}");
    assert_string_equal(incident_of_a_walk_in(), "Undeclared");
    json_t *bus = declare("{'name': 'Bus'}");
    assert_string_equal(incident_of_a_walk_in(), "Bus");
    json_t *fire = declare("{'name': 'Fire'}");
    assert_string_equal(incident_of_a_walk_in(), "Undeclared");
    amend(bus, " {'status': 'cancelled'}");
    amend(fire, " {'status': 'all_clear'}");
    assert_string_equal(incident_of_a_walk_in(), "Fire");
    let_pass(25 * HOUR);
    assert_string_equal(incident_of_a_walk_in(), "Undeclared");
}

TEST(an_incident_ends_and_reopens_and_a_late_word_changes_nothing)
{
    json_t *bus = declare("{'name': 'Bus', 'at': '%s'}", ago(60));
    const char *clear = ago(30);
    assert_has(amend(bus, " {'status': 'all_clear', 'at': '%s'}", clear),
               "{'all_clear_at': '%s', 'ended_at': null}", clear);
    assert_non_null(text_at(amend(bus, " {'status': 'closed'}"), "ended_at"));
    assert_has(amend(bus, " {'status': 'active'}"), "{'all_clear_at': null, 'ended_at': null}");
    assert_has(amend(bus, " {'status': 'closed', 'at': '%s'}", ago(5)), "{'status': 'active'}");
    amend(bus, " {'name': 'Coach'}");
    assert_has(notify_as(FIELD, "{'incident': 'bus', 'counts': {'red': 1}}"), "{'incident_name': 'Coach'}");
    assert_string_equal(log_of(bus), "incident.declared incident.all_clear incident.closed incident.reopened "
                                     "incident.updated patient.notified");
}

TEST(the_level_follows_the_larger_of_the_estimate_and_the_patients)
{
    json_t *bus = declare("{'name': 'Bus'}");
    assert_has(bus, "{'plan_level': null}");
    assert_has(amend(bus, " {'estimate': {'red': 10}}"), "{'plan_level': 'I', 'ambulances_needed': 6}");
    assert_has(amend(bus, " {'estimate': {'green': 1}}"),
               "{'plan_level': 'II', 'estimate': {'red': 10, 'green': 1}}");
    assert_has(amend(bus, " {'estimate': null}"), "{'plan_level': null}");
    json_t *patient = notify("{'counts': {'red': 3, 'green': 8}}");
    assert_has(look_at(bus), "{'plan_level': 'II', 'ambulances_needed': 3, 'counts': {'by_triage': {'red': "
                             "3}, 'by_status': {'inbound': 11}}}");
    step(patient, "cancel");
    assert_has(look_at(bus),
               "{'plan_level': 'I', 'counts': {'by_triage': {'red': 2}, 'by_status': {'cancelled': 1}}}");
}

TEST(other_counties_have_other_levels)
{
    daemon_restart_with("s/^plan = .*/plan = oconto/");
    assert_has(declare("{'name': 'Bus', 'estimate': {'total': 24}}"),
               "{'plan_level': 'III', 'ambulances_needed': 11}");
    assert_has(declare("{'name': 'Fire', 'level': 'Plan III', 'estimate': {'total': 8}}"),
               "{'plan_level': 'III', 'ambulances_needed': 11}");
    assert_has(declare("{'name': 'Flood', 'level': 'V', 'estimate': {'total': 10}}"), "{'plan_level': 'IV'}");
    daemon_restart_with("s/^plan = .*/plan = inyo-mono/");
    json_t *slide = declare("{'name': 'Slide'}");
    expect(201, FIELD, "POST /v1/incidents/%s/requests {'quantity': 2, 'type': 'als'}", id_of(slide));
    expect(201, STAFF, "POST /v1/incidents/%s/requests {'quantity': 5, 'type': 'staff', 'item': 'nurses'}",
           id_of(slide));
    assert_null(duty(look_at(slide), "notify-mhoac"));
    json_t *third =
        expect(201, FIELD, "POST /v1/incidents/%s/requests {'quantity': 1, 'type': 'air'}", id_of(slide));
    assert_non_null(duty(look_at(slide), "notify-mhoac"));
    assert_has(look_at(slide), "{'plan_level': 'MCI', 'counts': {'ambulances_requested': 3}}");
    amend(slide, "/requests/%s {'status': 'cancelled'}", id_of(third));
    assert_null(duty(look_at(slide), "notify-ems-agency"));
    daemon_restart_with("s/^plan = .*/plan = san-mateo/");
    json_t *airport = declare("{'name': 'Airport', 'level': 2, 'estimate': {'total': 99}}");
    assert_has(airport, "{'plan_level': '2', 'ambulances_needed': 5}");
    assert_non_null(duty(airport, "notify-mhoac"));
    assert_non_null(duty(airport, "notify-oes-on-call"));
    assert_null(duty(airport, "dispatch-idt"));
    assert_null(duty(amend(airport, " {'level': 'Level 1'}"), "notify-mhoac"));
    assert_has(expect(200, FIELD, "GET /v1/plan"),
               "{'id': 'san-mateo', 'precommitment': {'red': 4, 'yellow': 2, 'green': 4}}");
    daemon_restart_with("/^plan = /d");
    assert_has(look_at(airport), "{'plan_level': null, 'ambulances_needed': null, 'duties': []}");
    assert_has(expect(200, FIELD, "GET /v1/plan"), "{'id': null, 'levels': []}");
}

TEST(duties_come_due_with_the_level_and_a_tick_says_who_and_when)
{
    json_t *bus = declare("{'name': 'Bus', 'estimate': {'total': 6}}");
    assert_null(duty(bus, "notify-mhoac"));
    assert_null(duty(bus, "checklist"));
    assert_has(duty(amend(bus, " {'level': 'ii'}"), "notify-mhoac"), "{'done': false}");
    const char *when = ago(2);
    amend(bus, "/duties/notify-mhoac {'done': true, 'at': '%s'}", when);
    expect(200, STAFF, "PATCH /v1/incidents/%s/duties/notify-mhoac {'done': true}", id_of(bus));
    json_t *ended = amend(bus, " {'level': null, 'status': 'all_clear'}");
    assert_has(duty(ended, "notify-mhoac"), "{'done': true, 'done_by': 'Trial dispatch', 'done_at': '%s'}",
               when);
    assert_int_equal(time_at(duty(ended, "checklist"), "due_at") - time_at(ended, "all_clear_at"), DAY);
    assert_null(duty(amend(bus, "/duties/notify-mhoac {'done': false}"), "notify-mhoac"));
    expect(404, STAFF, "PATCH /v1/incidents/%s/duties/make-tea {'done': true}", id_of(bus));
    assert_string_equal(log_of(bus),
                        "incident.declared incident.updated duty.done incident.all_clear duty.reopened");
}

TEST(a_position_is_taken_handed_on_and_worked_through)
{
    json_t *bus = declare("{'name': 'Bus'}");
    assert_has(
        expect(200, FIELD, "PATCH /v1/incidents/%s/positions/morgue-manager {'holder': 'Engine 4'}",
               id_of(bus)),
        "{'positions': [{'title': 'Morgue Manager', 'holder': 'Engine 4', 'assigned_by': 'Trial field'}]}");
    assert_has(amend(bus, "/positions/morgue-manager {'holder': 'Engine 5', 'checklist': {'coroner': true}}"),
               "{'positions': [{'holder': 'Engine 5', 'checklist': [{'done': false}, {'id': 'coroner', "
               "'done_by': 'Trial dispatch'}]}]}");
    expect(422, STAFF, "PATCH /v1/incidents/%s/positions/morgue-manager {'checklist': {'tea': true}}",
           id_of(bus));
    assert_has(amend(bus, "/positions/morgue-manager {'holder': null, 'checklist': {'coroner': false}}"),
               "{'positions': []}");
    assert_string_equal(log_of(bus), "incident.declared position.taken position.taken position.checked "
                                     "position.vacated position.unchecked");
    assert_int_equal(count_at(expect(200, BOARD, "GET /v1/plan"), "positions"), 15);
}

TEST(two_names_for_one_incident_are_merged)
{
    offer(5, 5, 5);
    json_t *highway = declare("{'name': 'Highway 101', 'kind': 'crash'}"),
           *bus = declare("{'name': 'Bus', 'kind': 'x', 'location': 'Exit 9'}");
    json_t *a = notify("{'incident': 'Highway 101', 'patients': [{'tag': 'E10004869', 'triage': 'red'}]}");
    json_t *b = notify("{'incident': 'Bus', 'patients': [{'tag': '4869', 'triage': 'red'}]}");
    const char *poll = id_of(expect(201, DISPATCH, "POST /v1/polls {'incident': 'Bus'}"));
    amend(bus, "/duties/report-capacity {'done': true}");
    expect(201, FIELD, "POST /v1/incidents/%s/notes {'text': 'Smoke'}", id_of(bus));
    expect(201, FIELD, "POST /v1/incidents/%s/requests {'quantity': 2, 'type': 'als'}", id_of(bus));

    json_t *one = expect(200, DISPATCH, "POST /v1/incidents/%s/merge {'into': 'highway 101'}", id_of(bus));
    assert_has(one, "{'id': '%s', 'kind': 'crash', 'location': 'Exit 9', 'counts': {'patients': 2}}",
               id_of(highway));
    assert_has(duty(one, "report-capacity"), "{'done': true}");
    assert_flagged(a, b);
    assert_left(3, 5, 5);
    assert_one_person(look_at(bus), highway);
    assert_has(expect(200, BOARD, "GET /v1/incidents"), "{'incidents': [{'name': 'Highway 101'}]}");
    assert_has(expect(200, BOARD, "GET /v1/polls/%s", poll), "{'incident': '%s'}", id_of(highway));
    assert_has(expect(200, STAFF, "GET /v1/incidents/%s/notes", id_of(highway)),
               "{'notes': [{'text': 'Smoke'}]}");
    assert_has(expect(200, STAFF, "GET /v1/incidents/%s/requests", id_of(highway)), "{'requests': [{}]}");
    assert_has(notify("{'incident': 'bus', 'counts': {'green': 1}}"), "{'incident': '%s'}", id_of(highway));
    assert_string_equal(incident_of_a_walk_in(), "Highway 101");
    expect(409, DISPATCH, "POST /v1/incidents/%s/merge {'into': '%s'}", id_of(highway), id_of(bus));
    expect(422, DISPATCH, "POST /v1/incidents/%s/merge {'into': 'Flood'}", id_of(highway));
}

TEST(undeclared_can_be_merged_away_without_taking_later_patients_along)
{
    const char *undeclared = text_at(arrive("{}"), "incident");
    expect(409, DISPATCH, "PATCH /v1/incidents/%s {'name': 'Bus'}", undeclared);
    declare("{'name': 'Bus'}");
    declare("{'name': 'Fire'}");
    assert_has(expect(200, DISPATCH, "POST /v1/incidents/%s/merge {'into': 'Bus'}", undeclared),
               "{'counts': {'patients': 1}}");
    assert_string_equal(incident_of_a_walk_in(), "Undeclared");
}

TEST(notes_are_logged_but_their_words_stay_out_of_the_log)
{
    json_t *bus = declare("{'name': 'Bus'}");
    assert_has(expect(201, FIELD, "POST /v1/incidents/%s/notes {'text': 'Fuel leak'}", id_of(bus)),
               "{'actor': 'Trial field', 'text': 'Fuel leak'}");
    expect(201, STAFF, "POST /v1/incidents/%s/notes {'text': 'Secret relatives are here'}", id_of(bus));
    assert_has(expect(200, FIELD, "GET /v1/incidents/%s/notes", id_of(bus)),
               "{'notes': [{'text': 'Fuel leak'}]}");
    assert_int_equal(count_at(expect(200, DISPATCH, "GET /v1/incidents/%s/notes", id_of(bus)), "notes"), 2);
    assert_string_equal(log_of(bus), "incident.declared incident.noted incident.noted");
    assert_lacks(dumped(expect(200, ADMIN, "GET /v1/events?incident=bus")), "Secret");
    assert_contains(dumped(expect(200, ADMIN, "GET /v1/events?incident=bus&texts=true")), "Secret");
}

TEST(messages_reach_the_units_that_they_are_for)
{
    const char *path = text_of("/v1/incidents/%s/messages", id_of(declare("{'name': 'Bus'}"))),
               *other = new_token("field");
    notify("{'unit': 'Medic 1', 'counts': {'red': 1}}");
    expect(201, STAFF, "POST %s {'text': 'Use the north entrance'}", path);
    int seq = number_at(expect(201, STAFF, "POST %s {'text': 'Bay 2', 'unit': 'medic 1'}", path), "seq");
    assert_has(expect(201, FIELD, "POST %s {'text': 'Copy', 'unit': 'Medic 1'}", path),
               "{'from': 'unit', 'unit': 'Medic 1'}");
    assert_has(expect(200, FIELD, "GET %s", path),
               "{'messages': [{'from': 'hospital', 'unit': null}, {'text': 'Bay 2'}, {'text': 'Copy'}]}");
    assert_has(expect(200, other, "GET %s?unit=Medic+2", path),
               "{'messages': [{'text': 'Use the north entrance'}]}");
    assert_int_equal(count_at(expect(200, other, "GET %s", path), "messages"), 1);
    assert_has(expect(200, STAFF, "GET %s?after=%d", path, seq), "{'messages': [{'text': 'Copy'}]}");
    expect(422, STAFF, "POST %s {'text': '%s'}", path, repeated("x", 501));
}

TEST(a_resource_request_goes_from_asked_to_filled)
{
    json_t *bus = declare("{'name': 'Bus'}");
    const char *parts =
        "'quantity': 4, 'staging': 'Lot B', 'channel': 'MED 9', 'patients': {'red': 3}, 'hazards': 'fuel'";
    json_t *request =
        expect(201, FIELD, "POST /v1/incidents/%s/requests {'type': 'ALS', %s}", id_of(bus), parts);
    assert_has(request, "{'status': 'asked', 'type': 'als', 'filled': 0, 'asked_by': 'Trial field', %s}",
               parts);
    expect(403, new_token("field"), "PATCH /v1/incidents/%s/requests/%s {'status': 'cancelled'}", id_of(bus),
           id_of(request));
    assert_non_null(
        text_at(amend(bus, "/requests/%s {'status': 'ordered', 'eta_minutes': 9}", id_of(request)), "eta"));
    assert_has(amend(bus, "/requests/%s {'filled': 3}", id_of(request)),
               "{'status': 'ordered', 'filled_at': null}");
    assert_has(amend(bus, "/requests/%s {'status': 'filled'}", id_of(request)), "{'filled': 4}");
    assert_has(amend(bus, "/requests/%s {'quantity': 5}", id_of(request)),
               "{'status': 'ordered', 'filled': 4}");
    assert_has(amend(bus, "/requests/%s {'filled': 5}", id_of(request)), "{'status': 'filled'}");
    assert_string_equal(log_of(bus), "incident.declared request.asked request.ordered request.updated "
                                     "request.filled request.ordered request.filled");
}

TEST(a_hospital_asks_for_ventilators_and_the_words_stay_out_of_the_log)
{
    json_t *bus = declare("{'name': 'Bus'}");
    expect(422, STAFF, "POST /v1/incidents/%s/requests {'type': 'equipment', 'quantity': 3}", id_of(bus));
    expect(201, STAFF,
           "POST /v1/incidents/%s/requests {'type': 'equipment', 'item': 'ventilators', 'quantity': 3}",
           id_of(bus));
    assert_has(expect(200, DISPATCH, "GET /v1/incidents/%s/requests", id_of(bus)),
               "{'requests': [{'type': 'equipment', 'item': 'ventilators', 'quantity': 3}]}");
    assert_string_equal(sql("select count(*) from events where data::text ~ 'ventilators'"), "0");

    json_t *patient = arrive("{'tag': 'A10001', 'name': 'Ada Invented'}");
    expect(201, STAFF,
           "POST /v1/incidents/%s/requests {'type': 'supplies', 'item': 'blood for Invented', 'quantity': 2}",
           id_of(bus));
    expect(200, ADMIN, "POST /v1/erasures {'patient': '%s'}", id_of(patient));
    assert_has(expect(200, DISPATCH, "GET /v1/incidents/%s/requests", id_of(bus)),
               "{'requests': [{}, {'item': 'blood for [erased]'}]}");
}

TEST(the_triage_aid_asks_until_it_knows_and_stores_nothing)
{
    int seq = number_at(capacity(), "seq");
    assert_has(expect(200, FIELD, "POST /v1/triage {}"), "{'triage': null, 'next': {'member': 'walking'}}");
    assert_has(expect(200, FIELD, "POST /v1/triage {'walking': false, 'age': '6 mo', 'respirations': 40}"),
               "{'method': 'jumpstart', 'next': {'member': 'pulse'}}");
    assert_has(expect(200, FIELD, "POST /v1/triage {'walking': false, 'age': 34, 'respirations': 40}"),
               "{'method': 'start', 'triage': 'red', 'reason': 'Over 30 breaths a minute.', 'next': null}");
    assert_has(expect(200, FIELD,
                      "POST /v1/triage {'walking': false, 'method': 'jumpstart', 'respirations': 20, "
                      "'pulse': true, 'responsiveness': 'pain'}"),
               "{'triage': 'yellow'}");
    expect(422, FIELD, "POST /v1/triage {'walking': 'a bit'}");
    assert_int_equal(number_at(capacity(), "seq"), seq);
}

TEST(an_incident_stays_current_while_patients_keep_coming)
{
    json_t *first = notify("{'incident': 'Flood', 'patients': [{'tag': 'A10001'}]}");
    let_pass(20 * HOUR);
    notify("{'incident': 'Flood', 'patients': [{'tag': 'B20002'}]}");
    let_pass(20 * HOUR);
    assert_one_person(arrive("{'tag': 'A10001'}"), first);
    assert_records(2);
}

TEST(a_real_incident_and_a_drill_are_never_merged)
{
    json_t *real = declare("{'name': 'Bus'}"), *drill = declare("{'name': 'Exercise', 'drill': true}");
    json_t *patient = inbound("A10001", "red");
    expect(409, DISPATCH, "POST /v1/incidents/%s/merge {'into': '%s'}", id_of(real), id_of(drill));
    expect(409, DISPATCH, "POST /v1/incidents/%s/merge {'into': '%s'}", id_of(drill), id_of(real));
    assert_has(reread(patient), "{'incident': '%s', 'drill': false}", id_of(real));
}

TEST(a_merged_incident_brings_its_hazards_along)
{
    json_t *highway = declare("{'name': 'Highway 101'}"),
           *tanker = declare("{'name': 'Tanker', 'hazards': 'chlorine'}");
    assert_has(
        expect(200, DISPATCH, "POST /v1/incidents/%s/merge {'into': '%s'}", id_of(tanker), id_of(highway)),
        "{'name': 'Highway 101', 'hazards': 'chlorine'}");
    json_t *truck = declare("{'name': 'Truck', 'hazards': ['fuel', 'chlorine']}");
    assert_has(
        expect(200, DISPATCH, "POST /v1/incidents/%s/merge {'into': '%s'}", id_of(truck), id_of(highway)),
        "{'hazards': ['chlorine', 'fuel']}");
}

TEST(a_declared_incident_s_patients_never_vanish_into_routine_by_a_merge)
{
    const char *routine = text_at(arrive("{'incident': 'Routine'}"), "incident");
    json_t *patient = notify("{'incident': 'Bus', 'counts': {'red': 1}}");
    const char *bus = text_at(patient, "incident");
    expect(409, DISPATCH, "POST /v1/incidents/%s/merge {'into': '%s'}", bus, routine);
    assert_has(reread(patient), "{'incident': '%s'}", bus);
}

int main(void)
{
    const struct CMUnitTest stories[] = {
        STORY(declaring_an_open_name_again_gives_the_same_incident),
        STORY(declaring_again_revises_the_size_up_and_adds_to_the_hazards),
        STORY(with_no_incident_named_a_patient_joins_the_only_open_one),
        STORY(an_incident_ends_and_reopens_and_a_late_word_changes_nothing),
        STORY(the_level_follows_the_larger_of_the_estimate_and_the_patients),
        STORY(other_counties_have_other_levels),
        STORY(duties_come_due_with_the_level_and_a_tick_says_who_and_when),
        STORY(a_position_is_taken_handed_on_and_worked_through),
        STORY(two_names_for_one_incident_are_merged),
        STORY(undeclared_can_be_merged_away_without_taking_later_patients_along),
        STORY(notes_are_logged_but_their_words_stay_out_of_the_log),
        STORY(messages_reach_the_units_that_they_are_for),
        STORY(a_resource_request_goes_from_asked_to_filled),
        STORY(a_hospital_asks_for_ventilators_and_the_words_stay_out_of_the_log),
        STORY(the_triage_aid_asks_until_it_knows_and_stores_nothing),
        STORY(an_incident_stays_current_while_patients_keep_coming),
        STORY(a_real_incident_and_a_drill_are_never_merged),
        STORY(a_merged_incident_brings_its_hazards_along),
        STORY(a_declared_incident_s_patients_never_vanish_into_routine_by_a_merge),
    };
    return RUN_STORIES(stories);
}
