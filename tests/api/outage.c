/* The department goes on working while the database is away. */
#include "support/client.h"

#define kept(token, ...) at(expect(202, token, __VA_ARGS__), "entry")
#define keyed(status, key, line) at(expect_reply(status, STAFF, line, {"Idempotency-Key: " key}).json, "")
#define spool_as(token) expect(200, token, "GET /v1/spool")
#define patient(id) expect(200, STAFF, "GET /v1/patients/%s", id)
#define CALL \
    "POST /v1/notifications {'incident': 'Rail crash', 'unit': 'Medic 2', 'counts': {'red': 1, 'yellow': " \
    "2, " \
    "'green': 1}, 'patients': [{'tag': 'E20001', 'triage': 'yellow', 'name': 'Ada Invented', 'age': '34', " \
    "'complaint': 'burns', 'contaminated': true}]}"

static void lose_database(void)
{
    postgres_stop();
    eventually(try_request(NULL, "GET /readyz").status == 503);
}

TEST(steps_wait_in_order_and_may_name_those_who_are_only_in_the_spool)
{
    json_t *known = inbound("E10001", "green"), *twin = inbound("E10002", "green");
    json_t *bus = radio("{'unit': 'Bus 1', 'counts': {'green': 2}}");
    step(twin, "merge {'into': '%s'}", id_of(known));
    const char *stranger = new_token("field");
    json_t *before = keyed(201, "before", "POST /v1/arrivals {'tag': 'E30001', 'triage': 'black'}");
    offer(5, 5, 10);
    lose_database();

    json_t *call = at(keyed(202, "call", CALL), "entry");
    assert_same(call, at(keyed(202, "call", CALL), "entry"));
    assert_has(call, "{'counted': [{'triage': 'red'}, {'triage': 'yellow'}, {'triage': 'green'}]}");
    const char *listed = text_at(call, "patients/0/id"), *red = text_at(call, "counted/0/id");
    const char *yellow = text_at(call, "counted/1/id"), *green = text_at(call, "counted/2/id");
    assert_left(4, 3, 9);
    kept(STAFF, "PATCH /v1/patients/%s {'triage': 'red', 'acknowledged': true}", listed);
    kept(STAFF, "POST /v1/patients/%s/" DIVERT, red);
    kept(STAFF, "POST /v1/patients/%s/cancel", id_of(twin));
    kept(STAFF, "PATCH /v1/trips/%s {'acknowledged': true}", trip_id(bus));
    kept(STAFF, "POST /v1/trips/%s/cancel", trip_id(bus));
    assert_left(3, 3, 9);
    kept(STAFF, "POST /v1/arrivals {'patient': '%s'}", listed);
    kept(STAFF, "PATCH /v1/patients/%s {'location': 'Bay 4', 'handed_over': true}", listed);
    kept(STAFF, "POST /v1/patients/%s/depart {'outcome': 'admitted'}", listed);
    kept(stranger, "POST /v1/patients/%s/cancel", yellow);
    kept(STAFF, "POST /v1/trips/%s/empty", text_at(call, "trip_id"));
    kept(FIELD, "POST /v1/incidents/%s/messages {'text': 'Road is closed'}", text_at(call, "incident_id"));
    const char *again =
        text_at(keyed(202, "before", "POST /v1/arrivals {'tag': 'E30001', 'triage': 'black'}"),
                "entry/patients/0/id");
    kept(STAFF, "PATCH /v1/patients/%s {'handed_over': true, 'name': 'Bo Invented'}", green);

    expect(404, STAFF, "POST /v1/patients/E10001/cancel");
    expect(403, FIELD, "PATCH /v1/patients/%s {'triage': 'green'}", listed);
    expect(422, STAFF, "PATCH /v1/patients/%s {'not_aboard': true}", listed);
    expect(503, STAFF, "POST /v1/patients/%s/undo", listed);
    assert_has(at(spool_as(STAFF), "queued/0/patients"),
               "[{'complaint': 'burns', 'age': '34', 'contaminated': true}]");
    assert_lacks(dumped(spool_as(STAFF)), "Invented");
    static const char *const hidden[] = {"Invented", "burns", "Bay 4", "Road", "Marian"};
    for (size_t i = 0; i < COUNT(hidden); i++)
        assert_lacks(dumped(spool_as(BOARD)), hidden[i]);
    assert_contains(expect_reply(200, STAFF, "GET /v1/forms/hics254?format=html").text, "FIELD TAG NUMBER");
    assert_contains(shell("intakectl spool").text, "E20001");
    assert_contains(shell("intakectl ack E20001").text, "Kept.");

    postgres_start();
    assert_has(patient(listed),
               "{'tag': 'E20001', 'status': 'departed', 'triage': 'red', 'location': 'Bay 4'}");
    assert_has(patient(red), "{'status': 'diverted', 'triage': 'red'}");
    assert_has(patient(yellow), "{'not_aboard': true, 'triage': 'yellow'}");
    assert_has(reread(known), "{'status': 'cancelled'}");
    assert_has(trip_of(bus), "{'state': 'cancelled'}");
    assert_one_person(patient(again), at(before, "patient"));
    assert_one_person(patient(listed), at(keyed(201, "call", CALL), "patients/0"));
    assert_has(expect(200, STAFF, "GET /v1/incidents/%s/messages", text_at(patient(red), "incident")),
               "{'messages': [{'text': 'Road is closed'}]}");

    json_t *survivor = inbound("E40001", "yellow"), *late = arrive("{'patient': '%s'}", yellow);
    step(late, "merge {'into': '%s'}", id_of(survivor));
    assert_one_person(expect(200, STAFF, "POST /v1/patients/%s/depart {'outcome': 'left'}", yellow),
                      survivor);

    json_t *refused = at(spool_as(STAFF), "refused");
    assert_has(refused,
               "[{'kind': 'cancellation', 'why': {'code': 'not_found'}}, {'kind': 'change', 'members': "
               "['handed_over', 'name'], 'why': {'code': 'wrong_state', 'patient': '%s'}}]",
               id_of(patient(green)));
    assert_lacks(shell("cat %s/spool/example/*.aside", hospital.dir).text, "nvented");
    for (int i = 0; i < 2; i++)
        expect(204, STAFF, "DELETE /v1/spool/%s", id_of(json_array_get(refused, (size_t)i)));
    expect(404, STAFF, "DELETE /v1/spool/state");
    assert_string_equal(shell("ls %s/spool/example | grep -v draft", hospital.dir).text, "state\n");
}

#define REPORT \
    "PATCH /v1/capacity {'red': 3, 'yellow': 3, 'green': 3, 'status': 'open', 'services': {'ct': 'up'}, " \
    "'beds': {'burn': 4}}"

TEST(a_report_that_is_sent_again_raises_nothing_but_a_new_one_does)
{
    keyed(200, "report", REPORT);
    notify("{'counts': {'red': 3}}");
    expect(200, STAFF,
           "PATCH /v1/capacity {'green': 9, 'status': 'divert', 'services': {'ct': 'down'}, 'beds': {'burn': "
           "1}}");
    lose_database();
    keyed(202, "report", REPORT);
    assert_left(0, 3, 3);
    assert_has(capacity(), "{'status': 'divert', 'services': {'ct': 'down'}, 'beds': {'burn': 1}}");
    keyed(202, "another", "PATCH /v1/capacity {'yellow': 8, 'status': 'open'}");
    assert_has(capacity(), "{'status': 'open', 'red': {'available': 0}, 'yellow': {'available': 8}}");
    postgres_start();
    assert_left(0, 8, 9);
}

int main(void)
{
    const struct CMUnitTest stories[] = {
        STORY(steps_wait_in_order_and_may_name_those_who_are_only_in_the_spool),
        STORY(a_report_that_is_sent_again_raises_nothing_but_a_new_one_does),
    };
    return RUN_STORIES(stories);
}
