/* Taking patients while the database is away. */
#include "support/client.h"

#include "base/secret.h"

#include <signal.h>

#define spooled(token, ...) assert_has(expect(202, token, __VA_ARGS__), "{'queued': true}")
#define in_spool(...) shell("cd %s/spool/example && %s", hospital.dir, text_of(__VA_ARGS__))
#define KEYED(key, body) \
    FIELD, "POST /v1/notifications " body, \
    { \
        "Idempotency-Key: " key \
    }

static void lose_database(void)
{
    postgres_stop();
    eventually(try_request(NULL, "GET /readyz").status == 503);
}

TEST(all_is_recorded_once_in_order_with_its_true_time_even_through_a_kill)
{
    expect_reply(201, KEYED("before", "{'patients': [{'tag': 'E10000', 'triage': 'green'}]}"));
    offer(4, 3, 10);
    lose_database();
    for (int i = 0; i < 2; i++)
        expect_reply(202, KEYED("k", "{'unit': 'M1', 'counts': {'red': 2, 'total': 3}, 'patients': [{'tag': "
                                     "'E10001', 'triage': 'red', 'name': 'Ada Invented'}]}"));
    expect_reply(422, KEYED("k", "{'counts': {'red': 1}}"));
    expect_reply(202, KEYED("before", "{'patients': [{'tag': 'E10002', 'triage': 'green'}]}"));
    spooled(STAFF, "PATCH /v1/capacity {'green': 7, 'services': {'ct': 'down'}}");
    spooled(STAFF, "POST /v1/arrivals {'tag': 'E10001', 'triage': 'red'}");
    spooled(FIELD, "POST /v1/notifications {'drill': true, 'counts': {'green': 5}}");
    expect(422, STAFF, "PATCH /v1/capacity {'red': -1}");
    int64_t by_then = clock_now();
    eventually(strstr(in_spool("cat state").text, "\"offered\":10"));

    daemon_stop(SIGKILL);
    daemon_start();
    assert_has(capacity(), "{'degraded': true, 'services': {'ct': 'down'}}");
    assert_left(1, 2, 7);
    expect(401, "itk_wrong", "GET /v1/capacity");
    struct reply list = expect_reply(200, BOARD, "GET /v1/spool");
    assert_has(list.json, "{'queued': [{'kind': 'notification', 'unit': 'M1', 'counts': {'red': 2, "
                          "'unknown': 1}}, {}, {'kind': 'capacity'}, {'kind': 'arrival'}, {'drill': true}]}");
    assert_lacks(list.text, "Ada");
    assert_string_equal(in_spool("stat -c %%a . * | sort -u").text, "600\n700\n");

    /* As if it were killed after the commit, and before the files were removed. */
    in_spool("mkdir ../copy && cp *.entry ../copy");
    postgres_start();
    daemon_stop(SIGKILL);
    in_spool("mv ../copy/* . && rmdir ../copy");
    daemon_start();
    eventually(try_request(NULL, "GET /readyz").status == 200);
    assert_records(5);
    assert_left(2, 2, 7);
    json_t *patient =
        at(expect_reply(201, KEYED("k", "{'unit': 'M1', 'counts': {'red': 2, 'total': 3}, 'patients': "
                                        "[{'tag': 'E10001', 'triage': 'red', 'name': 'Ada Invented'}]}"))
               .json,
           "patients/0");
    assert_has(reread(patient), "{'status': 'arrived', 'name': 'Ada Invented'}");
    assert_true(time_at(reread(patient), "arrived_at") <= by_then);
    assert_string_equal(in_spool("ls").text, "state\n");
}

TEST(a_frozen_database_or_a_lock_that_is_held_loses_nobody)
{
    postgres_signal(SIGSTOP);
    struct reply reply = try_request(FIELD, "POST /v1/notifications {'counts': {'red': 1}}");
    postgres_signal(SIGCONT);
    assert_int_equal(reply.status, 202);
    eventually(try_request(NULL, "GET /readyz").status == 200);
    assert_records(1);

    sql("select pg_advisory_lock(hashtext('intaked log'))");
    reply = try_request(FIELD, "POST /v1/notifications {'counts': {'red': 1}}");
    json_t *meanwhile = capacity();
    sql("select pg_advisory_unlock_all()");
    assert_int_equal(reply.status, 202);
    assert_has(meanwhile, "{'degraded': true, 'red': {'available': 2}}");
    eventually(try_request(NULL, "GET /readyz").status == 200);
    assert_records(2);
}

TEST(after_the_database_was_lost_no_old_connection_is_waited_for)
{
    offer(4, 3, 10);
    pid_t writer = (pid_t)strtol(
        sql("select pid from pg_stat_activity where usename = 'intaked' and query = 'commit'"), NULL, 10);
    assert_true(writer > 1);
    kill(writer, SIGSTOP); /* as silent as a machine without power */
    size_t logged = strlen(daemon_log());
    sql("select pg_terminate_backend(pid) from pg_stat_activity where usename = 'intaked' and query ~ "
        "'live_state'");
    eventually(strstr(daemon_log() + logged, "the database is ready"));
    int status = try_request(FIELD, "POST /v1/notifications {'counts': {'red': 1}}").status;
    kill(writer, SIGCONT);
    assert_int_equal(status, 201);
}

TEST(an_error_that_is_no_command_s_fault_sets_nobody_aside)
{
    sql("alter function time_out_polls rename to broken");
    int status = try_request(FIELD, "POST /v1/notifications {'counts': {'red': 1}}").status;
    sql("alter function broken rename to time_out_polls");
    assert_int_equal(status, 202);
    eventually(try_request(NULL, "GET /readyz").status == 200);
    assert_records(1);
}

TEST(starting_with_the_same_settings_writes_nothing)
{
    const char *version = sql("select xmin from site");
    daemon_restart_with("");
    assert_string_equal(sql("select xmin from site"), version);
}

TEST(a_full_spool_or_disk_says_so_and_a_damaged_entry_costs_no_other)
{
    daemon_restart_with("$a [spool]\\nmegabytes = 1");
    lose_database();
    in_spool("ln -s /dev/full entry-%d.draft", hospital.port);
    assert_has(expect(503, FIELD, "POST /v1/notifications {'counts': {'red': 1}}"), "{'code': 'spool_full'}");
    const char *large =
        text_of("POST /v1/notifications {'counts': {'red': 1}, 'noise': '%s'}", repeated("x", 300000));
    for (int i = 0; i < 3; i++)
        spooled(FIELD, "%s", large);
    assert_has(expect(503, FIELD, "%s", large), "{'code': 'spool_full'}");

    in_spool("sed -i s/xxx/xyx/ $(ls *.entry | head -n 1)");
    postgres_start();
    assert_records(2);
    assert_has(expect(200, ADMIN, "GET /v1/system"), "{'spool': {'waiting': 0, 'set_aside': 1}}");
    struct output doctor = shell("intakectl doctor");
    assert_int_equal(doctor.status, 1);
    assert_contains(doctor.text, "1 are set aside");
}

TEST(an_extreme_value_does_not_keep_a_patient_out_of_the_spool)
{
    lose_database();
    spooled(FIELD, "POST /v1/notifications {'counts': {'red': 1}, 'noise': 1.7976931348623157e308}");
    spooled(FIELD, "POST /v1/notifications {'counts': {'red': 1}, 'noise': %s%s}", repeated("[", 2046),
            repeated("]", 2046));
    spooled(FIELD,
            "POST /v1/notifications {'patients': [{'tag': 'E10001', 'triage': 'red', 'noise': 1e30}]}");
    postgres_start();
    assert_has(capacity(), "{'red': {'inbound': 3}}");
    const char *patient = sql("select id from patients where tag = 'E10001'");
    assert_contains(expect_reply(200, STAFF, text_of("GET /v1/patients/%s?format=fhir", patient)).text,
                    patient);
}

TEST(the_numbers_err_low_keep_a_drill_apart_and_answer_a_poll_in_time)
{
    json_t *drill = declare("{'name': 'Exercise', 'drill': true}");
    int seen = number_at(offer(4, 3, 10), "seq");
    notify("{'counts': {'red': 2}}");
    json_t *poll = expect(201, DISPATCH, "POST /v1/polls {'deadline_seconds': 60}");
    lose_database();
    spooled(STAFF, "PATCH /v1/capacity {'red': 5, 'yellow': 3, 'green': 10, 'as_of_seq': %d}", seen);
    int64_t reported_by = clock_now();
    spooled(FIELD, "POST /v1/notifications {'incident': '%s', 'counts': {'green': 1}}", id_of(drill));
    assert_left(3, 3, 10);
    assert_has(expect(200, BOARD, "GET /v1/capacity?drill=true"), "{'green': {'committed': 1}}");

    postgres_start();
    eventually(try_request(NULL, "GET /readyz").status == 200);
    assert_left(3, 3, 10);
    assert_true(time_at(expect(200, DISPATCH, "GET /v1/polls/%s", id_of(poll)), "answered_at") <=
                reported_by);
}

TEST(a_request_that_the_database_refuses_is_kept_aside_and_holds_up_no_patient)
{
    lose_database();
    spooled(STAFF, "PATCH /v1/capacity {'red': 9, 'as_of_seq': 999999}");
    spooled(FIELD, "POST /v1/notifications {'patients': [{'tag': 'E10001', 'triage': 'red'}]}");
    postgres_start();
    eventually(!strcmp(in_spool("ls | grep -c entry$").text, "0\n"));
    assert_has(all_patients(), "[{'tag': 'E10001'}]");
    assert_left(3, 3, 10);
    assert_contains(in_spool("cat *.aside && rm *.aside").text, "999999");
}

TEST(a_radio_call_and_its_unloading_wait_with_their_trip)
{
    offer(4, 4, 10);
    const char *trip =
        text_at(notify_as(STAFF, "{'unit': 'Medic 7', 'counts': {'red': 1}, 'eta_minutes': 5}"), "trip");
    lose_database();
    spooled(STAFF, "POST /v1/notifications {'unit': 'Medic 12', 'counts': {'red': 1, 'yellow': 2}, "
                   "'pediatric': {'yellow': 1}, 'eta_minutes': 8}");
    assert_left(2, 2, 10);
    spooled(STAFF, "POST /v1/notifications {'trip': '%s', 'counts': {'red': 1, 'green': 1}}", trip);
    spooled(STAFF, "POST /v1/arrivals {'trip': '%s', 'tag': 'E10001', 'triage': 'red'}", trip);
    spooled(STAFF, "POST /v1/arrivals {'mode': 'foot', 'triage': 'yellow'}");
    assert_left(0, 1, 9); /* Medic 7's red can't be matched yet, so the numbers err low */
    assert_has(expect(200, BOARD, "GET /v1/spool"),
               "{'queued': [{'unit': 'Medic 12', 'counts': {'red': 1, 'yellow': 2}, 'pediatric': {'yellow': "
               "1}}, {'trip': '%s'}, {'trip': '%s'}, {'mode': 'foot'}]}",
               trip, trip);
    assert_contains(shell("intakectl arrive red --trip M7").text, "can take --unit instead");

    postgres_start();
    eventually(try_request(NULL, "GET /readyz").status == 200);
    assert_left(2, 1, 9);
    assert_has(
        all_patients(),
        "[{'mode': 'foot', 'trip': null, 'possible_duplicates': []}, {'triage': 'green', 'trip': '%s'}, "
        "{}, {}, {}, {'tag': 'E10001', 'status': 'arrived', 'trip': '%s'}]",
        trip, trip);
    assert_string_equal(sql("select string_agg(triage, ',') from patients where age_group = 'pediatric'"),
                        "yellow");
}

/* An arrival, as release 0.1.0 wrote it. */
static void leave_old_entry(int number, const char *patient)
{
    const char *record = dumped(
        json_of("{'version': 1, 'command': 'arrive', 'caller': {'id': '%s', 'name': 'Door', 'role': 'staff', "
                "'received_at': '%s', 'key': 'old%d', 'request_digest': '', 'warnings': []}, "
                "'args': {'patients': [%s], 'incident': 'Outage', 'incident_key': 'outage', 'shared': {}}}",
                sql("select id from credentials where role = 'staff' limit 1"), ago(1), number, patient));
    write_file(text_of("%s/spool/example/%016d-1.entry", hospital.dir, number),
               text_of("%s\n%s", secret_digest_text(record).text, record));
}

TEST(the_tags_of_an_entry_from_release_0_1_0_are_read_anew_and_it_still_happens_once)
{
    notify(
        "{'incident': 'Outage', 'patients': [{'tag': 'E10009412'}, {'tag': 'E55208'}, {'tag': 'E71122'}]}");
    for (int round = 0; round < 2; round++) {
        daemon_stop(SIGTERM);
        leave_old_entry(1, "{'tag': 'UNKNOWN', 'hospital_triage': 'red'}");
        leave_old_entry(2, "{'tag': 'UNKNOWN', 'previous_tag': 'N/A', 'hospital_triage': 'green'}");
        leave_old_entry(3, "{'tag': 'E&ÀÀÀÇ\\u0027&É'}");
        leave_old_entry(4, "{'tag': 'E٥٥٢٠٨'}");
        leave_old_entry(5, "{'tag': '&&ÉÉ'}"); /* 11226, which has lost its hyphen */
        daemon_start();
        eventually(!strcmp(in_spool("ls | grep -c entry$").text, "0\n"));
        assert_has(all_patients(),
                   "[{'tag': '&&ÉÉ'}, {'triage': 'green', 'tag_generated': true}, "
                   "{'triage': 'red', 'tag_generated': true, 'unread': {'tag': 'UNKNOWN'}}, "
                   "{'tag': 'E71122', 'status': 'inbound'}, {'tag': 'E55208', 'status': 'arrived'}, "
                   "{'tag': 'E10009412', 'status': 'arrived'}]");
    }
}

int main(void)
{
    const struct CMUnitTest stories[] = {
        STORY(the_tags_of_an_entry_from_release_0_1_0_are_read_anew_and_it_still_happens_once),
        STORY(a_radio_call_and_its_unloading_wait_with_their_trip),
        STORY(the_numbers_err_low_keep_a_drill_apart_and_answer_a_poll_in_time),
        STORY(all_is_recorded_once_in_order_with_its_true_time_even_through_a_kill),
        STORY(a_frozen_database_or_a_lock_that_is_held_loses_nobody),
        STORY(after_the_database_was_lost_no_old_connection_is_waited_for),
        STORY(an_error_that_is_no_command_s_fault_sets_nobody_aside),
        STORY(starting_with_the_same_settings_writes_nothing),
        STORY(a_full_spool_or_disk_says_so_and_a_damaged_entry_costs_no_other),
        STORY(an_extreme_value_does_not_keep_a_patient_out_of_the_spool),
        STORY(a_request_that_the_database_refuses_is_kept_aside_and_holds_up_no_patient),
    };
    return RUN_STORIES(stories);
}
