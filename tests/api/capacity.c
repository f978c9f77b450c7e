#include "support/client.h"

TEST(the_main_job_from_poll_to_walk_in)
{
    offer(2, 3, 10);
    json_t *poll = expect(201, DISPATCH, "POST /v1/polls {'incident': 'Highway 101'}");
    assert_has(poll, "{'state': 'waiting', 'answer': {'red': 2, 'yellow': 3, 'green': 10}}");
    json_t *answer = notify_as(
        FIELD, "{'unit': 'Medic 31', 'patients': [{'tag': 'E10004869', 'triage': 'red'},"
               "{'tag': 'E10004870', 'triage': 'yellow'}, {'tag': 'E10004871', 'triage': 'yellow'}]}");
    assert_has(answer,
               "{'incident': '%s', 'warnings': [], 'capacity': {'red': {'available': 1, 'inbound': 1}}}",
               text_at(poll, "incident"));
    assert_left(1, 1, 10);
    for (int tag = 4869; tag <= 4871; tag++)
        assert_has(arrive("{'tag': 'E1000%d'}", tag), "{'status': 'arrived', 'announced': true}");
    assert_left(1, 1, 10);
    assert_records(3);
    assert_has(arrive("{'triage': 'green'}"), "{'announced': false, 'tag_generated': true}");
    assert_left(1, 1, 9);
}

TEST(with_no_report_the_preset_is_offered)
{
    assert_has(
        capacity(),
        "{'hospital': {'id': 'example', 'name': 'Example Hospital', 'trauma_center': true}, 'status': 'open',"
        "'source': 'preset', 'reported_at': null, 'stale': true, 'degraded': false, 'note': null}");
    notify("{'counts': {'red': 1}}");
    assert_left(3, 3, 10);
    assert_has(expect(200, STAFF, "PATCH /v1/capacity {'red': 7, 'yellow': 1}"),
               "{'source': 'preset', 'reported_at': null}");
    assert_has(expect(200, STAFF, "PATCH /v1/capacity {'green': 2}"), "{'source': 'staff', 'stale': false}");
    assert_left(7, 1, 2);
}

TEST(a_wrong_number_is_refused_and_the_old_ones_stand)
{
    offer(2, 3, 10);
    static const char *const wrong[] = {"-1", "2.5", "32323", "'4'", "null", "true", "[]", "1e999"};
    for (size_t i = 0; i < COUNT(wrong); i++)
        assert_has(expect(422, STAFF, "PATCH /v1/capacity {'yellow': 9, 'red': %s}", wrong[i]),
                   "{'code': 'invalid', 'errors': [{'pointer': '/red'}]}");
    assert_has(
        expect(422, STAFF, "PATCH /v1/capacity {'blue': 1, 'beds': {'sofa': 1}, 'services': {'ct': 'meh'}}"),
        "{'errors': [{'pointer': '/blue'}, {'pointer': '/beds/sofa'}, {'pointer': '/services/ct'}]}");
    expect(422, STAFF, "PATCH /v1/capacity {'red': 9, 'as_of_seq': 99999999}");
    assert_left(2, 3, 10);
}

TEST(more_patients_than_places_are_all_recorded)
{
    offer(2, 0, 0);
    notify("{'counts': {'red': 3}}");
    assert_has(capacity(),
               "{'red': {'available': 0, 'offered': 2, 'committed': 3, 'over': 1, 'inbound': 3}}");
}

TEST(a_report_is_beyond_those_already_known)
{
    notify("{'counts': {'red': 2, 'green': 1}}");
    assert_has(expect(200, STAFF, "PATCH /v1/capacity {'red': 1}"),
               "{'red': {'available': 1, 'committed': 0, 'inbound': 2}, 'green': {'committed': 1}}");
}

TEST(a_notification_that_crosses_a_report_is_not_forgotten)
{
    notify("{'counts': {'red': 1}}");
    int seen = number_at(capacity(), "seq");
    notify("{'counts': {'red': 1}}");
    assert_has(expect(200, STAFF, "PATCH /v1/capacity {'red': 3, 'as_of_seq': %d}", seen),
               "{'red': {'available': 2, 'committed': 1}}");
}

TEST(unknown_counts_as_yellow_and_gray_black_and_old_patients_not_at_all)
{
    offer(5, 5, 5);
    notify("{'patients': [{}, {'triage': 'gray'}, {'triage': 'black'}]}");
    notify("{'at': '%s', 'patients': [{'tag': 'OLD01', 'triage': 'red'}]}", ago(13 * 60));
    assert_has(capacity(),
               "{'red': {'committed': 0, 'inbound': 1}, 'yellow': {'committed': 1, 'inbound': 1}}");
    arrive("{'tag': 'OLD01'}");
    assert_left(4, 4, 5);
}

TEST(numbers_go_stale_and_then_give_way_to_the_preset)
{
    notify("{'counts': {'red': 1}}");
    let_pass(2 * HOUR);
    notify("{'counts': {'red': 2}}");
    offer(9, 9, 9);
    let_pass(59 * MINUTE);
    assert_has(capacity(), "{'stale': false}");
    let_pass(2 * MINUTE);
    notify("{'counts': {'red': 1}}");
    assert_has(capacity(), "{'stale': true, 'source': 'staff', 'red': {'available': 8}}");
    let_pass(11 * HOUR);
    const char *aged = "{'source': 'preset', 'red': {'offered': 4, 'committed': 1, 'inbound': 4}}";
    assert_has(capacity(), "%s", aged);
    sql("select run_command('tidy', '{}', '{}')");
    assert_has(expect(200, STAFF, "PATCH /v1/capacity {}"), "%s", aged);
    assert_string_equal(sql("select recent from ledger where not drill and colour = 'red'"), "1");
}

TEST(closed_means_none_and_divert_changes_no_number)
{
    offer(2, 3, 10);
    expect(200, STAFF, "PATCH /v1/capacity {'status': 'divert'}");
    assert_left(2, 3, 10);
    assert_has(expect(200, STAFF, "PATCH /v1/capacity {'status': 'closed'}"), "{'red': {'offered': 2}}");
    assert_left(0, 0, 0);
    notify("{'counts': {'red': 1}}");
    expect(200, STAFF, "PATCH /v1/capacity {'status': 'open'}");
    assert_left(1, 3, 10);
}

TEST(services_beds_and_the_note_are_a_merge_patch)
{
    expect(200, STAFF,
           "PATCH /v1/capacity {'services': {'ct': 'down', 'neuro': 'limited'}, 'beds': {'burn': 2}, 'note': "
           "'Lift 2'}");
    json_t *after =
        expect(200, STAFF, "PATCH /v1/capacity {'services': {'ct': null}, 'beds': {'adult_icu': 3}}");
    assert_same(at(after, "services"), json_of("{'neuro': 'limited'}"));
    assert_has(after, "{'beds': {'burn': 2, 'adult_icu': 3}, 'note': 'Lift 2'}");
    after = expect(200, STAFF, "PATCH /v1/capacity {'note': null, 'beds': null}");
    assert_has(after, "{'note': null}");
    assert_same(at(after, "beds"), json_of("{}"));
    assert_same(capacity(), after);
}

TEST(a_poll_is_confirmed_once_all_three_colours_are_reported)
{
    offer(2, 3, 10);
    json_t *poll =
        expect(201, DISPATCH, "POST /v1/polls {'incident': 'Bus', 'kind': 'crash', 'estimate': {'red': 10}}");
    assert_int_equal(time_at(poll, "deadline") - time_at(poll, "opened_at"), 5 * MINUTE);
    assert_has(expect(200, BOARD, "GET /v1/incidents/%s", text_at(poll, "incident")),
               "{'kind': 'crash', 'estimate': {'red': 10}}");
    expect(200, STAFF, "PATCH /v1/capacity {'red': 5, 'yellow': 6}");
    assert_has(expect(200, BOARD, "GET /v1/polls/%s", id_of(poll)),
               "{'state': 'waiting', 'source': 'standing', 'answer': {'red': 5}}");
    expect(200, STAFF, "PATCH /v1/capacity {'green': 7}");
    notify("{'counts': {'red': 1}}");
    assert_has(expect(200, PEER, "GET /v1/polls/%s?wait=30", id_of(poll)),
               "{'state': 'confirmed', 'source': 'staff', 'late': false, 'answer': {'red': 5, 'yellow': 6, "
               "'green': 7},"
               "'capacity': {'red': {'available': 4}}}");
    expect(200, STAFF, "PATCH /v1/capacity {'status': 'closed'}");
    assert_has(expect(200, PEER, "GET /v1/polls/%s", id_of(poll)),
               "{'answer': {'red': 0, 'yellow': 0, 'green': 0}}");
}

TEST(a_held_request_returns_when_staff_answer)
{
    const char *poll = id_of(expect(201, DISPATCH, "POST /v1/polls {}"));
    assert_has(expect(200, DISPATCH, "GET /v1/polls/%s?wait=1", poll),
               "{'state': 'waiting', 'incident_name': 'Undeclared'}");
    struct output held = shell(
        "intakectl poll show %s --wait & sleep 0.5; intakectl capacity set 1 2 3 >/dev/null; wait $!", poll);
    assert_contains(held.text, "confirmed  1 red, 2 yellow, 3 green");
}

TEST(a_poll_times_out_and_a_late_answer_still_counts)
{
    offer(2, 3, 10);
    const char *poll =
        id_of(expect(201, DISPATCH, "POST /v1/polls {'incident': 'Bus', 'deadline_seconds': 1}"));
    assert_has(expect(200, DISPATCH, "GET /v1/polls/%s?wait=50", poll),
               "{'state': 'timed_out', 'answered_at': null}");
    notify("{'counts': {'red': 1}}");
    assert_has(expect(200, DISPATCH, "GET /v1/polls/%s", poll),
               "{'source': 'standing', 'answer': {'red': 2}}");
    offer(6, 6, 6);
    assert_has(expect(200, DISPATCH, "GET /v1/polls?incident=bus&state=confirmed"),
               "{'polls': [{'late': true, 'answer': {'red': 6}}]}");
}

TEST(a_new_incident_waits_for_a_new_answer)
{
    json_t *first = expect(201, DISPATCH, "POST /v1/polls {'incident': 'Bus'}");
    let_pass(10 * MINUTE);
    expect(200, DISPATCH, "PATCH /v1/incidents/%s {'status': 'closed'}", text_at(first, "incident"));
    offer(1, 1, 1);
    assert_has(expect(200, DISPATCH, "GET /v1/polls/%s", id_of(first)), "{'state': 'timed_out'}");
    let_pass(HOUR);
    assert_has(expect(201, DISPATCH, "POST /v1/polls {'incident': 'Fire'}"), "{'state': 'waiting'}");
}

TEST(a_silent_trauma_center_in_san_mateo_times_out_to_its_precommitment)
{
    daemon_restart_with("s/^plan = .*/plan = san-mateo/");
    const char *poll =
        id_of(expect(201, DISPATCH, "POST /v1/polls {'incident': 'Airport', 'deadline_seconds': 1}"));
    assert_has(
        expect(200, DISPATCH, "GET /v1/polls/%s?wait=50", poll),
        "{'state': 'timed_out', 'source': 'precommitment', 'answer': {'red': 4, 'yellow': 2, 'green': 4}}");

    poll = id_of(expect(201, DISPATCH, "POST /v1/polls {'incident': 'Airport'}"));
    notify("{'counts': {'red': 1, 'yellow': 3}}");
    notify("{'incident': 'Routine', 'counts': {'green': 1}}");
    let_pass(6 * MINUTE);
    assert_has(expect(200, DISPATCH, "GET /v1/polls/%s", poll),
               "{'answer': {'red': 3, 'yellow': 0, 'green': 4}}");

    offer(1, 1, 1);
    poll = id_of(expect(201, DISPATCH, "POST /v1/polls {'incident': 'Airport'}"));
    let_pass(6 * MINUTE);
    assert_has(expect(200, DISPATCH, "GET /v1/polls/%s", poll),
               "{'state': 'timed_out', 'source': 'standing', 'answer': {'red': 1}}");
}

TEST(a_drill_changes_nothing_that_a_real_poll_sees)
{
    offer(2, 3, 10);
    const char *real = id_of(expect(201, DISPATCH, "POST /v1/polls {'incident': 'Highway 101'}"));
    json_t *before = expect(200, DISPATCH, "GET /v1/polls/%s", real);
    json_t *drill = declare("{'name': 'Highway 101', 'drill': true}");
    json_t *drill_poll = expect(201, DISPATCH, "POST /v1/polls {'incident': '%s'}", id_of(drill));
    expect(200, STAFF,
           "PATCH /v1/capacity?drill=true {'red': 20, 'yellow': 20, 'green': 20, 'status': 'advisory', "
           "'note': 'x'}");
    for (int i = 0; i < 50; i++)
        notify("{'drill': true, 'patients': [{'tag': 'D%05d', 'triage': '%s'}]}", i,
               i < 30 ? "red" : "green");
    assert_has(arrive("{'tag': 'D00007', 'incident': '%s'}", id_of(drill)),
               "{'drill': true, 'announced': true}");

    json_t *after = expect(200, DISPATCH, "GET /v1/polls/%s", real);
    json_object_del(at(before, "capacity"), "seq");
    json_object_del(at(after, "capacity"), "seq");
    assert_same(after, before);
    assert_has(expect(200, BOARD, "GET /v1/polls/%s", id_of(drill_poll)),
               "{'drill': true, 'state': 'confirmed'}");
    assert_has(expect(200, BOARD, "GET /v1/capacity?drill=true"),
               "{'drill': true, 'red': {'over': 10}, 'green': {'available': 0}}");
    assert_records(0);
    assert_int_equal(count_at(expect(200, BOARD, "GET /v1/patients?drill=true"), "patients"), 50);
    assert_has(expect(200, BOARD, "GET /v1/incidents"), "{'incidents': [{'drill': false}]}");

    assert_has(arrive("{'triage': 'green'}"), "{'drill': false, 'possible_duplicates': []}");
    assert_has(arrive("{'tag': 'D00008', 'triage': 'red'}"), "{'drill': false, 'announced': false}");
    assert_left(1, 3, 9);
}

TEST(nobody_lands_in_a_drill_by_accident)
{
    json_t *actor = notify("{'incident': 'Exercise', 'drill': true, 'patients': [{'tag': 'D00001'}]}");
    assert_has(notify("{'counts': {'red': 1}}"), "{'drill': false}");
    assert_has(notify("{'incident': 'Exercise', 'drill': 'maybe', 'counts': {'red': 1}}"),
               "{'drill': false}");
    json_t *real = arrive("{'patient': '%s', 'drill': false}", id_of(actor));
    assert_has(real, "{'drill': false, 'unread': {'patient': '%s'}}", id_of(actor));
    assert_has(arrive("{'patient': '%s'}", id_of(actor)), "{'id': '%s', 'drill': true}", id_of(actor));
    expect(422, DISPATCH, "POST /v1/polls {'incident': '%s', 'drill': false}", text_at(actor, "incident"));
    expect(422, STAFF, "PATCH /v1/patients/%s {'incident': '%s'}", id_of(real), text_at(actor, "incident"));
    expect(409, STAFF, "POST /v1/patients/%s/merge {'into': '%s'}", id_of(real), id_of(actor));
    expect(409, STAFF, "POST /v1/incidents/%s/merge {'into': '%s'}", text_at(real, "incident"),
           text_at(actor, "incident"));
    expect(422, STAFF, "PATCH /v1/capacity?drill=true {'drill': false, 'red': 1}");
}

TEST(a_fresh_number_for_one_colour_does_not_make_the_others_fresh)
{
    offer(2, 3, 10);
    let_pass(61 * MINUTE);
    assert_has(expect(200, STAFF, "PATCH /v1/capacity {'green': 8}"), "{'stale': true}");
    assert_has(expect(200, STAFF, "PATCH /v1/capacity {'red': 2, 'yellow': 3}"), "{'stale': false}");
}

TEST(a_closed_department_is_not_held_to_its_precommitment)
{
    daemon_restart_with("s/^plan = .*/plan = san-mateo/");
    expect(200, STAFF, "PATCH /v1/capacity {'status': 'closed'}");
    const char *poll = id_of(expect(201, DISPATCH, "POST /v1/polls {'incident': 'Airport'}"));
    let_pass(6 * MINUTE);
    assert_has(expect(200, DISPATCH, "GET /v1/polls/%s?wait=50", poll),
               "{'state': 'timed_out', 'source': 'standing', 'answer': {'red': 0, 'yellow': 0, 'green': 0}}");
}

int main(void)
{
    const struct CMUnitTest stories[] = {
        STORY(the_main_job_from_poll_to_walk_in),
        STORY(with_no_report_the_preset_is_offered),
        STORY(a_wrong_number_is_refused_and_the_old_ones_stand),
        STORY(more_patients_than_places_are_all_recorded),
        STORY(a_report_is_beyond_those_already_known),
        STORY(a_notification_that_crosses_a_report_is_not_forgotten),
        STORY(unknown_counts_as_yellow_and_gray_black_and_old_patients_not_at_all),
        STORY(numbers_go_stale_and_then_give_way_to_the_preset),
        STORY(closed_means_none_and_divert_changes_no_number),
        STORY(services_beds_and_the_note_are_a_merge_patch),
        STORY(a_poll_is_confirmed_once_all_three_colours_are_reported),
        STORY(a_held_request_returns_when_staff_answer),
        STORY(a_poll_times_out_and_a_late_answer_still_counts),
        STORY(a_new_incident_waits_for_a_new_answer),
        STORY(a_silent_trauma_center_in_san_mateo_times_out_to_its_precommitment),
        STORY(a_drill_changes_nothing_that_a_real_poll_sees),
        STORY(nobody_lands_in_a_drill_by_accident),
        STORY(a_fresh_number_for_one_colour_does_not_make_the_others_fresh),
        STORY(a_closed_department_is_not_held_to_its_precommitment),
    };
    return RUN_STORIES(stories);
}
