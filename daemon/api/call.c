#include "api/call.h"

#include "api/problem.h"
#include "base/memory.h"

#include <stdlib.h>
#include <string.h>

static void free_call(void *attachment)
{
    struct call *call = attachment;
    free(call->who.name);
    json_decref(call->path);
    json_decref(call->query);
    json_decref(call->body);
    json_decref(call->warnings);
    json_decref(call->kept);
    free(call);
}

struct call *call_new(struct http_request *request)
{
    struct call *call = xalloc(sizeof *call);
    struct instant now = timeline_now();
    *call =
        (struct call){request, now.time, now, live_seq(), .path = json_object(), .warnings = json_array()};
    http_attach(request, call, free_call);
    return call;
}

void call_respond_text(struct call *call, int status, char *json)
{
    http_respond(call->http, status, "application/json", json, json ? strlen(json) : 0);
}

void call_respond(struct call *call, int status, const json_t *body)
{
    call_respond_text(call, status, body ? json_write(body) : NULL);
}

void call_refuse(struct call *call, const char *code, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    auto_free char *detail = xvformat(format, arguments);
    va_end(arguments);
    problem_respond(call->http, code, detail, NULL);
}

static void refuse_faults(struct call *call, const char *code, json_t *faults)
{
    const json_t *first = json_array_get(faults, 0);
    const char *pointer = json_text(first, "pointer");
    auto_free char *detail = xformat("%s %s. Correct %s and send it again.",
                                     *pointer ? pointer + 1 : "The body", json_text(first, "detail"),
                                     json_array_size(faults) > 1 ? "all that \"errors\" lists" : "that");
    problem_respond(call->http, code, detail, faults);
}

void call_refuse_member(struct call *call, const char *code, const char *pointer, const char *detail)
{
    json_auto_t *faults = json_pack("[{ss ss}]", "pointer", pointer, "detail", detail);
    refuse_faults(call, code, faults);
}

void call_refuse_away(struct call *call)
{
    call_refuse(call, "database_away",
                "The database is away, and nothing was stored. Try again; if it is urgent, use the radio.");
}

void call_refuse_stopping(struct call *call)
{
    call_refuse(call, "stopping", "The daemon is stopping, and stored nothing. Send this again shortly.");
}

void call_warn(struct call *call, enum warning_code code, const char *pointer, const char *detail)
{
    json_array_append_new(call->warnings, warning_new(code, pointer, detail));
}

/* A parameter given twice is a list, as if with commas; one that is not text is of no member's type. */
static void gather_parameter(const char *name, const char *value, void *query)
{
    name = name ? name : "\uFFFD";
    const char *earlier = json_text(query, name);
    if (!value)
        json_object_set_new(query, name, json_object());
    else
        json_object_set_new(query, name,
                            earlier ? json_sprintf("%s,%s", earlier, value) : json_string(value));
}

static bool parse_body(struct call *call, bool required)
{
    const struct buffer *bytes = http_body(call->http);
    auto_free char *why = NULL;
    call->body =
        bytes->length || required ? json_read(buffer_text(bytes), bytes->length, &why) : json_object();
    if (!call->body)
        call_refuse(call, "unreadable", "Nothing was stored: %s. Send one JSON object.",
                    bytes->length ? why : "the body is empty");
    else if (!json_is_object(call->body))
        call_refuse_member(call, "invalid", "", "must be a JSON object");
    return json_is_object(call->body);
}

static void compare_with_query(const struct reading *reading, json_t *query, const json_t *body)
{
    const char *name;
    json_t *value;
    json_object_foreach (query, name, value) {
        if (!json_object_get(body, name) || json_equal(json_object_get(body, name), value))
            continue;
        if (reading->unread)
            reading_warn(reading, WARNING_GIVEN_TWICE, name,
                         "differs between the query and the body; the body's is used");
        else
            reading_fault(reading, name, "differs between the query and the body");
    }
}

static json_t *read_request(struct call *call, const struct member *query, const struct member *body,
                            json_t *unread)
{
    bool patching = !strcmp(http_method(call->http), "PATCH");
    if (!call->body && !parse_body(call, unread || patching))
        return NULL;
    call->query = json_object();
    http_each_parameter(call->http, gather_parameter, call->query);

    json_auto_t *faults = json_array();
    struct reading reading = {
        "", faults, unread, call->warnings, .from_text = true, .now = call->received_at};
    json_auto_t *args = members_read(query, call->query, &reading);
    reading.from_text = unread != NULL;
    reading.patching = patching;
    json_auto_t *said = members_read(body, call->body, &reading);

    compare_with_query(&reading, args, said);
    if (json_array_size(faults)) {
        refuse_faults(call, "invalid", faults);
        return NULL;
    }
    json_object_update(args, said);
    json_object_update(args, call->path);
    return json_incref(args);
}

json_t *call_read(struct call *call, const struct member *query, const struct member *body)
{
    return read_request(call, query, body, NULL);
}

json_t *call_read_upload(struct call *call, const struct member *query)
{
    const struct buffer *file = http_body(call->http);
    call->body = json_object();
    json_t *args = read_request(call, query, NULL, NULL);
    if (args) /* so that an idempotency key stands for this file */
        json_set_text(call->body, "file", secret_digest(buffer_text(file), file->length).text);
    return args;
}

json_t *call_read_leniently(struct call *call, const struct member *query, const struct member *body)
{
    json_auto_t *unread = json_object();
    json_t *args = read_request(call, query, body, unread);
    if (args && json_object_size(unread))
        json_object_set(args, "unread", unread);
    return args;
}

static void refused(struct call *call, const char *body)
{
    json_auto_t *refusal = json_parse(body);
    const char *code = json_text(refusal, "code"), *detail = json_text(refusal, "detail");
    if (json_text(refusal, "pointer"))
        call_refuse_member(call, code, json_text(refusal, "pointer"), detail);
    else
        call_refuse(call, code, "%s", detail);
}

static void answered(struct call *call, const struct db_answer *answer)
{
    if (!call->finish) {
        call_respond_text(call, answer->status, answer->body ? xstrdup(answer->body) : NULL);
        return;
    }
    json_auto_t *body = db_answer_json(answer);
    call->finish(call, answer->status, body);
}

static void respond_queued(struct call *call, const char *entry)
{
    if (call->finishes_spooled) {
        call->finish(call, 202, NULL);
        return;
    }
    json_auto_t *answer =
        json_pack("{sb sO so*}", "queued", true, "warnings", call->warnings, "entry", json_parse(entry));
    call_respond(call, 202, answer);
}

static void done(void *context, const struct db_answer *answer)
{
    struct call *call = context;
    switch (answer->outcome) {
    case DB_ANSWERED:
        answered(call, answer);
        break;
    case DB_REFUSED:
        refused(call, answer->body);
        break;
    case DB_AWAY:
        call_refuse_away(call);
        break;
    case DB_UNSURE:
        call_refuse(
            call, "outcome_unknown",
            "The database went away while this was being stored, so it may or may not have been. Send it "
            "again with the same Idempotency-Key.");
        break;
    case DB_SPOOLED:
        respond_queued(call, answer->body);
        break;
    case DB_SPOOL_FULL:
        call_refuse(call, "spool_full",
                    "The database is away, and the spool can't be written or has no more room for this "
                    "device, so this was "
                    "not kept. Use the radio, and send it again.");
        break;
    case DB_BUSY:
        call_refuse(call, "busy", "Too many requests are waiting, and nothing was stored. Try again.");
        break;
    case DB_TOO_SLOW:
        call_refuse(call, "too_slow",
                    "This took too long, and nothing was stored. Narrow the search, or split the file.");
        break;
    case DB_FAILED:
        call_refuse(call, "internal",
                    "Nothing was stored. Tell the administrator: the daemon's log has the cause.");
        break;
    }
}

void call_answer(struct call *call, const struct db_answer *answer)
{
    done(call, answer);
}

json_t *call_caller(const struct call *call)
{
    json_t *caller = json_pack("{ss ss ss}", "id", call->who.id.text, "name", call->who.name, "role",
                               role_name(call->who.role));
    timeline_date(caller, call->received, call->seen);
    return caller;
}

/* Equal for requests that differ only in spacing or the order of members. */
static struct hex256 request_digest(const struct call *call)
{
    json_auto_t *request =
        json_pack("[ssOO]", http_method(call->http), http_path(call->http), call->query, call->body);
    auto_free char *text = json_dumps(request, JSON_COMPACT | JSON_SORT_KEYS);
    return secret_digest_text(text);
}

void call_command(struct call *call, const char *name, const json_t *args)
{
    json_auto_t *caller = call_caller(call);
    const char *key = call->unkeyed ? NULL : http_header(call->http, "Idempotency-Key");
    if (key && *key) {
        json_set_text(caller, "key", secret_digest_text(key).text);
        json_set_text(caller, "request_digest", request_digest(call).text);
    } else {
        json_set_text(caller, "key", secret_random().text);
        json_set_text(caller, "request_digest", "");
    }
    if (call->is_report)
        json_object_set_new(
            caller, "new_at_seq",
            json_integer(live_report_is_new_at(key && *key ? json_text(caller, "key") : NULL)));
    json_object_set(caller, "warnings", call->warnings);
    db_command(name, caller, args, done, call);
}

void call_query(struct call *call, const char *name, const json_t *args)
{
    json_auto_t *caller = call_caller(call);
    db_query(name, caller, args, done, call);
}

void call_pass_command(struct call *call, const char *name, const struct member *body)
{
    json_auto_t *args = call_read(call, NULL, body);
    if (args)
        call_command(call, name, args);
}

void call_pass_query(struct call *call, const char *name, const struct member *query)
{
    json_auto_t *args = call_read(call, query, NULL);
    if (args)
        call_query(call, name, args);
}
