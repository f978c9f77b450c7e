/* The scene's list, and sending ambulances from it. Clinic and Coast take part by radio. */
#include "support/region.h"
#include "support/terminal.h"

#include <signal.h>

#define post_scene(status, ...) expect(status, DISPATCH, "POST /v1/region/scene " __VA_ARGS__)
#define list(...) at(post_scene(201, "{'patients': [%s]}", text_of(__VA_ARGS__)), "patients/0")
#define amend(status, patient, ...) \
    post_scene(status, "{'patients': [{'patient': '%s', %s}]}", id_of(patient), text_of(__VA_ARGS__))
#define load_line(patient, ...) \
    text_of("POST /v1/region/scene/loads {'patients': ['%s'], %s}", id_of(patient), text_of(__VA_ARGS__))
#define load(status, patient, ...) expect(status, DISPATCH, "%s", load_line(patient, __VA_ARGS__))
#define scene() expect(200, DISPATCH, "GET /v1/region/scene")
#define assert_at_scene(count) assert_int_equal(count_at(scene(), "patients"), count)
#define cancel(sent) \
    expect(201, DISPATCH, "POST /v1/region/transports/%s/cancel {}", text_at(sent, "patients/0/id"))

#define ID_1 "11111111-1111-4111-8111-111111111111"
#define ID_2 "22222222-2222-4222-8222-222222222222"

TEST(one_tag_from_two_consoles_is_one_patient_whom_either_can_name)
{
    json_t *first = list("{'id': '" ID_1 "', 'tag': 'e1000-4869'}");
    assert_has(first, "{'id': '" ID_1
                      "', 'tag': 'E10004869', 'triage': 'unknown', 'status': 'waiting', 'number': 1}");
    assert_one_person(list("{'id': '" ID_2 "', 'tag': 'E10004869', 'triage': 'red'}"), first);
    assert_has(list("{'tag': '4869', 'gcs': 9}"), "{'id': '" ID_1 "', 'tag': 'E10004869', 'triage': 'red'}");
    assert_has(list("{'patient': '" ID_2 "', 'age': 34}"), "{'id': '" ID_1 "', 'gcs': 9, 'age': '34'}");
    assert_has(list("{'tag': 'N2710853', 'previous_tag': 'E10004869'}"),
               "{'id': '" ID_1 "', 'tag': 'N2710853'}");
    assert_has(list("{'tag': 'E10004869'}"), "{'id': '" ID_1 "', 'tag': 'N2710853'}");
    assert_at_scene(1);

    list("{'tag': 'unknown', 'triage': 'red'}, {'tag': 'N/A', 'triage': 'green'}, {'tag': 'A20004869'}");
    assert_has(
        post_scene(201, "{'patients': [{'tag': '4869', 'gcs': 40}]}"),
        "{'patients': [{'number': 5}], 'warnings': [{'code': 'unread'}, {'code': 'possible_duplicate'}]}");
    assert_at_scene(5);
    assert_has(expect(200, DISPATCH, "GET /v1/region/scene?drill=true"), "{'patients': []}");
    assert_has(post_scene(422, "{'patients': []}"), "{'code': 'no_patients'}");
    assert_has(post_scene(422, "{'patients': [{'id': '7'}]}"), "{'errors': [{'pointer': '/patients/0/id'}]}");
    assert_has(post_scene(422, "{'patients': [{'patient': '7'}]}"),
               "{'errors': [{'pointer': '/patients/0/patient'}]}");
}

TEST(a_corrected_tag_is_free_again_and_a_late_report_undoes_nothing)
{
    json_t *slip = list("{'tag': 'E10002', 'triage': 'red', 'family': 'Lee', 'age': 4}");
    amend(201, slip, "'tag': 'E10001', 'family': null");
    json_t *owner = list("{'tag': 'E10002', 'triage': 'green'}");
    assert_two_people(owner, slip);
    assert_has(amend(409, owner, "'tag': 'E10001'"), "{'code': 'tag_taken'}");
    json_t *late =
        post_scene(201,
                   "{'at': '%s', 'patients': [{'tag': 'E10001', 'triage': 'yellow', 'family': 'Lee', "
                   "'gcs': 12}]}",
                   ago(5));
    assert_has(late, "{'patients': [{'triage': 'red', 'gcs': 12, 'age': '4'}]}");
    assert_null(at(late, "patients/0/family"));

    json_t *untagged = list("{'triage': 'red', 'complaint': 'chest'}");
    assert_has(amend(201, untagged, "'tag': 'E10002'"),
               "{'patients': [{'id': '%s', 'other_ids': ['%s'], 'triage': 'red', 'complaint': 'chest'}]}",
               id_of(owner), id_of(untagged));
    assert_at_scene(2);
    assert_has(amend(201, slip, "'removed': true"), "{'patients': [{'status': 'removed'}]}");
    assert_at_scene(1);
    assert_contains(text_at(load(409, slip, "'unit': 'M1', 'hospital': 'clinic'"), "detail"),
                    "E10001 was removed");
    amend(201, slip, "'removed': false");
    assert_at_scene(2);
}

TEST(a_load_is_one_notification_with_all_that_the_scene_knew)
{
    json_t *red =
        list("{'tag': 'E10001', 'triage': 'immediate', 'name': 'Ada Invented', 'vitals': {'pulse': 130}}");
    json_t *one = list("{'triage': 'green', 'hospital': 'Clinic'}"), *other = list("{'triage': 'green'}");
    assert_has(one, "{'hospital': 'clinic'}");
    assert_lacks(dumped(scene()), "Invented");
    json_t *sent = expect(201, DISPATCH,
                          "POST /v1/region/scene/loads {'patients': ['%s', '%s', '%s'], 'unit': 'Medic 31', "
                          "'hospital': 'example', 'eta_minutes': 8}",
                          id_of(other), id_of(red), id_of(one));
    assert_has(sent, "{'state': 'delivered', 'warnings': [], 'patients': [{'tag': 'E10001'}, {}, {}]}");
    assert_has(
        expect(200, STAFF, "GET /v1/patients?tag=E10001"),
        "{'patients': [{'triage': 'red', 'name': 'Ada Invented', 'vitals': {'pulse': 130}, 'unread': {}}]}");
    assert_int_equal(count_at(expect(200, STAFF, "GET /v1/trips"), "trips/0/patients"), 3);
    assert_left(3, 3, 8);
    assert_has(scene(),
               "{'patients': [], 'sent': [{'sent': {'hospital': 'example', 'unit': 'Medic 31'}}, {}, {}], "
               "'units': [{'unit': 'Medic 31', 'carried': 3, 'on_the_way': true}]}");

    assert_string_equal(id_of(load(201, one, "'unit': 'M31', 'hospital': 'example'")), id_of(sent));
    assert_records(3);
    json_t *waiting = list("{'tag': 'E10002'}");
    assert_has(expect(409, DISPATCH,
                      "POST /v1/region/scene/loads {'patients': ['%s', '%s'], 'unit': 'M7', "
                      "'hospital': 'clinic'}",
                      id_of(waiting), id_of(red)),
               "{'detail': 'E10001 has already left for Example Hospital on Medic 31. Nobody of this load "
               "was sent.'}");
    assert_at_scene(1);
    assert_has(load(422, waiting, "'unit': 'M7'"), "{'errors': [{'pointer': '/hospital'}]}");
    assert_has(load(422, waiting, "'hospital': 'clinic'"), "{'errors': [{'pointer': '/unit'}]}");
    expect(422, DISPATCH, "POST /v1/region/scene/loads {'patients': [], 'unit': 'M7', 'hospital': 'clinic'}");

    arrive("{'tag': 'E10001'}");
    load(201, waiting, "'unit': 'Medic 31', 'hospital': 'clinic'");
}

/* Sends both at once. Just one must be taken. */
static void race(const char *one, const char *other)
{
    struct reply replies[2];
    send_together((struct request[]){{DISPATCH, one}, {STAFF, other}}, replies, 2);
    assert_int_equal(replies[0].status + replies[1].status, 201 + 409);
}

TEST(two_consoles_never_send_a_patient_or_an_ambulance_to_two_hospitals)
{
    json_t *red = list("{'triage': 'red'}"), *one = list("{'triage': 'green'}"),
           *other = list("{'triage': 'green'}");
    race(load_line(red, "'unit': 'Medic 1', 'hospital': 'clinic'"),
         load_line(red, "'unit': 'Medic 2', 'hospital': 'coast'"));
    race(load_line(one, "'unit': 'Medic 7', 'hospital': 'clinic'"),
         load_line(other, "'unit': 'M-7', 'hospital': 'coast'"));
    assert_int_equal(json_array_size(transports()), 2);
    assert_at_scene(1);

    /* Both see that it is back. */
    load(201, list("{'triage': 'red'}"), "'unit': 'Medic 9', 'hospital': 'clinic'");
    json_t *third = list("{'triage': 'yellow'}"), *fourth = list("{'triage': 'yellow'}");
    assert_contains(text_at(load(409, third, "'unit': 'Medic 9', 'hospital': 'coast'"), "detail"),
                    "Medic 9 is on its way to Clinic");
    race(load_line(third, "'unit': 'Medic 9', 'hospital': 'coast', 'already_carried': 1"),
         load_line(fourth, "'unit': 'Medic 9', 'hospital': 'example', 'already_carried': 1"));
    let_pass(61 * MINUTE);
    load(201, list("{'triage': 'green'}"), "'unit': 'Medic 9', 'hospital': 'clinic'");
}

TEST(whoever_a_crew_sends_leaves_the_list_and_a_cancellation_puts_them_back)
{
    json_t *first = list("{'tag': 'E10001', 'triage': 'yellow'}, {'tag': 'E10002'}, {'tag': 'E10003'}");
    json_t *sent =
        send_to(201, "{'hospital': 'clinic', 'unit': 'M1', 'patients': [{'tag': '0001', 'triage': 'red'}]}");
    json_t *direct = notify("{'unit': 'M2', 'patients': [{'tag': 'E10002'}]}");
    assert_has(scene(), "{'patients': [{'tag': 'E10003'}], 'sent': [{'sent': {'hospital': 'clinic'}}, "
                        "{'transport': null, 'sent': {'hospital': 'example', 'unit': 'M2'}}]}");
    assert_has(post_scene(201, "{'patients': [{'tag': 'E10001'}]}"),
               "{'warnings': [{'code': 'not_waiting'}]}");
    amend(409, first, "'outcome': 'released'");
    amend(409, first, "'removed': true");
    cancel(sent);
    step(direct, "cancel {}");
    assert_has(scene(), "{'patients': [{'tag': 'E10001', 'triage': 'red'}, {}, {}], 'sent': []}");
}

TEST(a_console_that_lists_a_tag_after_its_crew_left_counts_nobody_twice)
{
    json_t *sent = send_to(201, "{'hospital': 'clinic', 'unit': 'M1', 'patients': [{'tag': 'E10001'}]}");
    json_t *late = list("{'tag': 'E10001', 'triage': 'red'}"), *other = list("{'triage': 'green'}");
    assert_has(late, "{'status': 'sent', 'transport': '%s'}", text_at(sent, "patients/0/id"));
    expect(201, DISPATCH,
           "POST /v1/region/scene/loads {'patients': ['%s', '%s'], 'unit': 'Medic 1', 'hospital': 'clinic'}",
           id_of(late), id_of(other));
    assert_int_equal(json_array_size(transports()), 2);
    assert_at_scene(0);
}

TEST(the_list_follows_someone_with_no_tag_through_diversions)
{
    json_t *red = list("{'triage': 'red'}");
    json_t *sent = load(201, red, "'unit': 'M1', 'hospital': 'clinic'");
    sent = expect(201, DISPATCH, "POST /v1/region/transports/%s/divert {'hospital': 'example'}",
                  text_at(sent, "patients/0/id"));
    assert_has(scene(), "{'sent': [{'sent': {'hospital': 'example'}}]}");
    sent = send_to(201, "{'hospital': 'coast', 'patients': [{'patient': '%s'}]}",
                   text_at(sent, "patients/0/id"));
    assert_has(scene(), "{'sent': [{'sent': {'hospital': 'coast'}}]}");
    cancel(sent);
    assert_has(scene(), "{'patients': [{'id': '%s', 'status': 'waiting'}], 'units': []}", id_of(red));
    load(201, red, "'unit': 'M1', 'hospital': 'clinic'");
    assert_at_scene(0);
}

TEST(a_load_that_is_older_than_a_cancellation_is_refused_and_not_dropped)
{
    json_t *red = list("{'tag': 'E10001', 'triage': 'red'}");
    cancel(load(201, red, "'unit': 'M1', 'hospital': 'clinic'"));
    load(409, red, "'unit': 'M2', 'hospital': 'clinic', 'at': '%s'", ago(3));
    assert_at_scene(1);
}

TEST(those_who_never_leave_have_an_outcome_that_can_be_corrected_and_count_toward_the_level)
{
    json_t *incident = declare("{'name': 'Bus'}");
    json_t *dead = list("{'triage': 'black', 'outcome': 'dead'}"),
           *refuses = list("{'tag': 'E10001', 'triage': 'green'}");
    list("{'triage': 'red'}, {'triage': 'red'}, {'triage': 'red'}");
    amend(201, refuses, "'outcome': 'refused'");
    assert_has(
        expect(200, DISPATCH, "GET /v1/incidents/%s", id_of(incident)),
        "{'plan_level': 'I', 'ambulances_needed': 3, 'counts': {'scene': {'patients': 5, 'waiting': 3}}}");
    assert_has(
        expect(200, DISPATCH,
               "POST /v1/region/advice {'incident': 'Bus', 'patients': [{'triage': 'red', 'load': "
               "'a'}, {'triage': 'red', 'load': 'a'}, {'triage': 'red', 'hospital': 'coast', 'load': 'a'}]}"),
        "{'ambulances_needed': 3, 'assignments': [{'hospital': 'coast'}, {'hospital': 'coast'}, {}]}");
    assert_contains(text_at(load(409, dead, "'unit': 'M1', 'hospital': 'clinic'"), "detail"),
                    "dead at the scene");
    assert_has(
        post_scene(201, "{'patients': [{'tag': 'E10001', 'outcome': null}]}"),
        "{'patients': [{'status': 'stayed', 'outcome': 'refused'}], 'warnings': [{'code': 'not_waiting'}]}");
    assert_has(amend(201, dead, "'outcome': null, 'triage': 'red'"), "{'patients': [{'status': 'waiting'}]}");

    send_to(201, "{'hospital': 'clinic', 'patients': [{'tag': 'E10001'}]}");
    assert_has(scene(), "{'sent': [{'tag': 'E10001', 'outcome': null}]}");
    assert_has(expect(200, DISPATCH, "GET /v1/incidents/%s", id_of(incident)),
               "{'counts': {'scene': {'patients': 4}, 'elsewhere': {'patients': 1}}}");
}

TEST(a_destination_that_is_typed_in_is_told_by_radio_and_is_one_place_however_it_is_spelled)
{
    json_t *sent = load(201, list("{'tag': 'E10001', 'triage': 'green'}"),
                        "'unit': 'Bus 1', 'destination': ' St. Anne`s gym '");
    assert_has(sent,
               "{'state': 'radio', 'use_radio': true, 'patients': [{'hospital_name': 'St. Anne`s gym'}]}");
    assert_has(load(201, list("{'triage': 'green'}"), "'unit': 'Bus 1', 'destination': 'st annes Gym'"),
               "{'hospital': 'other:St. Anne`s gym'}");
    json_t *known = load(201, list("{'triage': 'red'}"), "'unit': 'M2', 'destination': 'example hospital'");
    assert_has(known, "{'hospital': 'example', 'state': 'delivered'}");
    assert_has(expect(201, DISPATCH, "POST /v1/region/transports/%s/divert {'destination': 'Kern Medical'}",
                      text_at(known, "patients/0/id")),
               "{'patients': [{'hospital_name': 'Kern Medical'}]}");
    assert_left(4, 3, 10);
    assert_contains(expect_reply(200, DISPATCH, "GET /v1/region/transports?format=csv").text,
                    "E10001,,Green,,St. Anne's gym,Bus 1");
    assert_has(expect(200, DISPATCH, "GET /v1/region/patients?tag=E10001"),
               "{'matches': [{'hospital': 'other:St. Anne`s gym', 'from_log': true}]}");
    expect(409, DISPATCH, "PATCH /v1/region/hospitals/other:Gym {'red': 1, 'yellow': 1, 'green': 1}");
    load(422, list("{'triage': 'red'}"), "'unit': 'M3', 'destination': '  '");
    cancel(sent);
    assert_has(scene(), "{'patients': [{'tag': 'E10001'}, {}]}");
}

TEST(merged_incidents_have_one_list_in_which_a_tag_stands_once)
{
    json_t *bus = declare("{'name': 'Bus'}");
    declare("{'name': 'Highway 101'}");
    json_t *twin =
        at(post_scene(201, "{'incident': 'Bus', 'patients': [{'tag': 'E10001', 'triage': 'red'}, {}]}"),
           "patients/0");
    post_scene(201,
               "{'incident': 'Highway 101', 'patients': [{'tag': 'E10001', 'triage': 'green', 'gcs': 14}]}");
    expect(200, DISPATCH, "POST /v1/incidents/%s/merge {'into': 'Highway 101'}", id_of(bus));
    assert_has(expect(200, DISPATCH, "GET /v1/region/scene?incident=%s", id_of(bus)),
               "{'patients': [{'tag': null}, {'tag': 'E10001', 'triage': 'red', 'gcs': 14}]}");
    assert_has(load(201, twin, "'unit': 'M1', 'hospital': 'clinic'"), "{'patients': [{'tag': 'E10001'}]}");
}

static const char *stored_scene(void)
{
    return sql(
        "select concat((select string_agg(s::text, '') from scene_patients s), "
        "(select string_agg(body::text, '') from answers), (select string_agg(data::text, '') from events))");
}

TEST(erasure_reaches_the_scene)
{
    json_t *incident = declare("{'name': 'Bus'}");
    load(201, list("{'triage': 'red', 'name': 'Ada Quill', 'complaint': 'Quill, leg'}"),
         "'unit': 'M1', 'hospital': 'example'");
    list("{'tag': 'E10002', 'triage': 'green', 'outcome': 'refused', 'name': 'Bo Vance', 'family': 'Vance', "
         "'gcs': 15, "
         "'nmae': 'Vance'}");
    assert_contains(stored_scene(), "Quill");
    expect(200, ADMIN, "POST /v1/erasures {'patient': '%s'}", text_at(all_patients(), "0/id"));
    assert_lacks(stored_scene(), "Quill");
    assert_contains(stored_scene(), "Vance");
    expect(200, ADMIN, "POST /v1/erasures {'incident': '%s'}", id_of(incident));
    assert_lacks(stored_scene(), "Vance");
    assert_has(scene(),
               "{'patients': [{'tag': 'E10002', 'triage': 'green', 'outcome': 'refused', 'gcs': 15}]}");
}

TEST(a_terminal_runs_the_scene)
{
    assert_runs(0, "E10003",
                "intakectl region scene add red:E10001 green:E10002 yellow:E10003 --incident Bus");
    assert_runs(0, "burn", "intakectl region scene update 0001 --needs burn --complaint arm");
    assert_lacks(assert_runs(0, "burn", "intakectl region scene update 0001 --complaint ''"), "arm");
    assert_runs(0, "refused", "intakectl region scene outcome E10003 refused");
    assert_runs(2, "dead, refused, released or none", "intakectl region scene outcome E10003 gone");
    assert_runs(0, "waiting", "intakectl region scene outcome E10003 none");
    assert_runs(0, "keeps the load together", "intakectl region scene advise 0001 0002");
    assert_runs(0, "USE THE RADIO", "intakectl region load 'Medic 1' 0001 0002 --to clinic --eta 8");
    assert_contains(shell("intakectl region load 'Medic 1' 0003 --destination Gym").text,
                    "on its way to Clinic");
    assert_runs(0, "Gym", "intakectl region load 'Medic 1' 0003 --destination Gym --back");
    assert_runs(0, "Kern", "intakectl region divert 0003 --destination Kern --ordered-by IC");
    assert_runs(0, "waiting", "intakectl region scene add E10004");
    assert_runs(0, "removed", "intakectl region scene remove E10004");
    assert_runs(0, "Nobody is at the scene.\nSent: 3.", "intakectl region scene --incident Bus");
}

int main(void)
{
    const struct CMUnitTest stories[] = {
        STORY(one_tag_from_two_consoles_is_one_patient_whom_either_can_name),
        STORY(a_corrected_tag_is_free_again_and_a_late_report_undoes_nothing),
        STORY(a_load_is_one_notification_with_all_that_the_scene_knew),
        STORY(two_consoles_never_send_a_patient_or_an_ambulance_to_two_hospitals),
        STORY(whoever_a_crew_sends_leaves_the_list_and_a_cancellation_puts_them_back),
        STORY(a_console_that_lists_a_tag_after_its_crew_left_counts_nobody_twice),
        STORY(the_list_follows_someone_with_no_tag_through_diversions),
        STORY(a_load_that_is_older_than_a_cancellation_is_refused_and_not_dropped),
        STORY(those_who_never_leave_have_an_outcome_that_can_be_corrected_and_count_toward_the_level),
        STORY(a_destination_that_is_typed_in_is_told_by_radio_and_is_one_place_however_it_is_spelled),
        STORY(merged_incidents_have_one_list_in_which_a_tag_stands_once),
        STORY(erasure_reaches_the_scene),
        STORY(a_terminal_runs_the_scene),
    };
    hospital_open();
    shell("printf '[peer.clinic]\\nname = Clinic\\npreset = 5/5/5\\n[peer.coast]\\nname = Coast\\n' >>%s",
          hospital.config);
    daemon_stop(SIGTERM);
    daemon_start();
    return hospital_close(cmocka_run_group_tests(stories, NULL, NULL));
}
