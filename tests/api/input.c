/* What arrives over a poor link from a rushed person. */
#include "support/region.h"
#include "support/wire.h"

#include <openssl/ssl.h>
#include <signal.h>
#include <unistd.h>

TEST(every_detail_comes_back)
{
    const char *details = text_of(
        "'age': '6 mo', 'sex': 'f', 'complaint': '=1+1', 'mechanism': 'rollover', 'trauma_step': 1, 'gcs': 9,"
        "'needs': ['neuro', 'burn'], 'vitals': {'pulse': 140, 'respirations': 40, 'systolic': 80, "
        "'diastolic': 50, 'spo2': 91},"
        "'tourniquet_at': '2026-03-08T09:41:07.120Z', 'contaminated': true, 'treatment': 'O2', 'allergies': "
        "'none', 'family': 'F1',"
        "'name': '<b>O`Neil</b> 李娜', 'birth_date': '%.10s', 'address': '1 Main\\nSt', 'phone': '+49 "
        "30 1234', 'mrn': '007',"
        "'description': 'red coat'",
        ago(180 * 24 * 60));
    json_t *answer =
        notify_as(STAFF,
                  "{'unit': 'Medic 31', 'agency': 'County EMS', 'mode': 'air', 'code': 3, 'eta_minutes': 8,"
                  "'patients': [{'triage': 'P1', %s}]}",
                  details);
    assert_has(
        answer,
        "{'warnings': [], 'patients': [{'agency': 'County EMS', 'mode': 'air', 'code': 3, 'triage': 'red',"
        "'age_years': 0.5, 'age_group': 'pediatric', %s}]}",
        details);
    assert_int_equal(time_at(answer, "patients/0/eta") - time_at(answer, "patients/0/notified_at"),
                     8 * MINUTE);
    assert_has(notify("{'patients': [{}]}"),
               "{'age': null, 'age_years': null, 'age_group': null, 'triage': 'unknown'}");
}

TEST(a_patient_is_never_refused_for_a_detail)
{
    const char *essay = repeated("x", 4001), *nobody = "00000000-0000-4000-8000-000000000000";
    json_t *answer =
        notify_as(STAFF,
                  "{'eta_minutes': 'soon', 'radio': 4, 'incident': '%s', 'at': 'noon', 'counts': {'blue': 1},"
                  "'patients': [{'tag': 'A10001', 'triage': 'purple', 'gcs': 19, 'patient': 'nope', "
                  "'complaint': '%s', 'shoe': [9],"
                  "'needs': ['neuro', 'tea'], 'vitals': {'pulse': -1, 'spo2': '91'}}, 7]}",
                  nobody, essay);
    assert_has(answer,
               "{'patients': [{'tag': 'A10001', 'triage': 'unknown', 'gcs': null, 'complaint': null, "
               "'needs': ['neuro'],"
               "'vitals': {'spo2': 91}, 'unread': {'triage': 'purple', 'gcs': 19, 'patient': 'nope', "
               "'complaint': '%s', 'shoe': [9],"
               "'needs': ['tea'], 'vitals': {'pulse': -1}, 'eta_minutes': 'soon', 'radio': 4, 'incident': "
               "'%s', 'at': 'noon',"
               "'counts': {'blue': 1}}}, {'unread': {'entry': 7, 'radio': 4}}]}",
               essay, nobody);
    static const char *const pointers[] = {"eta_minutes",
                                           "radio",
                                           "incident",
                                           "at",
                                           "counts/blue",
                                           "patients/0/triage",
                                           "patients/0/gcs",
                                           "patients/0/patient",
                                           "patients/0/complaint",
                                           "patients/0/shoe",
                                           "patients/0/needs/1",
                                           "patients/0/vitals/pulse",
                                           "patients/1"};
    assert_int_equal(count_at(answer, "warnings"), COUNT(pointers));
    for (size_t i = 0; i < COUNT(pointers); i++)
        assert_contains(dumped(at(answer, "warnings")), text_of("\"/%s\"", pointers[i]));
}

TEST(no_value_of_any_member_gets_an_arrival_refused)
{
    static const char *const members[] = {
        "patient",    "tag",      "previous_tag",  "additional",   "incident",  "drill",
        "at",         "triage",   "field_triage",  "unit",         "agency",    "mode",
        "code",       "location", "age",           "sex",          "complaint", "gcs",
        "needs",      "vitals",   "tourniquet_at", "contaminated", "name",      "birth_date",
        "mrn",        "unread",   "patients",      "counts",       "shared",    "",
        "a/b~\\u0000"};
    const char *const values[] = {"null",
                                  "-1",
                                  "1e400",
                                  "99999999999999999999",
                                  "2.5",
                                  "true",
                                  "[]",
                                  "[[null]]",
                                  "{'': {}}",
                                  "''",
                                  "' '",
                                  "'\\u0000'",
                                  "'a\\ud800'",
                                  "'`); drop table patients; --'",
                                  "'9999-12-31T23:59:60+00:00'",
                                  "'0000-00-00'",
                                  text_of("'%s'", repeated("𠜎", 4000)),
                                  text_of("%s%s", repeated("[", 1500), repeated("]", 1500))};
    for (size_t v = 0; v < COUNT(values); v++) {
        struct buffer all = {0};
        for (size_t m = 0; m < COUNT(members); m++)
            buffer_join(&all, ", ", text_of("'%s': %s", members[m], values[v]));
        const char *body = keep(buffer_take(&all));
        hospital_reset(NULL);
        expect(201, STAFF, "POST /v1/arrivals {%s}", body);
        expect(201, STAFF,
               "POST /v1/notifications {'patients': [{%s}], 'eta': %s, 'eta_minutes': %s, 'unit': %s}", body,
               values[v], values[v], values[v]);
    }
}

TEST(two_patients_with_a_word_for_no_tag_stay_two)
{
    static const char *const words[] = {"'unknown'", "'N/A'", "'not tagged'", "'?'", "0"};
    for (size_t i = 0; i < COUNT(words); i++) {
        hospital_reset(NULL);
        json_t *first =
            notify_as(STAFF, "{'unit': 'Medic 1', 'patients': [{'tag': %s, 'triage': 'red'}]}", words[i]);
        assert_has(first,
                   "{'patients': [{'tag': null, 'unread': {'tag': %s}}], 'warnings': [{'pointer': "
                   "'/patients/0/tag'}]}",
                   words[i]);
        notify("{'unit': 'Medic 2', 'patients': [{'tag': %s, 'triage': 'green'}]}", words[i]);
        assert_has(all_patients(), "[{'triage': 'green'}, {'triage': 'red'}]");
        assert_two_people(arrive("{'tag': %s}", words[i]), arrive("{'tag': %s}", words[i]));
        assert_two_people(arrive("{'tag': 'A10001', 'previous_tag': %s}", words[i]),
                          arrive("{'tag': 'A10002', 'previous_tag': %s}", words[i]));
        assert_has(expect(422, STAFF, "PATCH /v1/patients/%s {'tag': %s}", text_at(first, "patients/0/id"),
                          words[i]),
                   "{'errors': [{'pointer': '/tag'}]}");
    }
}

static json_t *import_log(const char *log)
{
    const char *incident = id_of(declare("{'name': 'Bus', 'at': '2026-03-07T13:45'}"));
    return expect_reply(200, ADMIN, text_of("POST /v1/incidents/%s/imports?date=2026-03-07", incident),
                        .body = log)
        .json;
}

TEST(rows_of_a_paper_log_with_a_word_for_no_tag_stay_apart)
{
    assert_has(import_log("Tag,Color,Unit,Time\n0,red,M1,1402\n0,green,M2,1403\nN/A,red,M3,1404\n"
                          "=\"none\",red,M4,1405\n=\"none\",green,M5,1406\n"),
               "{'created': 5, 'patients': [{'tag': null}, {'tag': null}, {'tag': null}, {'tag': null}, "
               "{'tag': null}],"
               "'warnings': [{'row': 2}, {'row': 3}, {'row': 4}, {'row': 5}, {'row': 6}]}");
}

TEST(a_word_for_no_tag_is_not_passed_on_to_another_hospital)
{
    const char *token_file = text_of("%s/clinic.token", hospital.dir);
    write_file(token_file, PEER);
    daemon_restart_with(
        text_of("$a [peer.clinic]\\nurl = https://127.0.0.1:%d\\ntoken_file = %s", free_port(), token_file));
    assert_has(
        send_to(202, "{'hospital': 'clinic', 'unit': 'M1', 'patients': [{'tag': 'unknown', 'triage': 'red'},"
                     "{'tag': 'unknown', 'triage': 'green'}, {'tag': 'A10001', 'previous_tag': 0}]}"),
        "{'warnings': [{'pointer': '/patients/0/tag'}, {'pointer': '/patients/1/tag'},"
        "{'pointer': '/patients/2/previous_tag'}]}");
    assert_int_equal(json_array_size(transports()), 3);
    assert_same(
        json_of("%s", sql("select payload #> '{body,patients}' from outbox where kind = 'notification'")),
        json_of("[{'triage': 'red'}, {'triage': 'green'}, {'tag': 'A10001'}]"));
}

TEST(a_word_that_an_earlier_release_stored_as_a_tag_can_be_found_and_dropped)
{
    json_t *patient = inbound("A10001", "red");
    sql("update patients set tag = 'UNKNOWN', tag_keys = '{UNKNOWN,-NOWN}'");
    assert_two_people(patient,
                      notify("{'unit': 'Medic 2', 'patients': [{'tag': 'unknown', 'triage': 'green'}]}"));
    assert_has(expect(200, STAFF, "GET /v1/patients?tag=unknown"), "{'patients': [{'triage': 'red'}]}");
    assert_has(change(patient, "{'wrong_tag': 'unknown'}"), "{'tag': null}");
}

TEST(each_warning_has_its_code_and_an_error_has_none)
{
    assert_has(notify_as(STAFF, "{'patients': [{'gcs': 19, 'shoe': 9, 'tag': 'none'}]}"),
               "{'warnings': [{'code': 'unread'}, {'code': 'unread'}, {'code': 'no_tag'}]}");
    hospital_reset(NULL); /* or each arrival would also be flagged against that patient */
    assert_has(expect(201, STAFF, "POST /v1/arrivals {'at': '%s'}", ago(-3)),
               "{'warnings': [{'code': 'clock_ahead'}]}");
    assert_has(expect(201, STAFF, "POST /v1/arrivals {'at': '%s'}", ago(13 * 60)),
               "{'warnings': [{'code': 'too_old'}]}");
    assert_has(expect(201, STAFF, "POST /v1/arrivals?drill=true {'drill': false}"),
               "{'warnings': [{'code': 'given_twice'}]}");
    const char *mint = "POST /v1/tokens {'name': 'Tablet', 'role': 'field'}";
    expect_reply(201, ADMIN, mint, {"Idempotency-Key: once"});
    assert_has(expect_reply(201, ADMIN, mint, {"Idempotency-Key: once"}).json,
               "{'warnings': [{'code': 'token_not_repeated'}]}");
    assert_same(at(expect(422, FIELD, "POST /v1/notifications {'shoe': 9}"), "errors"),
                json_of("[{'pointer': '/shoe', 'detail': 'is not known here; kept as unread'}]"));
}

TEST(each_warning_about_a_paper_log_has_its_code)
{
    assert_has(
        import_log("Tag,Time,ETA,GCS,Destination,Shoe\nA1,,,,,\nA2,1402,soon,,,\nA3,1403,,,Example East,\n"
                   "none,1404,5,15,Example,\nA5,1405,,19,,\nA6,2099-01-01 14:00,,,,\n"),
        "{'warnings': [{'code': 'column_ignored', 'pointer': '/1/F'}, {'code': 'value_assumed', 'pointer': "
        "'/2/B'},"
        "{'code': 'value_ignored', 'pointer': '/3/C'}, {'code': 'row_skipped', 'pointer': '/4/E'},"
        "{'code': 'no_tag', 'pointer': '/5/A'}, {'code': 'unread', 'pointer': '/6/D'}, {'code': "
        "'clock_ahead', 'pointer': '/7'}]}");
}

TEST(a_notification_needs_a_patient_and_takes_up_to_500)
{
    static const char *const empty[] = {"{}", "{'patients': []}", "{'counts': {'red': 0}}",
                                        "{'patients': 'three'}", "{'tag': 'A10001'}"};
    for (size_t i = 0; i < COUNT(empty); i++)
        assert_has(expect(422, FIELD, "POST /v1/notifications %s", empty[i]), "{'code': 'no_patients'}");
    expect(422, FIELD, "POST /v1/notifications {'incident': 'Bus', 'counts': {'red': 1, 'green': 500}}");
    expect(422, FIELD, "POST /v1/notifications {'patients': [%s{}]}", repeated("{}, ", 500));
    assert_has(expect(200, BOARD, "GET /v1/incidents"), "{'incidents': []}");
    json_t *answer =
        notify_as(STAFF, "{'unit': 'Bus 1', 'x': '%s', 'patients': [%s{}], 'counts': {'green': 500}}",
                  repeated("x", 9000), repeated("{}, ", 99));
    assert_int_equal(count_at(answer, "patients"), 500);
    assert_int_equal(strlen(text_at(answer, "patients/0/unread/x")), 9000);
    assert_has(capacity(), "{'green': {'inbound': 500}}");
}

TEST(times_take_any_offset_and_a_clock_far_ahead_is_corrected)
{
    assert_has(arrive("{'at': '2026-03-08T14:02:00+01:00'}"), "{'arrived_at': '2026-03-08T13:02:00.000Z'}");
    assert_has(arrive("{'at': '2026-03-08T14:02:00'}"), "{'arrived_at': '2026-03-08T21:02:00.000Z'}");
    json_t *answer = expect(201, STAFF, "POST /v1/arrivals {'at': '%s'}", ago(-3));
    assert_has(answer, "{'warnings': [{'pointer': '/at'}]}");
    assert_lacks(text_at(answer, "warnings/0/detail"), "unread");
    assert_true(time_at(answer, "patient/arrived_at") <= clock_now());
    assert_has(declare("{'name': 'Bus', 'at': '%s'}", ago(-60)), "{'warnings': [{'pointer': '/at'}]}");
}

TEST(what_cannot_be_read_gets_400_and_stores_nothing)
{
    const char *const bodies[] = {"{\"patients\": [{\"name\": \"Zoe",
                                  "",
                                  "tag=A1",
                                  "{} {}",
                                  "{\"unit\": \"Ca\361ada\"}",
                                  "{\"counts\": {\"red\": 1}, \"counts\": {\"red\": 2}}",
                                  repeated("[", 100000)};
    for (size_t i = 0; i < COUNT(bodies); i++) {
        struct reply reply = expect_reply(400, FIELD, "POST /v1/notifications", .body = bodies[i]);
        assert_has(reply.json, "{'code': 'unreadable'}");
        assert_lacks(reply.text, "Zoe");
    }
    expect(422, STAFF, "POST /v1/arrivals [1]");
    assert_records(0);
}

TEST(a_mark_or_a_wrong_content_type_is_tolerated)
{
    expect_reply(200, STAFF, "PATCH /v1/capacity", {"Content-Type: text/plain"},
                 .body = "\xEF\xBB\xBF{\"red\": 1}");
    expect_reply(200, STAFF, "PATCH /v1/capacity", {"Content-Type:"}, .body = "\xFF\xFE{\0}\0", .length = 6);
    assert_left(1, 3, 10);
}

TEST(every_other_request_is_strict)
{
    static const char *const wrong[] = {
        "GET /v1/capacity?dril=true",
        "GET /v1/capacity?drill=perhaps",
        "GET /v1/patients?limit=1001",
        "GET /v1/patients?limit=0",
        "GET /v1/patients?status=gone",
        "GET /v1/patients?triage=purple",
        "GET /v1/patients?from=yesterday",
        "GET /v1/patients?cursor=x",
        "GET /v1/patients?q=%ff",
        "GET /v1/patients?q=a%00b",
        "GET /v1/patients?%ff=1",
        "GET /v1/patients?tag=",
        "GET /v1/events?after=-1",
        "POST /v1/incidents {}",
        "POST /v1/incidents {'name': ' '}",
        "POST /v1/incidents {'name': 5}",
        "POST /v1/incidents?x=1 {'name': 'Bus'}",
        "POST /v1/incidents {'name': 'Bus', 'estimate': {'red': -1}}",
        "POST /v1/incidents {'name': 'Bus', 'level': 'XL'}",
        "POST /v1/polls {'incident': 'Bus', 'deadline_seconds': 0}",
        "POST /v1/polls {'incident': '00000000-0000-4000-8000-000000000000'}",
        "POST /v1/tokens {'name': 'x', 'role': 'king'}",
        "POST /v1/tokens {'name': 'x', 'role': 'field', 'expires_at': '2020-01-01T00:00Z'}",
    };
    for (size_t i = 0; i < COUNT(wrong); i++)
        assert_has(expect(422, ADMIN, "%s", wrong[i]), "{'code': 'invalid', 'errors': [{}]}");
    assert_has(expect(200, BOARD, "GET /v1/incidents"), "{'incidents': []}");
}

TEST(wrong_routes_and_methods_say_so)
{
    expect(404, ADMIN, "GET /v1/nothing");
    expect(404, ADMIN, "GET /v1/patients/nope");
    expect(404, ADMIN, "GET /v1/patients/%%ff");
    expect(404, ADMIN, "GET /v1/polls/00000000-0000-4000-8000-000000000000?wait=9");
    assert_contains(expect_reply(405, ADMIN, "DELETE /v1/capacity").headers, "Allow: GET, HEAD, PATCH\r\n");
    assert_int_equal(try_request(BOARD, "HEAD /v1/capacity").status, 200);
}

TEST(a_ten_megabyte_body_gets_413_however_it_is_sent)
{
    const char *body = text_of("{\"unit\": \"%s\"}", repeated("0123456789", 1000000));
    static const char *const ways[][2] = {
        {"Expect: 100-continue"}, {"Expect:"}, {"Expect:", "Transfer-Encoding: chunked"}};
    for (size_t i = 0; i < COUNT(ways); i++)
        assert_has(
            expect_reply(413, FIELD, "POST /v1/notifications", {ways[i][0], ways[i][1]}, .body = body).json,
            "{'code': 'too_large'}");
    expect_reply(201, STAFF, "POST /v1/arrivals", .body = text_of("{%s}", repeated(" ", 1024 * 1024 - 2)));
}

TEST(a_body_may_come_a_few_bytes_at_a_time)
{
    const char *body = with_quotes("{'patients': [{'tag': 'A10001', 'name': 'Zoë'}]}");
    const char *request = text_of("POST /v1/notifications HTTP/1.1\r\nHost: x\r\nAuthorization: Bearer %s\r\n"
                                  "Content-Length: %zu\r\n\r\n%s",
                                  FIELD, strlen(body), body);
    struct wire *cut_off = wire_open(hospital.port, 0), *slow = wire_open(hospital.port, 0);
    wire_send(cut_off, request, strlen(request) - 1);
    wire_close(cut_off);
    for (const char *rest = request; *rest; rest += strnlen(rest, 3), clock_sleep(2)) {
        if (strlen(rest) <= 3)
            assert_records(0);
        wire_send(slow, rest, strnlen(rest, 3));
    }
    assert_contains(wire_read_until(slow, "\r\n"), " 201 ");
    wire_close(slow);
    assert_has(all_patients(), "[{'name': 'Zoë'}]");
}

TEST(only_tls_from_1_2_is_spoken)
{
    assert_null(wire_open(hospital.port, TLS1_1_VERSION));
    for (int version = TLS1_2_VERSION; version <= TLS1_3_VERSION; version++) {
        struct wire *wire = wire_open(hospital.port, version);
        assert_non_null(wire);
        wire_close(wire);
    }
    assert_int_equal(send_request((struct request){NULL, "GET /healthz",
                                                   .url = text_of("http://127.0.0.1:%d", hospital.port)})
                         .status,
                     0);
}

static long cpu_ticks(void)
{
    return strtol(shell("awk '{print $14 + $15}' /proc/%d/stat", hospital.daemon).text, NULL, 10);
}

TEST(half_finished_handshakes_leave_the_daemon_idle_and_answering)
{
    int sockets[200];
    for (size_t i = 0; i < COUNT(sockets); i++) {
        sockets[i] = tcp_open(hospital.port);
        assert_int_equal(write(sockets[i], "\x16\x03\x01\x02\x00\x01\x00\x01\xfc\x03", 10), 10);
    }
    assert_contains(shell("intakectl capacity").text, "Example Hospital");
    long before = cpu_ticks();
    clock_sleep(2 * SECOND);
    assert_in_range(cpu_ticks() - before, 0,
                    sysconf(_SC_CLK_TCK) / 5); /* spinning would take all of two seconds */
    for (size_t i = 0; i < COUNT(sockets); i++)
        close(sockets[i]);
}

/* PostgreSQL writes 1e30 out in full, and each answer nests a value deeper than it came. */
TEST(an_extreme_value_holds_up_no_patient_on_the_way_to_a_peer)
{
    static struct neighbour french;
    neighbour_open(&french, "french");
    daemon_restart_with("");
    const char *const values[] = {"1e30", text_of("%s%s", repeated("[", 2046), repeated("]", 2046))};
    for (size_t i = 0; i < COUNT(values); i++) {
        try_request(DISPATCH,
                    "POST /v1/region/notifications {'hospital': 'french', 'counts': {'red': 1}, 'noise': %s}",
                    values[i]);
        eventually(count_at(expect_at(&french, 200, "GET /v1/patients"), "patients") == (int)i + 1);
    }
    neighbour_stop(&french, SIGTERM);
}

int main(void)
{
    const struct CMUnitTest stories[] = {
        STORY(every_detail_comes_back),
        STORY(a_patient_is_never_refused_for_a_detail),
        STORY(no_value_of_any_member_gets_an_arrival_refused),
        STORY(two_patients_with_a_word_for_no_tag_stay_two),
        STORY(rows_of_a_paper_log_with_a_word_for_no_tag_stay_apart),
        STORY(a_word_for_no_tag_is_not_passed_on_to_another_hospital),
        STORY(a_word_that_an_earlier_release_stored_as_a_tag_can_be_found_and_dropped),
        STORY(each_warning_has_its_code_and_an_error_has_none),
        STORY(each_warning_about_a_paper_log_has_its_code),
        STORY(a_notification_needs_a_patient_and_takes_up_to_500),
        STORY(times_take_any_offset_and_a_clock_far_ahead_is_corrected),
        STORY(what_cannot_be_read_gets_400_and_stores_nothing),
        STORY(a_mark_or_a_wrong_content_type_is_tolerated),
        STORY(every_other_request_is_strict),
        STORY(wrong_routes_and_methods_say_so),
        STORY(a_ten_megabyte_body_gets_413_however_it_is_sent),
        STORY(a_body_may_come_a_few_bytes_at_a_time),
        STORY(only_tls_from_1_2_is_spoken),
        STORY(half_finished_handshakes_leave_the_daemon_idle_and_answering),
        STORY(an_extreme_value_holds_up_no_patient_on_the_way_to_a_peer),
    };
    return RUN_STORIES(stories);
}
