/* One request on its way through the API. A handler reads it, and ends it with exactly one of call_respond,
 * call_refuse, call_command and call_query. After that it must not touch the call. */
#pragma once

#include "api/members.h"
#include "db/db.h"
#include "db/live.h"
#include "db/timeline.h"
#include "http/http.h"

struct call;

/* Stands between the database's answer and the client, on any thread, and must end the call. `body` is
 * borrowed. */
typedef void call_finisher(struct call *call, int status, json_t *body);

struct call {
    struct http_request *http;
    int64_t received_at;
    struct instant received;
    int64_t seen; /* the latest event by then */
    struct credential who;
    struct hex256 secret_digest; /* of the token or cookie that was shown */
    bool by_cookie;
    json_t *path;  /* the route's {parameters} */
    json_t *query; /* as sent, once read */
    json_t *body;
    json_t *warnings;
    bool unkeyed;          /* ignore the client's Idempotency-Key */
    bool is_report;        /* of capacity: the spool must know whether it is new */
    bool finishes_spooled; /* `finish` also answers for a command that was spooled */
    call_finisher *finish;
    json_t *kept; /* for `finish`; the call owns it, like the other JSON */
};

/* Freed with the request. */
struct call *call_new(struct http_request *request);

/* The path's parameters, the query and the body, read against their tables, as one new object. A NULL table
 * has no members. If anything is wrong, refuses the call and returns NULL. */
json_t *call_read(struct call *call, const struct member *query, const struct member *body);

/* The same, but what is wrong becomes a warning, and goes into the result's `unread`. */
json_t *call_read_leniently(struct call *call, const struct member *query, const struct member *body);

/* The same as call_read, where the body is a file. */
json_t *call_read_upload(struct call *call, const struct member *query);

/* Who is calling, as a new object for SQL. */
json_t *call_caller(const struct call *call);

void call_warn(struct call *call, enum warning_code code, const char *pointer, const char *detail);

void call_command(struct call *call, const char *name, const json_t *args);
void call_query(struct call *call, const char *name, const json_t *args);

/* Ends the call as those two do, for a handler that went to the database itself. */
void call_answer(struct call *call, const struct db_answer *answer);

/* call_read, and then the command or query, for the many routes that need nothing in between. */
void call_pass_command(struct call *call, const char *name, const struct member *body);
void call_pass_query(struct call *call, const char *name, const struct member *query);

void call_respond(struct call *call, int status, const json_t *body);
void call_respond_text(struct call *call, int status, char *json); /* takes it */

/* `code` is one of problem.c. The detail says what to do. */
void call_refuse(struct call *call, const char *code, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
void call_refuse_member(struct call *call, const char *code, const char *pointer, const char *detail);
void call_refuse_away(struct call *call);
void call_refuse_stopping(struct call *call);
