/* San Mateo's plan at a trauma center, with one neighbor that has a daemon and one that answers by radio. */
#include "support/region.h"

#include <signal.h>

static struct neighbour french;

/* "red/yellow/green", as dispatch sees them. */
static const char *left_at(const char *id)
{
    const json_t *capacity = at(line(region(), id), "capacity");
    return text_of("%d/%d/%d", number_at(capacity, "red/available"), number_at(capacity, "yellow/available"),
                   number_at(capacity, "green/available"));
}

static json_t *poll_and_time_out(void)
{
    json_t *poll = poll_all("{'incident': 'Airport', 'deadline_seconds': 60}");
    eventually(json_flag(line(answers(poll), "french"), "reachable"));
    let_pass(61 * SECOND);
    return poll;
}

static int reset(void **state)
{
    hospital_reset(state);
    neighbour_reset(&french);
    eventually(json_flag(line(region(), "french"), "reachable"));
    return 0;
}

TEST(places_left_and_advice_use_it_once_the_poll_has_timed_out)
{
    assert_string_equal(left_at("seton"), "9/9/9");
    json_t *poll = poll_and_time_out();
    assert_string_equal(left_at("example"), "4/2/4");
    assert_string_equal(left_at("french"), "0/2/4");
    assert_string_equal(left_at("seton"), "0/2/4");
    assert_has(line(answers(poll), "seton"), "{'source': 'precommitment', 'precommitted': true}");
    assert_has(expect(200, DISPATCH,
                      "POST /v1/region/advice {'patients': [{'triage': 'red', 'hospital': 'seton'}]}"),
               "{'assignments': [{'over_capacity': true}]}");

    try_request(DISPATCH, "POST /v1/region/notifications {'hospital': 'seton', 'counts': {'yellow': 1}}");
    try_request(DISPATCH, "POST /v1/region/notifications {'hospital': 'french', 'counts': {'green': 1}}");
    expect_at(&french, 201, "POST /v1/arrivals {'tag': 'E10001', 'triage': 'yellow'}");
    assert_string_equal(left_at("seton"), "0/1/4");
    eventually(!strcmp(left_at("french"), "0/1/3"));
    expect(200, DISPATCH, "PATCH /v1/incidents/%s {'status': 'closed'}", text_at(poll, "incident"));
    assert_string_equal(left_at("seton"), "9/8/9");
}

TEST(it_never_replaces_closed_or_what_staff_have_said)
{
    offer(0, 0, 1);
    expect_at(&french, 200, "PATCH /v1/capacity {'status': 'closed'}");
    poll_and_time_out();
    expect(200, DISPATCH, "PATCH /v1/region/hospitals/seton {'red': 1, 'yellow': 0, 'green': 0}");
    let_pass(2 * HOUR);
    assert_string_equal(left_at("example"), "0/0/1");
    assert_string_equal(left_at("french"), "0/0/0");
    assert_string_equal(left_at("seton"), "1/0/0");

    expect_at(&french, 200, "PATCH /v1/capacity {'status': 'open', 'yellow': 0, 'services': {'ct': 'down'}}");
    assert_string_equal(left_at("french"), "0/0/4");
    assert_non_null(strstr(shell("intakectl region").text, "ct down"));

    poll_and_time_out();
    assert_string_equal(left_at("example"), "4/2/4");
}

int main(void)
{
    const struct CMUnitTest stories[] = {
        cmocka_unit_test_setup(places_left_and_advice_use_it_once_the_poll_has_timed_out, reset),
        cmocka_unit_test_setup(it_never_replaces_closed_or_what_staff_have_said, reset),
    };
    hospital_open();
    neighbour_open(&french, "french");
    shell("sed -i 's/^plan = .*/plan = san-mateo/; $a [peer.seton]\\npreset = 9/9/9' %s", hospital.config);
    daemon_stop(SIGTERM);
    int failures = cmocka_run_group_tests(stories, NULL, NULL);
    neighbour_stop(&french, SIGTERM);
    return hospital_close(failures);
}
