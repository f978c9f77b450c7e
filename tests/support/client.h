/* Requests to the test's hospital, through libcurl. A request is written "METHOD /path BODY", with JSON as in
 * check.h. Every answer that `expect` gets is also held to docs/openapi.yaml. */
#pragma once

#include "support/hospital.h"

struct reply {
    int status; /* 0 if there was none */
    const char *text;
    const char *headers;
    json_t *json;
};

struct request {
    const char *token;
    const char *line;
    const char *headers[4];
    const char *url;  /* if not the hospital's */
    const char *body; /* if set, sent as it is */
    size_t length;    /* of that, if it holds a NUL */
};

/* Any thread may call these two. They never fail the test. */
struct reply send_request(struct request request);
struct reply try_request(const char *token, const char *format, ...) __attribute__((format(printf, 2, 3)));

void client_thread_end(void); /* for a thread that sent any, before it ends */

#define expect(status, token, ...) at(expect_reply(status, token, text_of(__VA_ARGS__)).json, "")
#define expect_reply(status, ...) check_reply(status, (struct request){__VA_ARGS__}, __FILE__, __LINE__)
struct reply check_reply(int status, struct request request, const char *file, int line);

/* All start at the same instant. */
void send_together(const struct request *requests, struct reply *replies, size_t count);

/* In the field's words. Each takes a body, and returns the patient; notify returns the first. */
#define notify(...) at(expect(201, FIELD, "POST /v1/notifications " __VA_ARGS__), "patients/0")
#define notify_as(token, ...) expect(201, token, "POST /v1/notifications " __VA_ARGS__)
#define arrive(...) at(expect(201, STAFF, "POST /v1/arrivals " __VA_ARGS__), "patient")
#define change(patient, ...) \
    expect(200, STAFF, "PATCH /v1/patients/%s %s", id_of(patient), text_of(__VA_ARGS__))
#define step(patient, ...) expect(200, STAFF, "POST /v1/patients/%s/%s", id_of(patient), text_of(__VA_ARGS__))
#define reread(patient) expect(200, STAFF, "GET /v1/patients/%s", id_of(patient))
#define inbound(tag, colour) \
    reread(notify("{'unit': 'Medic 1', 'patients': [{'tag': '%s', 'triage': '%s'}]}", tag, colour))
#define DIVERT "divert {'to': 'Marian', 'ordered_by': 'Transport officer'}"
#define story_of(patient) types_of(expect(200, STAFF, "GET /v1/patients/%s/events", id_of(patient)))
#define report_of(incident) expect(200, ADMIN, "GET /v1/incidents/%s/report", id_of(incident))
#define declare(...) expect(201, DISPATCH, "POST /v1/incidents " __VA_ARGS__)
#define offer(red, yellow, green) \
    expect(200, STAFF, "PATCH /v1/capacity {'red': %d, 'yellow': %d, 'green': %d}", red, yellow, green)
#define capacity() expect(200, BOARD, "GET /v1/capacity")
#define all_patients() at(expect(200, STAFF, "GET /v1/patients?limit=1000"), "patients")

#define assert_left(red, yellow, green) \
    assert_has(capacity(), \
               "{'red': {'available': %d}, 'yellow': {'available': %d}, 'green': {'available': %d}}", red, \
               yellow, green)
#define assert_records(count) assert_int_equal(json_array_size(all_patients()), count)
#define assert_one_person(a, b) assert_string_equal(id_of(a), id_of(b))
#define assert_two_people(a, b) assert_string_not_equal(id_of(a), id_of(b))
#define assert_flagged(a, b) assert_true(is_flagged(a, b) && is_flagged(b, a))
#define assert_not_flagged(a, b) assert_false(is_flagged(a, b) || is_flagged(b, a))

const char *id_of(const json_t *thing);
bool is_flagged(const json_t *patient, const json_t *other);
const char *ago(int minutes);
const char *new_token(const char *role);
const char *escaped(const char *text);

/* The types of a list of events, with spaces between. */
const char *types_of(const json_t *answer);

/* Trips. `radio` takes a notification's body, and returns its answer, which `trip_of` takes as it does a
 * patient. */
#define radio(...) notify_as(STAFF, __VA_ARGS__)
#define trip_id(thing) text_at(thing, "trip")
#define trip_of(thing) expect(200, STAFF, "GET /v1/trips/%s", trip_id(thing))
#define trip_step(thing, ...) expect(200, STAFF, "POST /v1/trips/%s/%s", trip_id(thing), text_of(__VA_ARGS__))
#define unload(thing, ...) arrive("{'trip': '%s', %s}", trip_id(thing), text_of(__VA_ARGS__))
#define on_the_way() count_at(expect(200, STAFF, "GET /v1/patients?status=inbound&limit=1000"), "patients")
#define assert_same_trip(a, b) assert_string_equal(trip_id(a), trip_id(b))
#define assert_other_trip(a, b) assert_string_not_equal(trip_id(a), trip_id(b))
