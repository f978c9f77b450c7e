/* San Luis Obispo's five hospitals as five daemons, with dispatch at Arroyo Grande. */
#include "support/region.h"

#include <signal.h>

static struct neighbour others[4], *const french = others, *const sierra = others + 1,
                                          *const twin = others + 2, *const marian = others + 3;

#define patients_at(neighbour) at(expect_at(neighbour, 200, "GET /v1/patients"), "patients")
#define settle() eventually(!strcmp(sql("select count(*) from outbox where state = 'queued'"), "0"))

/* On a busy machine even a healthy peer may miss the daemon's short wait. */
static json_t *sent_to(const char *hospital_id, const char *rest)
{
    json_t *sent =
        try_request(DISPATCH, "POST /v1/region/notifications {'hospital': '%s', 'incident': 'Bus', %s}",
                    hospital_id, rest)
            .json;
    settle();
    return delivery(sent);
}

static int all_reachable(void)
{
    const json_t *now = region();
    return json_flag(line(now, "french"), "reachable") && json_flag(line(now, "sierra-vista"), "reachable") &&
           json_flag(line(now, "twin-cities"), "reachable") && json_flag(line(now, "marian"), "reachable");
}

static int reset(void **state)
{
    hospital_reset(state);
    for (size_t i = 0; i < COUNT(others); i++)
        neighbour_reset(&others[i]);
    eventually(all_reachable());
    return 0;
}

TEST(a_poll_shows_the_presets_and_then_each_answer_as_it_comes)
{
    json_t *poll = poll_all("{'incident': 'Highway 101', 'estimate': {'red': 9}}");
    assert_has(poll, "{'total': {'red': 12, 'yellow': 16, 'green': 38}}");
    settle();
    assert_has(at(expect_at(marian, 200, "GET /v1/polls"), "polls"),
               "[{'incident_name': 'Highway 101', 'state': 'waiting'}]");
    expect_at(marian, 200, "PATCH /v1/capacity {'red': 5, 'yellow': 0, 'green': 1}");
    sent_to("marian", "'patients': [{'triage': 'red'}]");
    send_to(201, "{'hospital': 'arroyo-grande', 'incident': 'Highway 101', 'counts': {'green': 2}}");
    poll = answers(poll);
    assert_has(line(poll, "marian"),
               "{'reachable': true, 'state': 'confirmed', 'source': 'staff', 'answer': {'red': 5, 'green': "
               "1}, 'capacity': {'red': {'available': 4}}, 'sent': {'red': 0}}");
    assert_has(line(poll, "french"), "{'state': 'waiting', 'source': 'standing', 'asked': true}");
    assert_has(line(poll, "arroyo-grande"), "{'sent': {'red': 0, 'yellow': 0, 'green': 2}}");
    assert_has(poll, "{'total': {'red': 14, 'yellow': 10, 'green': 25}}");
    assert_left(1, 1, 0);
}

TEST(one_killed_and_one_frozen_hold_up_nobody_and_lose_nobody)
{
    expect_at(french, 200, "PATCH /v1/capacity {'red': 7, 'yellow': 7, 'green': 7}");
    assert_has(line(region(), "french"), "{'known_from': 'live'}");
    neighbour_stop(french, SIGKILL);
    kill(twin->daemon, SIGSTOP);
    json_t *poll = poll_all("{'incident': 'Bus'}");
    assert_has(
        line(poll, "french"),
        "{'reachable': false, 'source': 'last_heard', 'answer': {'red': 7}, 'capacity': {'stale': true}}");
    assert_non_null(json_text(line(poll, "french"), "heard_at"));
    assert_has(line(poll, "twin-cities"), "{'reachable': false, 'asked': false}");
    eventually(json_flag(line(answers(poll), "marian"), "asked"));

    json_t *sent = send_to(202,
                           "{'hospital': 'french', 'unit': 'M1', 'at': '%s', 'patients': [{'tag': 'E10001', "
                           "'triage': 'red'}, {'triage': 'green'}]}",
                           ago(3));
    send_to(202, "{'hospital': 'twin-cities', 'counts': {'yellow': 2}}");
    assert_has(sent, "{'queued': true, 'use_radio': false, 'trouble': 'It takes no connection.'}");
    assert_has(line(region(), "french"), "{'capacity': {'red': {'available': 6}}}");
    let_pass(31 * SECOND);
    assert_has(delivery(sent), "{'queued': true, 'use_radio': true}");
    assert_has(expect(200, DISPATCH, "GET /v1/region/patients?tag=0001"),
               "{'matches': [], 'unreachable': ['french', 'twin-cities'], 'sent': [{'hospital': 'french', "
               "'tag': 'E10001'}]}");

    daemon_stop(SIGKILL);
    daemon_start();
    assert_has(line(region(), "french"),
               "{'known_from': 'plan', 'capacity': {'red': {'offered': 1, 'available': 0}}}");
    neighbour_start(french);
    kill(twin->daemon, SIGCONT);
    settle();
    assert_has(delivery(sent), "{'queued': false, 'use_radio': false, 'state': 'delivered'}");
    assert_has(patients_at(french), "[{'triage': 'green'}, {'tag': 'E10001', 'unit': 'M1'}]");
    assert_true(time_at(patients_at(french), "1/notified_at") < clock_now() - 2 * MINUTE);
    assert_int_equal(json_array_size(patients_at(twin)), 2);
    eventually(all_reachable());
    assert_has(line(region(), "french"), "{'capacity': {'red': {'available': 6}}}");
}

TEST(a_peer_without_its_database_gets_new_patients_at_once_and_the_rest_later_once)
{
    sql("alter database marian allow_connections false");
    sql("select count(pg_terminate_backend(pid)) from pg_stat_activity where datname = 'marian'");
    eventually(send_request((struct request){NULL, "GET /readyz", .url = marian->url}).status == 503);
    json_t *sent =
        send_to(202, "{'hospital': 'marian', 'incident': 'Bus', 'patients': [{'triage': 'yellow'}]}");
    send_to(202, "{'hospital': 'marian', 'patients': [{'patient': '%s', 'triage': 'red'}]}",
            text_at(sent, "patients/0/id"));
    for (int i = 0; i < 25; i++)
        expect(200, DISPATCH, "PATCH /v1/incidents/%s {'location': 'Mile %d'}", text_at(sent, "incident"), i);
    send_to(202, "{'hospital': 'marian', 'patients': [{'tag': 'E10009', 'triage': 'green'}]}");
    eventually(count_at(expect_at(marian, 200, "GET /v1/spool"), "queued") == 2);
    eventually(!strcmp(sql("select count(*) from outbox where spooled"), "2"));
    assert_has(line(region(), "marian"), "{'capacity': {'degraded': true, 'green': {'committed': 1}}}");
    sql("alter database marian allow_connections true");
    settle();
    assert_has(patients_at(marian), "[{'tag': 'E10009'}, {'triage': 'red'}]");
    assert_has(expect_at(marian, 200, "GET /v1/incidents"), "{'incidents': [{'location': 'Mile 24'}]}");
}

TEST(a_letter_whose_answer_was_lost_is_not_counted_again)
{
    neighbour_stop(marian, SIGTERM);
    send_to(202, "{'hospital': 'marian', 'incident': 'Bus', 'additional': true, 'counts': {'red': 2}}");
    sql("create table kept as select id, payload from outbox where kind = 'notification'");
    neighbour_start(marian);
    settle();
    sql("update outbox o set state = 'queued', payload = k.payload from kept k where k.id = o.id; drop table "
        "kept");
    settle();
    assert_int_equal(json_array_size(patients_at(marian)), 2);
    assert_int_equal(json_array_size(transports()), 2);
}

TEST(a_count_that_is_retriaged_while_its_letter_waits_is_still_one_person)
{
    neighbour_stop(marian, SIGTERM);
    json_t *sent = send_to(202, "{'hospital': 'marian', 'unit': 'M1', 'counts': {'yellow': 1}}");
    send_to(202, "{'hospital': 'marian', 'patients': [{'patient': '%s', 'triage': 'red'}]}",
            text_at(sent, "patients/0/id"));
    neighbour_start(marian);
    settle();
    assert_has(patients_at(marian), "[{'triage': 'red'}]");
    assert_has(transports(), "[{'triage': 'red'}]");
}

TEST(word_with_no_time_outdates_that_of_a_clock_that_is_ahead)
{
    sent_to("marian", text_of("'at': '%s', 'patients': [{'tag': 'E10020', 'triage': 'green'}]", ago(-1)));
    sent_to("marian", "'patients': [{'tag': 'E10020', 'triage': 'red'}]");
    assert_has(patients_at(marian), "[{'triage': 'red'}]");
    sent_to("french", "'patients': [{'tag': 'E10020'}, {'tag': 'E10022'}]");
    sent_to("marian", "'patients': [{'tag': 'E10020'}, {'tag': 'E10022'}]");
    assert_has(patients_at(marian), "[{'status': 'inbound'}, {'status': 'inbound'}]");
    assert_has(patients_at(french), "[{'status': 'diverted'}, {'status': 'diverted'}]");
}

static const char *advised(const char *patients)
{
    const json_t *list =
        at(expect(200, DISPATCH, "POST /v1/region/advice {'incident': 'Bus', 'patients': [%s]}", patients),
           "assignments");
    const char *initials = "";
    for (size_t i = 0; i < json_array_size(list); i++)
        initials = text_of("%s%c", initials, *json_text(json_array_get(list, i), "hospital"));
    return initials;
}

TEST(advice_fills_the_trauma_centers_with_reds_and_sends_greens_elsewhere)
{
    const char *red = "{'triage': 'red', 'trauma_step': 1}", *seq = sql("select log_seq()");
    assert_string_equal(advised(text_of("%s%s", repeated(text_of("%s, ", red), 7), red)), "smsmsmst");
    assert_string_equal(
        advised("{'triage': 'green'}, {'triage': 'green'}, {'triage': 'green'}, {'triage': 'G'}"), "taft");
    assert_string_equal(sql("select log_seq()"), seq);

    expect_at(sierra, 200, "PATCH /v1/capacity {'services': {'neuro': 'down'}}");
    assert_string_equal(advised("{'triage': 'red', 'needs': ['neuro']}"), "m");
    expect_at(marian, 200, "PATCH /v1/capacity {'status': 'closed'}");
    assert_string_equal(advised("{'triage': 'red', 'needs': ['neuro']}"), "t");
    sent_to("french", "'patients': [{'triage': 'yellow', 'family': 'Ortega'}]");
    assert_string_equal(advised("{'triage': 'green', 'family': 'ortega'}"), "f");
    assert_has(expect(422, DISPATCH, "POST /v1/region/advice {'patients': [{'triage': 'purple'}]}"),
               "{'errors': [{'pointer': '/patients/0/triage'}]}");
}

TEST(a_diversion_tells_both_hospitals_and_moves_the_place)
{
    json_t *sent = sent_to(
        "marian",
        "'unit': 'M1', 'patients': [{'tag': 'E10002', 'triage': 'red', 'name': 'Ada Invented', 'gcs': 19}]");
    assert_has(sent, "{'warnings': [{'pointer': '/patients/0/gcs'}]}");
    const char *path = text_of("POST /v1/region/transports/%s/divert {'hospital': 'sierra-vista'}",
                               text_at(sent, "patients/0/id"));
    expect(422, STAFF, "%s", path);
    for (int i = 0; i < 2; i++)
        assert_in_range(send_request((struct request){DISPATCH, path, {"Idempotency-Key: once"}}).status, 201,
                        202);
    expect(409, DISPATCH, "%s", path);
    settle();
    assert_has(patients_at(marian), "[{'status': 'diverted', 'to': 'Sierra Vista'}]");
    assert_has(patients_at(sierra),
               "[{'status': 'inbound', 'tag': 'E10002', 'name': 'Ada Invented', 'unread': {'gcs': 19}}]");
    assert_has(line(region(), "marian"), "{'capacity': {'red': {'available': 3}}}");
    assert_has(line(region(), "sierra-vista"), "{'capacity': {'red': {'available': 3}}}");

    /* The same tag to a third hospital is a diversion too, and so is one from this hospital's own list. */
    send_to(201, "{'hospital': 'arroyo-grande', 'patients': [{'tag': 'E10002'}]}");
    json_t *own = notify("{'patients': [{'triage': 'green'}]}");
    try_request(DISPATCH, "POST /v1/region/transports/%s/divert {'hospital': 'french'}", id_of(own));
    settle();
    assert_has(reread(own), "{'status': 'diverted', 'to': 'French'}");
    assert_has(patients_at(french), "[{'triage': 'green'}]");
    assert_has(expect(200, DISPATCH, "GET /v1/region/patients?tag=E10002"),
               "{'matches': [{'hospital': 'arroyo-grande', 'status': 'inbound', 'triage': 'red'}, {'status': "
               "'diverted'}, {'status': 'diverted'}]}");
    assert_lacks(sql("select string_agg(data::text, '') from events"), "Ada");
}

TEST(a_diversion_that_comes_too_late_is_set_aside_and_blocks_nothing)
{
    json_t *sent = sent_to("marian", "'patients': [{'tag': 'E10003', 'triage': 'red'}]");
    expect_at(marian, 201, "POST /v1/arrivals {'tag': 'E10003'}");
    try_request(DISPATCH, "POST /v1/region/transports/%s/cancel {}", text_at(sent, "patients/0/id"));
    sent_to("marian", "'counts': {'green': 1}");
    assert_has(
        transports(),
        "[{'delivery': {'state': 'rejected', 'use_radio': true}}, {'delivery': {'state': 'delivered'}}]");
    json_t *letter = at(expect(200, ADMIN, "GET /v1/outbox"), "rejected/0");
    assert_contains(text_at(letter, "trouble"), "this one is arrived");
    expect(200, ADMIN, "PATCH /v1/outbox/%s {'state': 'dropped'}", id_of(letter));
    assert_has(expect(200, ADMIN, "GET /v1/outbox"), "{'rejected': []}");

    sent = sent_to("marian", "'patients': [{'tag': 'E10013'}]");
    expect_at(marian, 201, "POST /v1/arrivals {'tag': 'E10013'}");
    sent = try_request(DISPATCH, "POST /v1/region/transports/%s/divert {'hospital': 'french'}",
                       text_at(sent, "patients/0/id"))
               .json;
    settle();
    assert_contains(text_at(delivery(sent), "warnings/0/detail"), "Marian did not take the diversion");
}

TEST(a_diversion_that_a_hospital_has_later_word_than_goes_by_radio)
{
    json_t *sent = sent_to("marian", text_of("'at': '%s', 'patients': [{'tag': 'E10021'}]", ago(9)));
    expect_at(marian, 201, "POST /v1/notifications {'patients': [{'tag': 'E10021'}]}");
    try_request(DISPATCH, "POST /v1/region/transports/%s/divert {'hospital': 'french', 'at': '%s'}",
                text_at(sent, "patients/0/id"), ago(5));
    settle();
    assert_has(transports(),
               "[{'delivery': {'state': 'rejected', 'use_radio': true}}, {'hospital': 'french'}]");
}

TEST(declaring_and_closing_reach_a_peer_that_was_away_and_come_back_from_none)
{
    neighbour_stop(twin, SIGTERM);
    json_t *incident = declare("{'name': 'Drill one', 'drill': true, 'at': '%s'}", ago(20));
    expect(200, DISPATCH, "PATCH /v1/incidents/%s {'status': 'all_clear', 'name': 'Airport drill'}",
           id_of(incident));
    expect(200, DISPATCH, "PATCH /v1/incidents/%s {'status': 'closed'}", id_of(incident));
    neighbour_start(twin);
    settle();
    for (size_t i = 0; i < COUNT(others); i++) {
        json_t *list = at(expect_at(&others[i], 200, "GET /v1/incidents?drill=true"), "incidents");
        assert_has(list, "[{'name': 'Airport drill', 'status': 'closed', 'declared_at': '%s'}]",
                   text_at(incident, "declared_at"));
        assert_non_null(json_text(at(list, "0"), "all_clear_at"));
        assert_has(expect_at(&others[i], 200, "GET /v1/outbox"),
                   "{'channels': [{'queued': 0}], 'rejected': []}");
    }

    /* A hospital that only takes part closes its own record alone. */
    incident = declare("{'name': 'Fire'}");
    settle();
    expect_at(marian, 200, "PATCH /v1/incidents/%s {'status': 'closed'}",
              text_at(expect_at(marian, 200, "GET /v1/incidents"), "incidents/0/id"));
    assert_has(expect_at(marian, 200, "GET /v1/outbox"), "{'channels': [{'queued': 0}]}");
    assert_has(expect(200, DISPATCH, "GET /v1/incidents/%s", id_of(incident)), "{'status': 'active'}");
}

TEST(the_log_follows_the_matching_of_the_hospital_and_counts_towards_the_level)
{
    sent_to("twin-cities", "'unit': 'M2', 'counts': {'red': 2, 'green': 9}");
    let_pass(20 * MINUTE);
    json_t *sent = sent_to(
        "twin-cities",
        "'unit': 'M2', 'patients': [{'tag': 'E10005', 'triage': 'red'}], 'counts': {'red': 2, 'green': 9}");
    sent_to("twin-cities",
            text_of("'patients': [{'patient': '%s', 'complaint': 'burn'}]", text_at(transports(), "10/id")));
    assert_int_equal(json_array_size(patients_at(twin)), 11);
    assert_int_equal(json_array_size(transports()), 11);
    assert_has(expect(200, DISPATCH, "GET /v1/incidents/%s", text_at(sent, "incident")),
               "{'plan_level': 'II', 'ambulances_needed': 2}");
}

TEST(a_family_learns_only_where_to_call_and_each_hospital_audits_the_question)
{
    expect_at(marian, 201, "POST /v1/arrivals {'name': 'María García Invented', 'sex': 'f'}");
    expect_at(twin, 201, "POST /v1/arrivals {'description': 'Tall man, red beard, anchor tattoo'}");
    struct reply reply = expect_reply(200, STAFF, "POST /v1/region/inquiries {'name': 'garcia, maria'}");
    assert_has(line(reply.json, "marian"), "{'possible_match': true, 'family_phone': '555-0006'}");
    assert_has(line(reply.json, "twin-cities"), "{'possible_match': false}");
    assert_lacks(reply.text, "Invented");
    assert_has(line(expect(200, STAFF, "POST /v1/region/inquiries {'description': 'beard and a tattoo'}"),
                    "twin-cities"),
               "{'possible_match': true}");
    assert_has(at(expect_at(marian, 200, "GET /v1/audit"), "audit/1"),
               "{'action': 'inquiry', 'actor': 'Dispatch, for Trial staff'}");
    expect(422, STAFF, "POST /v1/region/inquiries {'name': 'a'}");
}

TEST(a_peer_with_another_certificate_gets_nothing)
{
    shell("cd %s; openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout /dev/null "
          "-out other.pem -subj /CN=other",
          hospital.dir);
    daemon_restart_with("s/peer-marian.pem/other.pem/");
    json_t *sent = send_to(202, "{'hospital': 'marian', 'counts': {'red': 1}}");
    eventually(json_text(delivery(sent), "trouble"));
    assert_contains(text_at(delivery(sent), "trouble"), "certificate is not trusted");
    assert_int_equal(json_array_size(patients_at(marian)), 0);
}

TEST(each_hospital_makes_up_other_tags)
{
    json_t *seen = keep_json(json_pack("{sb}", text_at(arrive("{}"), "tag"), true));
    for (size_t i = 0; i < COUNT(others); i++)
        json_object_set(seen, text_at(expect_at(&others[i], 201, "POST /v1/arrivals {}"), "patient/tag"),
                        json_true());
    assert_int_equal(json_object_size(seen), 1 + COUNT(others));
}

TEST(intakectl_does_it_all)
{
    assert_contains(shell("intakectl region poll Highway 101").text, "In all: 12 red, 16 yellow, 38 green");
    assert_contains(shell("intakectl region advise red:E10006 --trauma-step 1").text,
                    "Sierra Vista is a trauma center");
    assert_int_equal(shell("intakectl region send marian red:E10006 --unit M1 && intakectl region divert "
                           "0006 french --ordered-by Transport")
                         .status,
                     0);
    settle();
    assert_contains(shell("intakectl region find E10006 | grep french").text, "inbound");
    assert_contains(shell("intakectl region answers | grep French").text, "1 red, 0 yellow");
    assert_contains(shell("cd %s; intakectl region log --output log.csv && cat log.csv", hospital.dir).text,
                    "E10006,,Red,,French,M1");
    assert_contains(shell("intakectl peer radio french").text, "already has the hospital french");
    assert_contains(shell("intakectl peer radio marain").text, "not on the plan's roster");
    const char *before = file_text(hospital.config);
    assert_contains(shell("intakectl peer radio clinic Clinic --preset many").text, "nothing was added");
    assert_string_equal(file_text(hospital.config), before);
}

TEST(two_names_that_dispatch_merges_become_one_incident_at_each_hospital)
{
    json_t *highway = declare("{'name': 'Highway 101'}"), *bus = declare("{'name': 'Bus'}");
    sent_to("marian", "'counts': {'red': 2}");
    expect(200, DISPATCH, "POST /v1/incidents/%s/merge {'into': '%s'}", id_of(bus), id_of(highway));
    settle();
    assert_has(expect_at(marian, 200, "GET /v1/incidents"),
               "{'incidents': [{'name': 'Highway 101', 'counts': {'patients': 2}}]}");
}

#define WITH_ALL(test) cmocka_unit_test_setup(test, reset)

int main(void)
{
    const struct CMUnitTest stories[] = {
        WITH_ALL(a_poll_shows_the_presets_and_then_each_answer_as_it_comes),
        WITH_ALL(one_killed_and_one_frozen_hold_up_nobody_and_lose_nobody),
        WITH_ALL(a_peer_without_its_database_gets_new_patients_at_once_and_the_rest_later_once),
        WITH_ALL(a_letter_whose_answer_was_lost_is_not_counted_again),
        WITH_ALL(a_count_that_is_retriaged_while_its_letter_waits_is_still_one_person),
        WITH_ALL(word_with_no_time_outdates_that_of_a_clock_that_is_ahead),
        WITH_ALL(advice_fills_the_trauma_centers_with_reds_and_sends_greens_elsewhere),
        WITH_ALL(a_diversion_tells_both_hospitals_and_moves_the_place),
        WITH_ALL(a_diversion_that_comes_too_late_is_set_aside_and_blocks_nothing),
        WITH_ALL(a_diversion_that_a_hospital_has_later_word_than_goes_by_radio),
        WITH_ALL(declaring_and_closing_reach_a_peer_that_was_away_and_come_back_from_none),
        WITH_ALL(the_log_follows_the_matching_of_the_hospital_and_counts_towards_the_level),
        WITH_ALL(a_family_learns_only_where_to_call_and_each_hospital_audits_the_question),
        WITH_ALL(a_peer_with_another_certificate_gets_nothing),
        WITH_ALL(each_hospital_makes_up_other_tags),
        WITH_ALL(intakectl_does_it_all),
        WITH_ALL(two_names_that_dispatch_merges_become_one_incident_at_each_hospital),
    };
    hospital_open();
    shell("sed -i -E '/^(name|trauma_center|preset) =/d; s/^id = .*/id = arroyo-grande/' %s",
          hospital.config);
    daemon_stop(SIGTERM);
    daemon_start();
    const char *ids[] = {"french", "sierra-vista", "twin-cities", "marian"};
    for (size_t i = 0; i < COUNT(others); i++)
        neighbour_open(&others[i], ids[i]);
    daemon_stop(SIGTERM);
    int failures = cmocka_run_group_tests(stories, NULL, NULL);
    for (size_t i = 0; i < COUNT(others); i++)
        if (others[i].daemon && !kill(others[i].daemon, SIGCONT))
            neighbour_stop(&others[i], SIGTERM);
    return hospital_close(failures);
}
