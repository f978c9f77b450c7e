/* Other hospitals around the test's own, each a real daemon with a database of its own in the same
 * PostgreSQL. */
#pragma once

#include "support/client.h"

struct neighbour {
    const char *id, *url, *config, *db, *token; /* an admin's */
    pid_t daemon;
};

/* On San Luis Obispo's roster. It is paired both ways with the test's hospital, which must then be restarted.
 */
void neighbour_open(struct neighbour *neighbour, const char *id);
void neighbour_start(struct neighbour *neighbour);
void neighbour_stop(struct neighbour *neighbour, int signal_number);
void neighbour_reset(struct neighbour *neighbour);

#define expect_at(neighbour, status, ...) \
    at(expect_reply(status, (neighbour)->token, text_of(__VA_ARGS__), .url = (neighbour)->url).json, "")

/* As dispatch, at the test's hospital. */
#define send_to(status, ...) expect(status, DISPATCH, "POST /v1/region/notifications " __VA_ARGS__)
#define poll_all(...) expect(201, DISPATCH, "POST /v1/region/polls " __VA_ARGS__)
#define answers(poll) expect(200, DISPATCH, "GET /v1/region/polls/%s", id_of(poll))
#define region() expect(200, DISPATCH, "GET /v1/region")
#define transports() at(expect(200, DISPATCH, "GET /v1/region/transports"), "transports")
#define delivery(sent) expect(200, DISPATCH, "GET /v1/region/notifications/%s", id_of(sent))

/* One hospital of an answer's. */
json_t *line(const json_t *answer, const char *id);
