/* Retries, crashes, and the database going away. */
#include "support/wire.h"

#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>

#define UNTAGGED "POST /v1/notifications {'patients': [{'triage': 'red'}]}"

static void twenty_at_once(struct request request, struct reply *replies)
{
    struct request requests[20];
    for (size_t i = 0; i < COUNT(requests); i++)
        requests[i] = request;
    send_together(requests, replies, COUNT(requests));
}

TEST(twenty_copies_with_one_key_make_one_patient)
{
    struct reply replies[20];
    twenty_at_once((struct request){FIELD, UNTAGGED, {"Idempotency-Key: once"}}, replies);
    for (size_t i = 0; i < COUNT(replies); i++) {
        assert_int_equal(replies[i].status, 201);
        assert_string_equal(replies[i].text, replies[0].text);
    }
    assert_records(1);
}

TEST(twenty_copies_with_one_tag_and_no_key_make_one_patient)
{
    struct reply replies[20];
    twenty_at_once(
        (struct request){FIELD,
                         "POST /v1/notifications {'incident': 'Bus', 'patients': [{'tag': 'A10001'}]}"},
        replies);
    twenty_at_once((struct request){STAFF, "POST /v1/arrivals {'tag': 'A10001'}"}, replies);
    int first_scans = 0;
    for (size_t i = 0; i < COUNT(replies); i++) {
        assert_in_range(replies[i].status, 200, 201);
        first_scans += replies[i].status == 201;
    }
    assert_int_equal(first_scans, 1);
    assert_records(1);
    assert_has(expect(200, BOARD, "GET /v1/incidents"), "{'incidents': [{'name': 'Bus'}]}");
}

TEST(a_key_holds_for_a_week_and_a_restart_for_one_credential_and_request)
{
    const char *key = "Idempotency-Key: k1", *first = expect_reply(201, FIELD, UNTAGGED, {key}).text;
    let_pass(7 * DAY + HOUR);
    sql("select run_command('tidy', '{}', '{}')");
    assert_int_equal(daemon_stop(SIGTERM), 0);
    daemon_start();
    assert_string_equal(
        expect_reply(201, FIELD, "POST /v1/notifications { 'patients':[ {'triage':'red'} ] }", {key}).text,
        first);
    assert_has(expect_reply(422, FIELD, "POST /v1/notifications {'patients': [{}]}", {key}).json,
               "{'code': 'idempotency_key_reused'}");
    expect_reply(422, FIELD, "POST /v1/incidents {'name': 'Bus'}", {key});
    assert_records(1);
    expect_reply(201, DISPATCH, UNTAGGED, {key});
    assert_records(2);
}

TEST(a_refused_request_stores_nothing_not_even_its_key)
{
    json_t *patient = notify("{'patients': [{'tag': 'A10001'}, {'tag': 'A10002'}]}");
    int seq = number_at(capacity(), "seq");
    expect_reply(409, STAFF,
                 text_of("PATCH /v1/patients/%s {'incident': 'New', 'tag': 'A10002'}", id_of(patient)),
                 {"Idempotency-Key: k"});
    assert_int_equal(number_at(expect(200, BOARD, "GET /v1/patients"), "seq"), seq);
    expect_reply(200, STAFF, "PATCH /v1/capacity {'red': 1}", {"Idempotency-Key: k"});
}

TEST(one_command_s_error_spares_its_neighbours_and_leaks_nothing)
{
    sql("alter table patients add constraint fault check (name <> 'Secret')");
    struct request requests[20];
    struct reply replies[20];
    for (size_t i = 0; i < COUNT(requests); i++)
        requests[i] = (struct request){FIELD, text_of("POST /v1/notifications {'patients': [{'name': '%s'}]}",
                                                      i % 5 ? "Fine" : "Secret")};
    send_together(requests, replies, COUNT(requests));
    sql("alter table patients drop constraint fault");
    for (size_t i = 0; i < COUNT(replies); i++)
        assert_int_equal(replies[i].status, i % 5 ? 201 : 500);
    assert_records(16);
    assert_lacks(replies[0].text, "fault");
    assert_contains(daemon_log(), "notify failed: SQLSTATE 23514 fault PL/pgSQL function save_patient");
    assert_lacks(daemon_log(), "Secret");
}

TEST(a_write_that_runs_out_of_time_says_so_and_is_not_tried_again)
{
    sql("create sequence public.tries; grant usage on public.tries to intaked;"
        "create function public.slow() returns trigger language plpgsql as $$ begin perform "
        "nextval('tries'), "
        "pg_cancel_backend(pg_backend_pid()), pg_sleep(1); return null; end $$;"
        "create trigger slow after insert on patients execute function slow()");
    assert_has(expect(503, STAFF, "POST /v1/arrivals {}"), "{'code': 'too_slow'}");
    assert_string_equal(sql("select last_value from tries"), "1");
    sql("drop function slow cascade; drop sequence tries");
    assert_records(0);
}

enum {
    SENDERS = 8,
    EACH = 60,
};

/* Untagged, so that only the key keeps a retry from adding someone. */
static struct {
    struct reply replies[SENDERS * EACH];
    atomic_int next, accepted;
} burst;

static struct request burst_request(int n)
{
    return (struct request){
        FIELD,
        text_of(
            "POST /v1/notifications {'additional': true, 'patients': [{'triage': 'red', 'family': '%d'}]}",
            n),
        {text_of("Idempotency-Key: burst-%d", n)}};
}

static void *send_burst(void *unused)
{
    for (int n; (n = burst.next++) < SENDERS * EACH;) {
        burst.replies[n] = send_request(burst_request(n));
        burst.accepted += burst.replies[n].status == 201;
    }
    client_thread_end();
    return unused;
}

static void burst_through(void (*fall)(void), void (*rise)(void))
{
    pthread_t senders[SENDERS];
    burst.next = burst.accepted = 0;
    for (int i = 0; i < SENDERS; i++)
        pthread_create(&senders[i], NULL, send_burst, NULL);
    while (burst.accepted < 40 && burst.next < SENDERS * EACH)
        clock_sleep(1);
    fall();
    for (int i = 0; i < SENDERS; i++)
        pthread_join(senders[i], NULL);
    rise();
    assert_in_range(burst.accepted, 40, SENDERS * EACH - 1);

    const char *stored = dumped(all_patients());
    for (int n = 0; n < SENDERS * EACH; n++) {
        if (burst.replies[n].status == 201)
            assert_contains(stored, text_at(burst.replies[n].json, "patients/0/id"));
        else
            assert_int_equal(send_request(burst_request(n)).status, 201);
    }
    assert_string_equal(sql("select count(*) || ' ' || count(distinct family) from patients"), "480 480");
    assert_has(capacity(), "{'red': {'committed': 480}}");
    assert_string_equal(sql("select max(seq) = count(*) from events"), "t");
}

static void kill_daemon(void)
{
    daemon_stop(SIGKILL);
}

static void stop_daemon(void)
{
    assert_int_equal(daemon_stop(SIGTERM), 0);
}

/* The burst might be over before the signal reached every process, so it is held up meanwhile. */
static void kill_postgres(void)
{
    kill(hospital.daemon, SIGSTOP);
    postgres_signal(SIGKILL);
    kill(hospital.daemon, SIGCONT);
}

TEST(whoever_got_a_2xx_survives_kill_9_of_the_daemon)
{
    burst_through(kill_daemon, daemon_start);
}

TEST(whoever_got_a_2xx_survives_kill_9_of_postgresql)
{
    burst_through(kill_postgres, postgres_start);
}

TEST(sigterm_in_a_burst_is_a_clean_stop)
{
    burst_through(stop_daemon, daemon_start);
}

TEST(a_commit_whose_connection_is_cut_happens_once_with_no_key)
{
    /* The commit itself ends its connection, the first time. */
    sql("create sequence public.cuts; grant usage on public.cuts to intaked;"
        "create function public.cut() returns trigger language plpgsql as $$ begin if nextval('cuts') = 1 "
        "then "
        "perform pg_terminate_backend(pg_backend_pid()), pg_sleep(1); end if; return null; end $$;"
        "create constraint trigger cut after insert on patients initially deferred for each row execute "
        "function cut()");
    expect(201, FIELD, UNTAGGED);
    assert_string_equal(sql("select last_value from cuts"), "2");
    sql("drop function cut cascade; drop sequence cuts");
    assert_records(1);
}

static void assert_degraded(void)
{
    eventually(try_request(NULL, "GET /readyz").status == 503);
    assert_has(capacity(), "{'degraded': true, 'red': {'available': 2}}");
    assert_contains(expect_reply(503, FIELD, "POST /v1/incidents {'name': 'Bus'}").headers, "Retry-After: ");
    assert_has(expect(503, STAFF, "GET /v1/patients"), "{'code': 'database_away'}");
    expect(401, "itk_wrong", "GET /v1/capacity");
    expect(200, NULL, "GET /healthz");
}

TEST(while_the_database_is_away_capacity_is_degraded_and_all_resumes_by_itself)
{
    int seq = number_at(offer(2, 3, 10), "seq");
    struct wire *stream = stream_open(hospital.port, BOARD, text_of("?after=%d", seq), "");
    postgres_stop();
    assert_degraded();
    eventually(json_flag(at(stream_frame(stream), "data"), "degraded"));
    postgres_start();
    assert_has(capacity(), "{'degraded': false}");
    expect(201, FIELD, UNTAGGED);
    assert_records(1);
    assert_has(stream_event(stream), "{'id': %d}", seq + 1);
    wire_close(stream);
}

TEST(a_frozen_database_counts_as_away)
{
    offer(2, 3, 10);
    postgres_signal(SIGSTOP);
    struct reply in_flight =
        send_request((struct request){STAFF, "POST /v1/incidents {'name': 'Fire'}", {"Idempotency-Key: k"}});
    json_t *meanwhile = try_request(BOARD, "GET /v1/capacity").json;
    postgres_signal(SIGCONT);
    assert_has(in_flight.json, "{'status': 503, 'code': 'outcome_unknown'}");
    assert_has(meanwhile, "{'degraded': true}");
    eventually(try_request(NULL, "GET /readyz").status == 200);
    expect_reply(201, STAFF, "POST /v1/incidents {'name': 'Fire'}", {"Idempotency-Key: k"});
}

TEST(the_daemon_starts_before_its_database)
{
    daemon_stop(SIGTERM);
    postgres_stop();
    shell("rm %s/spool/example/state", hospital.dir);
    daemon_start();
    expect(503, NULL, "GET /readyz");
    expect(503, BOARD, "GET /v1/capacity");
    postgres_start();
    assert_left(4, 3, 10);
}

TEST(a_database_newer_than_the_binary_is_refused)
{
    sql("update schema_state set version = version + 1");
    struct output output = shell("timeout 20 intaked");
    sql("update schema_state set version = version - 1");
    assert_int_equal(output.status, 69);
    assert_contains(output.text, "newer than this intaked");
}

TEST(daemons_that_start_together_migrate_once)
{
    sql("create database empty owner intaked_owner");
    shell("sed 's/dbname=intaked/dbname=empty/' %s >%s/empty.conf", hospital.config, hospital.dir);
    const char *said = shell("seq 4 | xargs -P 4 -I{} intaked -c %s/empty.conf --new-token admin 2>&1 |"
                             "grep -oE '^itk_|applying.*001|error' | sort | uniq -c | tr -s ' '",
                             hospital.dir)
                           .text;
    assert_string_equal(said, " 1 applying sql/migrations/001\n 4 itk_\n");
}

int main(void)
{
    const struct CMUnitTest stories[] = {
        STORY(twenty_copies_with_one_key_make_one_patient),
        STORY(twenty_copies_with_one_tag_and_no_key_make_one_patient),
        STORY(a_key_holds_for_a_week_and_a_restart_for_one_credential_and_request),
        STORY(a_refused_request_stores_nothing_not_even_its_key),
        STORY(one_command_s_error_spares_its_neighbours_and_leaks_nothing),
        STORY(a_write_that_runs_out_of_time_says_so_and_is_not_tried_again),
        STORY(whoever_got_a_2xx_survives_kill_9_of_the_daemon),
        STORY(whoever_got_a_2xx_survives_kill_9_of_postgresql),
        STORY(sigterm_in_a_burst_is_a_clean_stop),
        STORY(a_commit_whose_connection_is_cut_happens_once_with_no_key),
        STORY(while_the_database_is_away_capacity_is_degraded_and_all_resumes_by_itself),
        STORY(a_frozen_database_counts_as_away),
        STORY(the_daemon_starts_before_its_database),
        STORY(a_database_newer_than_the_binary_is_refused),
        STORY(daemons_that_start_together_migrate_once),
    };
    return RUN_STORIES(stories);
}
