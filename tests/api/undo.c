/* Taking a step back. */
#include "support/client.h"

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

TEST(the_board_sounds_for_someone_who_got_worse_behind_a_mistaken_arrival)
{
    json_t *patient = change(inbound("A10001", "green"), "{'acknowledged': true}");
    arrive("{'tag': 'A10001'}");
    inbound("A10001", "red");
    assert_has(step(patient, "undo"), "{'status': 'inbound', 'triage': 'red', 'acknowledged_at': null}");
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

int main(void)
{
    const struct CMUnitTest stories[] = {
        STORY(an_undone_diversion_takes_a_place_only_if_staff_reported_without_them),
        STORY(an_undo_keeps_what_was_corrected_since),
        STORY(an_undone_walk_in_is_cancelled),
        STORY(an_undone_arrival_gives_the_placeholder_back),
        STORY(a_notification_of_any_date_brings_an_undone_scan_back),
        STORY(an_undo_that_crosses_a_report_is_not_forgotten),
        STORY(the_board_sounds_for_someone_who_got_worse_behind_a_mistaken_arrival),
        STORY(an_undone_arrival_brings_no_wrong_tag_back),
        STORY(an_arrival_that_was_scanned_twice_still_gives_the_placeholder_back),
        STORY(an_undone_arrival_leaves_the_tag_that_the_crew_has_since_reported),
        STORY(an_undone_arrival_loses_nobody_who_was_announced_meanwhile),
        STORY(the_colour_of_an_undone_scan_hides_no_other),
    };
    return RUN_STORIES(stories);
}
