#include "support/wire.h"

#include <signal.h>
#include <sys/wait.h>

static void assert_next(struct wire *stream, int from, int to)
{
    for (int seq = from; seq <= to; seq++) {
        json_t *frame = stream_event(stream);
        assert_has(frame, "{'id': %d, 'data': {'seq': %d, 'type': '%s'}}", seq, seq, text_at(frame, "event"));
    }
}

static int head(void)
{
    return number_at(capacity(), "seq");
}

TEST(the_log_begins_at_one_and_has_no_gaps)
{
    int before = head();
    offer(1, 1, 1);
    expect(201, DISPATCH, "POST /v1/polls {'incident': 'Bus'}");
    expect(422, STAFF, "PATCH /v1/capacity {'red': 1, 'as_of_seq': 999999}");
    json_t *patient = notify("{'patients': [{'tag': 'A10001', 'triage': 'red'}]}");
    arrive("{'tag': 'A10001'}");
    json_t *recent = expect(200, BOARD, "GET /v1/events?after=%d", before);
    assert_string_equal(types_of(recent),
                        "capacity.reported incident.declared poll.opened patient.notified patient.arrived");
    assert_has(at(recent, "events/3"),
               "{'actor': 'Trial field', 'drill': false, 'patient': '%s', 'incident': '%s'}", id_of(patient),
               text_at(patient, "incident"));
    json_t *all = expect(200, BOARD, "GET /v1/events");
    assert_int_equal(count_at(all, "events"), head());
    for (int i = 0; i < head(); i++)
        assert_int_equal(number_at(all, text_of("events/%d/seq", i)), i + 1);
    assert_has(expect(200, BOARD, "GET /v1/events?after=2&limit=1"), "{'events': [{'seq': 3}]}");
}

TEST(the_daemon_s_role_cannot_change_the_log_and_each_row_is_chained)
{
    static const char *const attempts[] = {"update events set actor = 1", "delete from events",
                                           "truncate events", "delete from audit"};
    for (size_t i = 0; i < COUNT(attempts); i++)
        assert_contains(
            shell("$(tools/postgres-bin)/psql -X '%s user=intaked' -c '%s'", hospital.db, attempts[i]).text,
            "permission denied");
    assert_string_equal(sql("select bool_and(e.hash = event_hash(coalesce(p.hash, ''), e)) from events e "
                            "left join events p on p.seq = e.seq - 1"),
                        "t");
}

TEST(a_dropped_stream_resumes_with_nothing_missed_or_repeated)
{
    int start = head();
    struct wire *stream = stream_open(hospital.port, BOARD, text_of("?after=%d", start), "");
    notify("{'incident': 'Bus', 'counts': {'red': 3}}");
    assert_next(stream, start + 1, start + 2);
    wire_close(stream);
    notify("{'counts': {'green': 2}}");
    daemon_stop(SIGKILL);
    daemon_start();
    stream = stream_open(hospital.port, BOARD, text_of("?after=%d", start),
                         text_of("Last-Event-ID: %d\r\n", start + 2));
    arrive("{}");
    assert_next(stream, start + 3, start + 7);
    assert_int_equal(head(), start + 7);
    wire_close(stream);
    expect_reply(422, BOARD, "GET /v1/events", {"Accept: text/event-stream", "Last-Event-ID: x"});
}

TEST(a_stream_far_behind_catches_up_from_the_database)
{
    /* In parts, since the daemon spools if the log stays locked for long. */
    for (int part = 0; part < 25; part++)
        sql("select lock_log(); select append_event(caller_from('{}', '{}'), 'session.ended', false, null, "
            "null, "
            "'{}') from generate_series(1, 100)");
    offer(1, 1, 1);
    struct wire *stream = stream_open(hospital.port, BOARD, "", "");
    assert_next(stream, 1, 700);
    offer(2, 2, 2);
    assert_next(stream, 701, head());
    wire_close(stream);
}

TEST(heartbeats_have_no_id_and_keep_coming)
{
    struct wire *stream = stream_open(hospital.port, BOARD, text_of("?after=%d", head()), "");
    for (int beat = 0; beat < 2; beat++) {
        json_t *frame = stream_frame(stream);
        assert_has(frame, "{'event': 'heartbeat', 'data': {'degraded': false, 'seq': %d}}", head());
        assert_null(at(frame, "id"));
    }
    wire_close(stream);
}

TEST(a_stream_or_a_list_may_keep_to_one_ledger)
{
    int start = head();
    struct wire *stream = stream_open(hospital.port, BOARD, text_of("?after=%d&drill=false", start), "");
    expect(200, STAFF, "PATCH /v1/capacity {'drill': true, 'red': 1}");
    offer(1, 1, 1);
    assert_next(stream, start + 2, start + 2);
    wire_close(stream);
    assert_has(expect(200, BOARD, "GET /v1/events?after=%d&drill=true", start),
               "{'events': [{'seq': %d, 'drill': true}]}", start + 1);
}

TEST(a_second_daemon_on_the_database_sees_the_same)
{
    int port = free_port(), start = head(), status;
    const char *config = text_of("%s/second.conf", hospital.dir),
               *url = text_of("https://127.0.0.1:%d", port);
    shell("sed 's/^port = .*/port = %d/' %s >%s", port, hospital.config, config);
    pid_t second = spawn_daemon(config, text_of("%s/second.log", hospital.dir));
    eventually(send_request((struct request){NULL, "GET /readyz", .url = url}).status == 200);
    struct wire *stream = stream_open(port, BOARD, text_of("?after=%d", start), "");

    struct request requests[10];
    struct reply replies[10];
    for (size_t i = 0; i < COUNT(requests); i++)
        requests[i] = (struct request){
            FIELD, "POST /v1/notifications {'patients': [{'tag': 'A10001', 'triage': 'red'}]}",
            .url = i % 2 ? url : NULL};
    send_together(requests, replies, COUNT(requests));
    assert_records(1);
    offer(7, 7, 7);
    assert_next(stream, start + 1, start + 12);
    assert_has(expect_reply(200, BOARD, "GET /v1/capacity", .url = url).json,
               "{'red': {'available': 7, 'inbound': 1}}");
    kill(second, SIGTERM);
    waitpid(second, &status, 0);
    assert_int_equal(status, 0);
    assert_null(stream_event(stream));
    wire_close(stream);
}

int main(void)
{
    const struct CMUnitTest stories[] = {
        STORY(the_log_begins_at_one_and_has_no_gaps),
        STORY(the_daemon_s_role_cannot_change_the_log_and_each_row_is_chained),
        STORY(a_dropped_stream_resumes_with_nothing_missed_or_repeated),
        STORY(a_stream_far_behind_catches_up_from_the_database),
        STORY(heartbeats_have_no_id_and_keep_coming),
        STORY(a_stream_or_a_list_may_keep_to_one_ledger),
        STORY(a_second_daemon_on_the_database_sees_the_same),
    };
    return RUN_STORIES(stories);
}
