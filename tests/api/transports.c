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

int main(void)
{
    const struct CMUnitTest stories[] = {
        STORY(a_hospital_on_the_radio_counts_down_here_and_nobody_counts_twice),
        STORY(the_field_chooses_a_hospital_only_where_the_settings_say_so),
        STORY(the_log_keeps_a_colour_that_only_the_counts_give_and_a_load_that_is_a_little_late),
    };
    return RUN_STORIES(stories);
}
