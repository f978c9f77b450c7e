/* A county with one daemon. */
#include "support/region.h"

TEST(a_hospital_on_the_radio_counts_down_here_and_nobody_counts_twice)
{
    daemon_restart_with("$a [peer.clinic]\\nname = Coast Clinic\\npreset = 0/1/5");
    json_t *poll = poll_all("{'incident': 'Bus'}");
    assert_has(line(poll, "clinic"),
               "{'radio': true, 'state': 'waiting', 'source': 'plan', 'answer': {'green': 5}}");
    expect(200, DISPATCH, "PATCH /v1/region/hospitals/clinic {'red': 1, 'yellow': 2, 'green': 3}");
    json_t *sent = send_to(201, "{'hospital': 'clinic', 'unit': 'M1', 'counts': {'yellow': 1, 'green': 2}}");
    assert_has(sent, "{'state': 'radio', 'use_radio': true}");
    send_to(201, "{'hospital': 'clinic', 'unit': 'm 1', 'counts': {'yellow': 1, 'green': 2}, 'patients': "
                 "[{'tag': '=E10004', 'triage': 'green'}]}");
    sent = send_to(201, "{'hospital': 'clinic', 'patients': [{'tag': '0004', 'triage': 'red'}]}");
    assert_has(
        line(answers(poll), "clinic"),
        "{'state': 'confirmed', 'source': 'radio', 'answer': {'green': 3}, 'sent': {'red': 1, 'yellow': 1, "
        "'green': 1},"
        "'capacity': {'red': {'available': 0}, 'yellow': {'available': 1}, 'green': {'available': 2}}}");
    assert_has(expect(200, DISPATCH, "PATCH /v1/region/notifications/%s {'radioed': true}", id_of(sent)),
               "{'use_radio': false}");
    assert_has(expect(200, DISPATCH, "GET /v1/region/patients?tag=0004"),
               "{'matches': [{'hospital': 'clinic', 'from_log': true}], 'incomplete': ['clinic']}");
    assert_contains(expect_reply(200, DISPATCH, "GET /v1/region/transports?incident=Bus&format=csv").text,
                    "'=E10004,,Red,,Coast Clinic,");
    assert_has(send_to(422, "{'hospital': 'nowhere', 'counts': {'red': 1}}"),
               "{'errors': [{'pointer': '/hospital'}]}");
}

TEST(the_field_chooses_a_hospital_only_where_the_settings_say_so)
{
    const char *body =
        "POST /v1/region/notifications {'hospital': 'example', 'patients': [{'triage': 'red'}]}";
    expect(403, FIELD, "%s", body);
    daemon_restart_with("$a [region]\\nfield_may_send = yes");
    json_t *sent = expect(201, FIELD, "%s", body);
    const char *stranger = new_token("field");
    assert_has(expect(200, stranger, "GET /v1/region/transports"), "{'transports': []}");
    expect(404, stranger, "GET /v1/region/notifications/%s", id_of(sent));
    expect(404, stranger, "POST /v1/region/transports/%s/cancel {}", text_at(sent, "patients/0/id"));
    expect(201, FIELD, "POST /v1/region/transports/%s/cancel {}", text_at(sent, "patients/0/id"));
    assert_left(4, 3, 10);
}

TEST(the_log_keeps_a_colour_that_only_the_counts_give_and_a_load_that_is_a_little_late)
{
    daemon_restart_with("$a [peer.clinic]");
    assert_has(
        send_to(201,
                "{'hospital': 'clinic', 'unit': 'M1', 'patients': [{'tag': '4321'}], 'counts': {'red': 1}}"),
        "{'patients': [{'triage': 'red'}]}");
    send_to(201,
            "{'hospital': 'clinic', 'unit': 'Late', 'at': '%s', 'eta_minutes': 8, 'counts': {'green': 2}}",
            ago(10));
    send_to(201, "{'hospital': 'clinic', 'unit': 'Late', 'eta_minutes': 2, 'counts': {'green': 2}}");
    assert_int_equal(json_array_size(transports()), 3);
    assert_contains(
        text_at(send_to(201, "{'hospital': 'example', 'patients': [{'tag': '4321'}]}"), "warnings/0/detail"),
        "was sent before");
}

#define to_clinic(...) send_to(201, "{'hospital': 'clinic', " __VA_ARGS__)

static int still_sent(void)
{
    int count = 0;
    size_t i;
    json_t *list = transports(), *transport;
    json_array_foreach (list, i, transport)
        count += json_text_is(transport, "status", "sent");
    return count;
}

TEST(the_log_of_a_hospital_on_the_radio_matches_as_a_daemon_would)
{
    daemon_restart_with("$a [peer.clinic]");
    for (int minutes = 41; minutes > 0; minutes -= 20)
        to_clinic("'unit': 'Slow', 'at': '%s', 'eta_minutes': 10, 'counts': {'red': 2}}", ago(minutes));
    assert_int_equal(still_sent(), 2);

    to_clinic("'patients': [{'tag': '853'}]}");
    to_clinic("'patients': [{'tag': '0853', 'additional': false}]}");
    assert_int_equal(still_sent(), 3);

    to_clinic("'patients': [{'tag': 'OLD1111'}]}");
    to_clinic("'patients': [{'tag': 'NEW2222', 'previous_tag': 'OLD1111'}]}");
    assert_has(to_clinic("'patients': [{'tag': 'OLD1111'}]}"), "{'patients': [{'tag': 'NEW2222'}]}");
    assert_int_equal(still_sent(), 4);

    to_clinic("'patients': [{'tag': 'A3333', 'triage': 'red'}]}");
    to_clinic("'unit': 'M1', 'counts': {'red': 1}}");
    to_clinic("'unit': 'M1', 'patients': [{'tag': 'A3333'}]}");
    assert_int_equal(still_sent(), 5);

    to_clinic("'unit': 'M2', 'patients': [{'tag': 'A4444', 'triage': 'yellow'}], 'counts': {'yellow': 1}}");
    to_clinic("'patients': [{'tag': 'A4444', 'triage': 'red'}]}");
    to_clinic("'unit': 'M2', 'counts': {'yellow': 1}}");
    assert_int_equal(still_sent(), 6);

    to_clinic("'patients': [{'tag': '66', 'sex': 'f'}]}");
    to_clinic("'patients': [{'tag': '66', 'sex': 'm'}]}");
    assert_int_equal(still_sent(), 8);
}

TEST(a_report_that_lands_late_undoes_nothing_in_the_log)
{
    daemon_restart_with("$a [peer.clinic]");
    const char *id = text_at(
        to_clinic("'at': '%s', 'patients': [{'tag': 'E1001', 'triage': 'red'}]}", ago(2)), "patients/0/id");
    assert_has(
        to_clinic("'at': '%s', 'patients': [{'tag': 'E1001', 'triage': 'green', 'age': '34'}]}", ago(9)),
        "{'patients': [{'triage': 'red', 'age': '34'}]}");
    expect(409, DISPATCH, "POST /v1/region/transports/%s/divert {'hospital': 'example', 'at': '%s'}", id,
           ago(5));
    expect(409, DISPATCH, "POST /v1/region/transports/%s/cancel {'at': '%s'}", id, ago(5));

    json_t *late = send_to(
        201, "{'hospital': 'example', 'at': '%s', 'patients': [{'tag': 'E1001', 'triage': 'red'}]}", ago(8));
    assert_contains(text_at(late, "warnings/0/detail"), "has since been sent to");
    send_to(201, "{'hospital': 'example', 'at': '%s', 'patients': [{'tag': 'E1001'}]}", ago(7));
    assert_has(transports(),
               "[{'hospital': 'clinic', 'status': 'sent'}, {'hospital': 'example', 'status': 'diverted'}]");
    assert_has(all_patients(), "[{'status': 'diverted'}]");

    expect(201, DISPATCH, "POST /v1/region/transports/%s/cancel {}", id);
    to_clinic("'at': '%s', 'patients': [{'tag': 'E1001'}]}", ago(1));
    assert_int_equal(still_sent(), 0);
}

static int sent_as(const char *hospital_id, const char *colour)
{
    return (int)strtol(
        sql("select count(*) from transports where status = 'sent' and hospital = '%s' and triage = '%s'",
            hospital_id, colour),
        NULL, 10);
}

static int inbound_here(void)
{
    return (int)json_array_size(at(expect(200, STAFF, "GET /v1/patients?status=inbound"), "patients"));
}

#define to_here(...) send_to(201, "{'hospital': 'example', " __VA_ARGS__)
#define first_of(sent) text_at(sent, "patients/0/id")
#define divert_to(id, hospital_id) \
    expect(201, DISPATCH, "POST /v1/region/transports/%s/divert {'hospital': '%s'}", id, hospital_id)

TEST(someone_diverted_and_back_stays_in_the_log_when_the_unit_counts)
{
    daemon_restart_with("$a [peer.clinic]");
    json_t *sent = to_here("'unit': 'M1', 'patients': [{'tag': 'E1001', 'triage': 'red'}]}");
    divert_to(first_of(divert_to(first_of(sent), "clinic")), "example");
    to_here("'unit': 'M1', 'counts': {'red': 1}}");
    assert_int_equal(sent_as("example", "red"), 1);
}

TEST(someone_sent_back_in_the_same_minute_is_expected_again)
{
    daemon_restart_with("$a [peer.clinic]");
    const char *report = text_of("'at': '%s', 'patients': [{'tag': 'E1001'}]}", ago(3));
    to_here("%s", report);
    to_clinic("%s", report);
    to_here("%s", report);
    assert_int_equal(inbound_here(), 1);
    assert_int_equal(still_sent(), 1);
}

TEST(one_of_a_count_who_is_diverted_still_takes_the_tag_that_the_unit_gives)
{
    daemon_restart_with("$a [peer.clinic]");
    json_t *sent = to_clinic("'unit': 'M1', 'counts': {'red': 3}}");
    divert_to(first_of(sent), "example");
    divert_to(text_at(sent, "patients/1/id"), "example");
    assert_int_equal(inbound_here(), 2);
    to_here("'unit': 'M1', 'counts': {'red': 3}}");
    divert_to(text_at(sent, "patients/2/id"), "example");
    to_here(
        "'unit': 'M1', 'patients': [{'tag': 'E1001', 'triage': 'red'}, {'tag': 'E1002', 'triage': 'red'}]}");
    assert_int_equal(inbound_here(), 3);
    assert_int_equal(still_sent(), 3);
}

TEST(a_tag_that_follows_its_count_to_another_hospital_is_one_of_that_count)
{
    daemon_restart_with("$a [peer.clinic]");
    to_here("'unit': 'M1', 'patients': [{'tag': 'E1001', 'triage': 'red'}]}");
    to_clinic("'unit': 'M1', 'counts': {'red': 1}}");
    to_clinic("'unit': 'M1', 'patients': [{'tag': 'E1001'}]}");
    assert_int_equal(still_sent(), 1);
}

TEST(word_from_a_screen_that_missed_a_diversion_leaves_nobody_at_two_hospitals)
{
    daemon_restart_with("$a [peer.clinic]");
    const char *id = first_of(to_here("'patients': [{'tag': 'E1001', 'triage': 'yellow'}]}"));
    divert_to(id, "clinic");
    to_here("'patients': [{'patient': '%s', 'triage': 'red'}]}", id);
    assert_int_equal(still_sent(), 1);
    assert_has(all_patients(), "[{'tag': 'E1001', 'status': 'inbound', 'triage': 'red'}]");

    id = first_of(to_here("'patients': [{'triage': 'green'}]}"));
    divert_to(id, "clinic");
    assert_contains(text_at(to_here("'patients': [{'patient': '%s'}]}", id), "warnings/0/detail"),
                    "was diverted to");
}

TEST(a_late_report_is_matched_with_the_load_as_it_then_was)
{
    daemon_restart_with("$a [peer.clinic]");
    json_t *sent = to_clinic("'unit': 'M1', 'at': '%s', 'counts': {'green': 1}}", ago(9));
    expect(201, DISPATCH, "POST /v1/region/transports/%s/cancel {}", first_of(sent));
    to_clinic("'unit': 'M1', 'at': '%s', 'counts': {'green': 1}}", ago(5));
    assert_int_equal(still_sent(), 0);

    to_clinic("'unit': 'M2', 'counts': {'green': 1}}");
    to_clinic("'unit': 'M2', 'at': '%s', 'eta_minutes': 10, 'counts': {'green': 1}}", ago(50));
    assert_int_equal(still_sent(), 2);
}

TEST(the_latest_colour_stands_in_the_log_and_goes_with_a_diversion)
{
    daemon_restart_with("$a [peer.clinic]");
    json_t *sent = to_clinic("'at': '%s', 'patients': [{'tag': 'E1001', 'triage': 'green'}]}", ago(9));
    to_clinic("'at': '%s', 'patients': [{'tag': 'E1001', 'age': '34'}]}", ago(3));
    to_clinic("'at': '%s', 'patients': [{'tag': 'E1001', 'triage': 'red'}]}", ago(5));
    to_clinic("'patients': [{'tag': 'E1001', 'triage': 'unknown'}]}");
    divert_to(first_of(sent), "example");
    assert_has(all_patients(), "[{'triage': 'red', 'age': '34'}]");

    to_clinic("'unit': 'M1', 'patients': [{'tag': 'E1002'}], 'counts': {'red': 1, 'green': 1}}");
    to_clinic("'patients': [{'tag': 'E1002', 'triage': 'red'}]}");
    assert_int_equal(sent_as("clinic", "red"), 1);
    assert_int_equal(sent_as("clinic", "green"), 1);

    to_clinic("'patients': [{'tag': 'E1003'}]}");
    to_clinic("'unit': 'M2', 'counts': {'red': 1}}");
    to_clinic("'unit': 'M2', 'patients': [{'tag': 'E1003'}]}");
    assert_int_equal(sent_as("clinic", "red"), 2);
}

TEST(a_load_sent_before_the_incident_had_a_name_moves_into_it)
{
    daemon_restart_with("$a [peer.clinic]");
    to_clinic("'unit': 'M1', 'counts': {'red': 2}}");
    to_clinic("'incident': 'Bus', 'unit': 'M1', 'counts': {'red': 2}}");
    assert_int_equal(still_sent(), 2);
    assert_has(expect(200, DISPATCH, "GET /v1/region/transports?incident=Bus"), "{'transports': [{}, {}]}");
}

TEST(a_second_trip_does_not_take_the_rows_of_the_first)
{
    to_here("'unit': 'M1', 'at': '%s', 'counts': {'red': 1}}", ago(25));
    expect(201, STAFF, "POST /v1/arrivals {'unit': 'M1', 'at': '%s'}", ago(15));
    to_here("'unit': 'M1', 'patients': [{'tag': 'E1001', 'triage': 'red'}], 'counts': {'red': 2}}");
    assert_int_equal(inbound_here(), 2);
    assert_int_equal(still_sent(), 3);

    to_here("'unit': 'M2', 'at': '%s', 'counts': {'red': 1}}", ago(25));
    expect(201, STAFF, "POST /v1/arrivals {'unit': 'M2', 'at': '%s'}", ago(15));
    to_here("'unit': 'M2', 'counts': {'red': 1}}");
    to_here("'unit': 'M2', 'patients': [{'tag': 'E1002', 'triage': 'red'}]}");
    assert_int_equal(still_sent(), 5);
}

TEST(an_old_tag_and_a_new_that_both_have_a_record_both_keep_their_row)
{
    to_here("'patients': [{'tag': 'OLD1111'}, {'tag': 'NEW2222'}]}");
    to_here("'patients': [{'tag': 'NEW2222', 'previous_tag': 'OLD1111'}]}");
    assert_int_equal(still_sent(), inbound_here());
}

TEST(a_report_that_was_overtaken_finds_its_row_at_the_old_hospital)
{
    daemon_restart_with("$a [peer.clinic]");
    to_clinic("'at': '%s', 'unit': 'M1', 'counts': {'red': 1}}", ago(9));
    to_here("'patients': [{'tag': 'E1001', 'triage': 'red'}]}");
    to_clinic("'at': '%s', 'unit': 'M1', 'patients': [{'tag': 'E1001', 'triage': 'red'}]}", ago(8));
    assert_has(transports(), "[{'tag': 'E1001', 'status': 'diverted'}, {'status': 'sent'}]");
}

TEST(the_same_four_digits_sent_to_two_hospitals_are_two_people)
{
    daemon_restart_with("$a [peer.clinic]");
    to_clinic("'patients': [{'tag': '4321', 'triage': 'red'}]}");
    send_to(201, "{'hospital': 'example', 'patients': [{'tag': 'E10004321', 'triage': 'green'}]}");
    send_to(201, "{'hospital': 'example', 'patients': [{'tag': '7777', 'triage': 'green'}]}");
    to_clinic("'patients': [{'tag': '7777', 'triage': 'red'}]}");
    assert_int_equal(still_sent(), 4);
    send_to(201, "{'hospital': 'example', 'patients': [{'tag': '8888', 'triage': 'green'}]}");
    to_clinic("'patients': [{'tag': 'F20005555', 'previous_tag': '8888', 'triage': 'red'}]}");
    assert_int_equal(still_sent(), 6);
}

TEST(nobody_is_diverted_from_our_own_door_or_to_where_they_are_going)
{
    daemon_restart_with("$a [peer.clinic]");
    const char *row =
        text_at(send_to(201, "{'hospital': 'example', 'patients': [{'tag': 'E10001', 'triage': 'red'}]}"),
                "patients/0/id");
    expect(409, DISPATCH, "POST /v1/region/transports/%s/divert {'hospital': 'example'}", row);
    arrive("{'tag': 'E10001'}");
    expect(409, DISPATCH, "POST /v1/region/transports/%s/divert {'hospital': 'clinic'}", row);
    expect(409, DISPATCH, "POST /v1/region/transports/%s/cancel {}", row);
    assert_has(transports(), "[{'hospital': 'example', 'status': 'sent'}]");
    assert_left(3, 3, 10);
}

TEST(someone_sent_here_and_diverted_by_their_record_s_id_leaves_no_row_behind)
{
    daemon_restart_with("$a [peer.clinic]");
    send_to(201, "{'hospital': 'example', 'patients': [{'triage': 'red'}]}");
    json_t *patient = at(all_patients(), "0");
    expect(201, DISPATCH, "POST /v1/region/transports/%s/divert {'hospital': 'clinic'}", id_of(patient));
    assert_has(transports(), "[{'hospital': 'example', 'status': 'diverted'}, {'hospital': 'clinic', "
                             "'status': 'sent', 'triage': 'red'}]");
    assert_has(reread(patient), "{'status': 'diverted'}");
    assert_left(4, 3, 10);
}

TEST(a_load_that_must_have_reached_a_radio_hospital_hides_no_later_one)
{
    daemon_restart_with("$a [peer.clinic]");
    to_clinic("'unit': 'M1', 'at': '%s', 'counts': {'red': 1}}", ago(30));
    to_clinic("'unit': 'M1', 'counts': {'red': 1}}");
    to_clinic("'at': '%s', 'eta_minutes': 5, 'patients': [{'tag': 'E71001234', 'triage': 'green'}]}",
              ago(50));
    to_clinic("'unit': 'M7', 'patients': [{'tag': '1234', 'triage': 'red'}]}");
    assert_int_equal(sent_as("clinic", "red"), 3);
    assert_int_equal(sent_as("clinic", "green"), 1);
}

int main(void)
{
    const struct CMUnitTest stories[] = {
        STORY(a_hospital_on_the_radio_counts_down_here_and_nobody_counts_twice),
        STORY(the_field_chooses_a_hospital_only_where_the_settings_say_so),
        STORY(the_log_keeps_a_colour_that_only_the_counts_give_and_a_load_that_is_a_little_late),
        STORY(the_log_of_a_hospital_on_the_radio_matches_as_a_daemon_would),
        STORY(a_report_that_lands_late_undoes_nothing_in_the_log),
        STORY(someone_diverted_and_back_stays_in_the_log_when_the_unit_counts),
        STORY(someone_sent_back_in_the_same_minute_is_expected_again),
        STORY(one_of_a_count_who_is_diverted_still_takes_the_tag_that_the_unit_gives),
        STORY(a_tag_that_follows_its_count_to_another_hospital_is_one_of_that_count),
        STORY(word_from_a_screen_that_missed_a_diversion_leaves_nobody_at_two_hospitals),
        STORY(a_late_report_is_matched_with_the_load_as_it_then_was),
        STORY(the_latest_colour_stands_in_the_log_and_goes_with_a_diversion),
        STORY(a_load_sent_before_the_incident_had_a_name_moves_into_it),
        STORY(a_second_trip_does_not_take_the_rows_of_the_first),
        STORY(an_old_tag_and_a_new_that_both_have_a_record_both_keep_their_row),
        STORY(a_report_that_was_overtaken_finds_its_row_at_the_old_hospital),
        STORY(the_same_four_digits_sent_to_two_hospitals_are_two_people),
        STORY(nobody_is_diverted_from_our_own_door_or_to_where_they_are_going),
        STORY(someone_sent_here_and_diverted_by_their_record_s_id_leaves_no_row_behind),
        STORY(a_load_that_must_have_reached_a_radio_hospital_hides_no_later_one),
    };
    return RUN_STORIES(stories);
}
