/* Roles, tokens, sessions and identity. */
#include "support/contract.h"
#include "support/wire.h"

#include "api/problem.h"
#include "api/routes.h"

#include <ctype.h>

/* Written out apart from the route table: board, field, peer, dispatch, staff, admin; "-" needs no
 * credential. */
static const char *const allowed[][2] = {
    {"GET /v1/capacity", "bfpdsa"},
    {"PATCH /v1/capacity", "sa"},
    {"GET /v1/spool", "bdsa"},
    {"DELETE /v1/spool/{id}", "sa"},
    {"GET /metrics", "bdsa"},
    {"POST /v1/erasures", "a"},
    {"GET /v1/tasks", "a"},
    {"GET /v1/region", "dsa"},
    {"PATCH /v1/region/hospitals/{id}", "dsa"},
    {"POST /v1/region/polls", "dsa"},
    {"GET /v1/region/polls", "dsa"},
    {"GET /v1/region/polls/{id}", "dsa"},
    {"GET /v1/region/scene", "dsa"},
    {"POST /v1/region/scene", "dsa"},
    {"POST /v1/region/scene/loads", "dsa"},
    {"POST /v1/region/advice", "dsa"},
    {"POST /v1/region/notifications", "dsa"},
    {"GET /v1/region/notifications/{id}", "dsa"},
    {"PATCH /v1/region/notifications/{id}", "dsa"},
    {"GET /v1/region/transports", "dsa"},
    {"POST /v1/region/transports/{id}/divert", "dsa"},
    {"POST /v1/region/transports/{id}/cancel", "dsa"},
    {"GET /v1/region/aboard", "fdsa"},
    {"GET /v1/news", "p"},
    {"GET /v1/region/patients", "dsa"},
    {"POST /v1/region/inquiries", "sa"},
    {"POST /v1/inquiries", "psa"},
    {"POST /v1/family/inquiries", "sa"},
    {"GET /v1/family/inquiries", "sa"},
    {"GET /v1/family/inquiries/{id}", "sa"},
    {"PATCH /v1/family/inquiries/{id}", "sa"},
    {"POST /v1/family/inquiries/{id}/told", "sa"},
    {"GET /v1/region/report", "dsa"},
    {"GET /v1/region/share", "pdsa"},
    {"GET /v1/region/review", "dsa"},
    {"PATCH /v1/region/review", "dsa"},
    {"POST /v1/region/findings", "dsa"},
    {"GET /v1/region/findings", "dsa"},
    {"PATCH /v1/region/findings/{id}", "dsa"},
    {"GET /v1/region/log-header", "dsa"},
    {"PATCH /v1/region/log-header", "dsa"},
    {"GET /v1/registration/doubts", "sa"},
    {"POST /v1/registration/doubts/{id}/apply", "sa"},
    {"POST /v1/registration/doubts/{id}/dismiss", "sa"},
    {"GET /v1/outbox", "a"},
    {"PATCH /v1/outbox/{id}", "a"},
    {"POST /v1/notifications", "fpdsa"},
    {"POST /v1/arrivals", "sa"},
    {"GET /v1/patients", "bfpdsa"},
    {"GET /v1/patients/{id}", "bfpdsa"},
    {"GET /v1/patients/{id}/events", "bfpdsa"},
    {"PATCH /v1/patients/{id}", "sa"},
    {"POST /v1/patients/{id}/divert", "fpdsa"},
    {"POST /v1/patients/{id}/cancel", "fpdsa"},
    {"POST /v1/patients/{id}/depart", "sa"},
    {"POST /v1/patients/{id}/merge", "sa"},
    {"POST /v1/patients/{id}/keep-apart", "sa"},
    {"POST /v1/patients/{id}/undo", "sa"},
    {"GET /v1/trips", "bfpdsa"},
    {"GET /v1/trips/{id}", "bfpdsa"},
    {"PATCH /v1/trips/{id}", "sa"},
    {"POST /v1/trips/{id}/empty", "sa"},
    {"POST /v1/trips/{id}/cancel", "sa"},
    {"POST /v1/trips/{id}/join", "sa"},
    {"POST /v1/trips/{id}/keep-apart", "sa"},
    {"POST /v1/trips/{id}/undo", "sa"},
    {"GET /v1/units", "bdsa"},
    {"POST /v1/incidents", "fpdsa"},
    {"GET /v1/incidents", "bfpdsa"},
    {"GET /v1/incidents/{id}", "bfpdsa"},
    {"PATCH /v1/incidents/{id}", "pdsa"},
    {"POST /v1/incidents/{id}/merge", "pdsa"},
    {"PATCH /v1/incidents/{id}/duties/{duty}", "fpdsa"},
    {"PATCH /v1/incidents/{id}/positions/{position}", "fpdsa"},
    {"POST /v1/incidents/{id}/notes", "fpdsa"},
    {"GET /v1/incidents/{id}/notes", "fpdsa"},
    {"POST /v1/incidents/{id}/messages", "fpdsa"},
    {"GET /v1/incidents/{id}/messages", "fpdsa"},
    {"POST /v1/incidents/{id}/requests", "fpdsa"},
    {"GET /v1/incidents/{id}/requests", "bfpdsa"},
    {"PATCH /v1/incidents/{id}/requests/{request}", "fpdsa"},
    {"GET /v1/incidents/{id}/report", "a"},
    {"GET /v1/incidents/{id}/review", "a"},
    {"PATCH /v1/incidents/{id}/review", "a"},
    {"GET /v1/incidents/{id}/forms/{form}", "sa"},
    {"POST /v1/incidents/{id}/imports", "a"},
    {"GET /v1/forms/{form}", "sa"},
    {"GET /v1/locations", "bfpdsa"},
    {"PUT /v1/locations", "a"},
    {"GET /v1/history/totals", "a"},
    {"GET /v1/history/offload", "a"},
    {"GET /v1/history/moment", "a"},
    {"GET /v1/history/chain", "a"},
    {"GET /v1/plan", "bfpdsa"},
    {"POST /v1/triage", "bfpdsa"},
    {"POST /v1/polls", "pdsa"},
    {"GET /v1/polls", "bpdsa"},
    {"GET /v1/polls/{id}", "bpdsa"},
    {"GET /v1/events", "bdsa"},
    {"POST /v1/login", "-"},
    {"GET /v1/sign-on", "-"},
    {"POST /v1/sign-on", "-"},
    {"POST /v1/sign-on/finish", "-"},
    {"GET /v1/sign-on/check", "a"},
    {"POST /v1/users/{id}/enable", "a"},
    {"POST /v1/logout", "bfpdsa"},
    {"GET /v1/session", "bfpdsa"},
    {"POST /v1/tokens", "a"},
    {"GET /v1/tokens", "a"},
    {"DELETE /v1/tokens/{id}", "a"},
    {"POST /v1/users", "a"},
    {"GET /v1/users", "a"},
    {"PATCH /v1/users/{id}", "a"},
    {"DELETE /v1/users/{id}", "a"},
    {"POST /v1/password", "bfpdsa"},
    {"GET /v1/system", "a"},
    {"POST /v1/qr", "a"},
    {"GET /v1/triage", "bfpdsa"},
    {"GET /v1/audit", "a"},
    {"GET /healthz", "-"},
    {"GET /readyz", "-"},
    {"GET /v1/openapi.json", "-"},
};

static const char *allowed_for(const struct route *route)
{
    for (size_t i = 0; i < COUNT(allowed); i++)
        if (!strcmp(allowed[i][0], text_of("%s %s", route->method, route->path)))
            return allowed[i][1];
    fail_with("add %s %s to this test", route->method, route->path);
}

TEST(every_route_is_tried_with_every_role)
{
    const char *tokens[] = {BOARD, FIELD, PEER, DISPATCH, STAFF, ADMIN, "itk_wrong", NULL};
    for (const struct route *route = routes; route->path; route++) {
        const char *roles = allowed_for(route);
        char *line = (char *)text_of("%s %s", route->method, route->path);
        for (char *brace; (brace = strpbrk(line, "{}"));)
            *brace = 'x';
        for (size_t i = 0; i < COUNT(tokens); i++) {
            int status =
                try_request(tokens[i], "%s%s", line, strcmp(route->method, "GET") ? " {}" : "").status;
            int refusal = *roles == '-' ? 0 : i >= 6 ? 401 : strchr(roles, "bfpdsa"[i]) ? 0 : 403;
            if (refusal ? status != refusal : status == 401 || status == 403 || status < 200 || status >= 500)
                fail_with("%s got %d for token %zu", line, status, i);
        }
    }
}

TEST(the_route_table_and_the_openapi_document_agree)
{
    json_t *paths = json_deep_copy(at(expect(200, NULL, "GET /v1/openapi.json"), "paths")), *item;
    keep_json(paths);
    for (const struct route *route = routes; route->path; route++) {
        char *method = (char *)text_of("%s", route->method);
        for (char *c = method; *c; c++)
            *c = (char)tolower(*c);
        const json_t *operation = json_object_get(json_object_get(paths, route->path), method);
        if (!operation)
            fail_with("%s %s is undocumented", route->method, route->path);
        json_t *roles = keep_json(json_array());
        for (int i = 0; ROLES[i]; i++)
            if (route->roles & 1U << i)
                json_array_append_new(roles, json_string(ROLES[i]));
        assert_same(at(operation, route->roles ? "x-roles" : "security"), roles);
        json_object_del(json_object_get(paths, route->path), method);
    }
    const char *path;
    json_object_foreach (paths, path, item) {
        json_object_del(item, "parameters");
        if (json_object_size(item))
            fail_with("%s is documented with a method that has no route", path);
    }
}

TEST(every_problem_code_is_in_the_table_and_documented)
{
    json_t *codes = keep_json(json_array());
    for (const struct problem *problem = problems; problem->code; problem++) {
        json_array_append_new(codes, json_string(problem->code));
        assert_contains(file_text("docs/api.md"), text_of("`%s`", problem->code));
    }
    assert_same(at(openapi(), "components/schemas/Problem/properties/code/enum"), codes);
    char *used = (char *)shell("cat sql/functions/*/*.sql daemon/api/*.c daemon/api/*/*.c | grep -oP "
                               "\"refuse(_member)?\\((call, )?['\\\"]\\K\\w+\"")
                     .text;
    assert_contains(used, "tag_taken");
    for (char *rest = NULL, *code = strtok_r(used, "\n", &rest); code; code = strtok_r(NULL, "\n", &rest))
        assert_contains(dumped(codes), text_of("\"%s\"", code));
}

TEST(a_token_works_at_once_and_ends_with_its_streams)
{
    json_t *made = expect(201, ADMIN, "POST /v1/tokens {'name': 'Wall', 'role': 'board'}");
    const char *token = text_at(made, "token");
    assert_has(expect(200, token, "GET /v1/session"), "{'name': 'Wall', 'role': 'board'}");
    assert_lacks(dumped(expect(200, ADMIN, "GET /v1/tokens")), token);
    struct wire *stream =
        stream_open(hospital.port, token, text_of("?after=%d", number_at(capacity(), "seq")), "");
    expect(204, ADMIN, "DELETE /v1/tokens/%s", id_of(made));
    assert_contains(expect_reply(401, token, "GET /v1/capacity").headers, "WWW-Authenticate: Bearer");
    assert_null(stream_event(stream));
    wire_close(stream);
    expect(404, ADMIN, "DELETE /v1/tokens/%s", id_of(made));
}

TEST(a_token_expires)
{
    const char *soon = text_of("%s", clock_format(clock_now() + 2 * SECOND).text);
    const char *token = text_at(
        expect(201, ADMIN, "POST /v1/tokens {'name': 'x', 'role': 'field', 'expires_at': '%s'}", soon),
        "token");
    eventually(try_request(token, "GET /v1/capacity").status == 401);
    assert_true(strcmp(ago(0), soon) >= 0);
}

TEST(a_token_s_secret_is_never_stored)
{
    struct request request = {
        ADMIN, "POST /v1/tokens {'name': 'x', 'role': 'field'}", {"Idempotency-Key: k"}};
    json_t *first = check_reply(201, request, __FILE__, __LINE__).json;
    assert_has(check_reply(201, request, __FILE__, __LINE__).json, "{'id': '%s', 'token': null}",
               id_of(first));
    const char *dump = shell("$(tools/postgres-bin)/pg_dump '%s'", hospital.db).text;
    assert_contains(dump, id_of(first));
    assert_lacks(dump, text_at(first, "token"));
}

TEST(a_cookie_stands_for_its_token_but_only_from_our_own_pages)
{
    expect(401, NULL, "POST /v1/login {'token': 'wrong'}");
    const char *headers = expect_reply(200, NULL, text_of("POST /v1/login {'token': '%s'}", STAFF)).headers;
    assert_contains(headers, "; Secure; HttpOnly; SameSite=Strict");
    assert_lacks(headers, STAFF);
    const char *value = strstr(headers, "__Host-"),
               *cookie = text_of("Cookie: %.*s", (int)strcspn(value, ";"), value);
    const char *json = "Content-Type: application/json";
    expect_reply(200, NULL, "PATCH /v1/capacity {'red': 1}",
                 {cookie, json, text_of("Origin: %s", hospital.url)});
    expect_reply(403, NULL, "PATCH /v1/capacity {'red': 2}",
                 {cookie, json, "Origin: https://elsewhere.example"});
    expect_reply(403, NULL, "PATCH /v1/capacity {'red': 2}", {cookie, "Content-Type: text/plain"});
    assert_left(1, 3, 10);
    expect_reply(204, NULL, "POST /v1/logout", {cookie});
    expect_reply(401, NULL, "GET /v1/capacity", {cookie});
    expect(200, STAFF, "GET /v1/capacity");
}

#define SECRETS \
    "'name': 'Secret Name', 'address': 'Secret St', 'phone': 'Secret 5', 'mrn': 'Secret7', 'description': " \
    "'Secret coat', 'birth_date': '1961-07-04', 'gcs': 'Secret'"

TEST(only_staff_and_admin_get_identity_back)
{
    int seq = number_at(capacity(), "seq");
    json_t *patient = notify("{'patients': [{'tag': 'A10001', 'complaint': 'Private burn', " SECRETS "}]}");
    change(patient, "{'location': 'Private room', 'treatment': 'Private'}");
    step(patient, "divert {'to': 'Private clinic', 'ordered_by': 'Private'}");
    assert_has(reread(patient), "{'name': 'Secret Name', 'unread': {'gcs': 'Secret'}}");

    const char *others[] = {BOARD, FIELD, DISPATCH};
    for (size_t i = 0; i < COUNT(others); i++) {
        const char *seen =
            text_of("%s %s %s %s", dumped(patient), dumped(expect(200, others[i], "GET /v1/patients")),
                    dumped(expect(200, others[i], "GET /v1/patients/%s", id_of(patient))),
                    dumped(expect(200, others[i], "GET /v1/patients/%s/events", id_of(patient))));
        static const char *const absent[] = {"Secret",     "1961-07", "\"name\"",
                                             "\"unread\"", "\"mrn\"", "\"birth_date\""};
        for (size_t k = 0; k < COUNT(absent); k++)
            assert_lacks(seen, absent[k]);
        assert_has(expect(200, others[i], "GET /v1/patients?q=secret"), "{'patients': []}");
        assert_has(expect(200, others[i], "GET /v1/patients?q=burn"), "{'patients': [{}]}");
        expect(403, others[i], "GET /v1/patients/%s/events?texts=true", id_of(patient));
    }
    const char *logged = text_of("%s %s %s", dumped(expect(200, ADMIN, "GET /v1/events?after=%d", seq)),
                                 daemon_log(), sql("select string_agg(e::text, '') from events e"));
    assert_lacks(logged, "Secret");
    assert_lacks(logged, "Private");
    assert_lacks(logged, "1961-07");
}

TEST(each_read_of_identity_is_audited)
{
    json_t *named = notify("{'patients': [{'tag': 'A10001', 'name': 'Secret Name'}, {'tag': 'A10002'}]}");
    expect(200, BOARD, "GET /v1/patients");
    expect(200, STAFF, "GET /v1/patients?tag=A10002");
    assert_has(expect(200, ADMIN, "GET /v1/audit"), "{'audit': []}");

    reread(named);
    all_patients();
    arrive("{'tag': 'A10001'}");
    expect(200, STAFF, "GET /v1/patients/%s/events?texts=true", id_of(named));
    expect(200, ADMIN, "GET /v1/patients?q=nobody");
    json_t *page = expect(200, ADMIN, "GET /v1/audit?limit=3");
    assert_has(page, "{'audit': [{'action': 'search', 'role': 'admin', 'patients': []}, {'action': "
                     "'patient_events'}, {'action': 'arrive'}]}");
    assert_has(expect(200, ADMIN, "GET /v1/audit?patient=%s&cursor=%s", id_of(named), text_at(page, "next")),
               "{'next': null, 'audit': [{'action': 'patients', 'patients': ['%s']}, {'action': 'patient', "
               "'actor': 'Trial staff'}]}",
               id_of(named));
}

TEST(the_field_follows_only_its_own_patients)
{
    const char *other = new_token("field");
    json_t *patient = notify("{'unit': 'Medic 1', 'patients': [{'tag': 'E10004869', 'triage': 'red'}]}");
    expect(404, other, "GET /v1/patients/%s", id_of(patient));
    expect(404, other, "GET /v1/patients/%s/events", id_of(patient));
    expect(404, other, "POST /v1/patients/%s/cancel {}", id_of(patient));
    expect(404, other, "POST /v1/patients/%s/divert {'to': 'Marian'}", id_of(patient));
    assert_has(expect(200, other, "GET /v1/patients?tag=E10004869"), "{'patients': []}");

    json_t *glimpse = json_of("{'id': '%s', 'tag': 'E10004869', 'status': 'inbound'}", id_of(patient));
    assert_same(at(notify_as(other, "{'patients': [{'tag': '4869'}]}"), "patients/0"), glimpse);
    assert_same(at(notify_as(other, "{'patients': [{'patient': '%s'}]}", id_of(patient)), "patients/0"),
                glimpse);
    assert_has(notify_as(other, "{'patients': [{'tag': 'E10004869'}]}"), "{'patients': [{'triage': 'red'}]}");
    assert_has(notify_as(new_token("field"), "{'unit': 'medic 1', 'counts': {'red': 1}}"),
               "{'patients': [{'tag': 'E10004869', 'triage': 'red'}]}");
}

TEST(a_peer_finds_anyone_by_tag_or_incident_and_sees_little)
{
    notify("{'incident': 'Bus', 'patients': [{'tag': 'E10004869', 'triage': 'red', 'complaint': 'burn'}]}");
    json_t *little = json_of("[{'tag': 'E10004869', 'status': 'inbound', 'triage': 'red'}]");
    assert_same(at(expect(200, PEER, "GET /v1/patients?tag=4869"), "patients"), little);
    assert_same(at(expect(200, PEER, "GET /v1/patients?incident=bus"), "patients"), little);
    assert_has(expect(200, PEER, "GET /v1/patients"), "{'patients': []}");
    assert_has(expect(200, PEER, "GET /v1/patients?incident=bus&q=burn"), "{'patients': []}");
}

TEST(the_field_never_overwrites_the_hospital)
{
    json_t *patient = arrive("{'tag': 'A10001', 'triage': 'yellow', 'name': 'Right', 'age': 40}");
    notify("{'patients': [{'patient': '%s', 'tag': 'B20002', 'triage': 'green', 'name': 'Wrong', 'age': 4, "
           "'gcs': 15}]}",
           id_of(patient));
    assert_has(reread(patient), "{'tag': 'A10001', 'earlier_tags': ['B20002'], 'triage': 'yellow', "
                                "'field_triage': 'green', 'name': 'Right',"
                                "'age': '40', 'age_years': 40, 'gcs': 15}");
}

TEST(the_field_may_update_a_call_that_staff_typed_in)
{
    notify_as(STAFF, "{'patients': [{'tag': 'A10001', 'triage': 'yellow', 'gcs': 14}]}");
    assert_has(notify("{'patients': [{'tag': 'A10001', 'triage': 'red', 'gcs': 8}]}"),
               "{'triage': 'red', 'gcs': 8}");
}

TEST(the_field_learns_nothing_after_the_handover)
{
    json_t *patient = notify("{'patients': [{'tag': 'A10001', 'triage': 'yellow'}]}");
    arrive("{'tag': 'A10001', 'location': 'Bay 1'}");
    assert_has(expect(200, FIELD, "GET /v1/patients/%s", id_of(patient)), "{'location': 'Bay 1'}");
    change(patient, "{'handed_over': true}");
    json_t *then = expect(200, FIELD, "GET /v1/patients/%s", id_of(patient));
    change(patient, "{'triage': 'red', 'tag': 'B20002', 'location': 'OR', 'complaint': 'bleed', 'incident': "
                    "'Fire', 'unit': 'Air 1'}");
    step(patient, "depart {'outcome': 'died'}");

    assert_has(then, "{'status': 'arrived', 'triage': 'yellow', 'tag': 'A10001'}");
    assert_same(expect(200, FIELD, "GET /v1/patients/%s", id_of(patient)), then);
    assert_same(notify("{'patients': [{'tag': 'A10001'}]}"), then);
    assert_same(at(expect(200, FIELD, "GET /v1/patients?status=arrived&triage=yellow"), "patients/0"), then);
    static const char *const probes[] = {"status=departed", "triage=red", "q=bleed"};
    for (size_t i = 0; i < COUNT(probes); i++)
        assert_has(expect(200, FIELD, "GET /v1/patients?%s", probes[i]), "{'patients': []}");
    assert_string_equal(types_of(expect(200, FIELD, "GET /v1/patients/%s/events", id_of(patient))),
                        "patient.notified patient.arrived patient.handed_over");
    assert_lacks(dumped(expect(409, FIELD, "POST /v1/patients/%s/cancel {}", id_of(patient))), "departed");
}

TEST(a_departure_stays_a_handover_when_the_patient_returns)
{
    json_t *patient = notify("{'patients': [{'tag': 'A10001', 'triage': 'yellow'}]}");
    arrive("{'tag': 'A10001'}");
    step(patient, "depart {'outcome': 'discharged'}");
    change(arrive("{'tag': 'A10001', 'complaint': 'Private'}"), "{'tag': 'B20002'}");
    assert_lacks(dumped(expect(200, FIELD, "GET /v1/patients/%s", id_of(patient))), "Private");
    assert_lacks(dumped(expect(200, FIELD, "GET /v1/patients/%s/events", id_of(patient))), "discharged");
    assert_has(expect(200, FIELD, "GET /v1/patients?tag=B20002"), "{'patients': []}");
}

TEST(a_tag_that_the_door_has_scanned_is_the_hospital_s)
{
    json_t *patient = notify("{'patients': [{'tag': 'A10001'}]}");
    arrive("{'tag': 'A10001'}");
    notify("{'patients': [{'previous_tag': 'A10001', 'tag': 'B20002'}]}");
    assert_has(reread(patient), "{'tag': 'A10001', 'earlier_tags': ['B20002']}");
}

int main(void)
{
    const struct CMUnitTest stories[] = {
        STORY(every_route_is_tried_with_every_role),
        STORY(the_route_table_and_the_openapi_document_agree),
        STORY(every_problem_code_is_in_the_table_and_documented),
        STORY(a_token_works_at_once_and_ends_with_its_streams),
        STORY(a_token_expires),
        STORY(a_token_s_secret_is_never_stored),
        STORY(a_cookie_stands_for_its_token_but_only_from_our_own_pages),
        STORY(only_staff_and_admin_get_identity_back),
        STORY(each_read_of_identity_is_audited),
        STORY(the_field_follows_only_its_own_patients),
        STORY(a_peer_finds_anyone_by_tag_or_incident_and_sees_little),
        STORY(the_field_never_overwrites_the_hospital),
        STORY(the_field_may_update_a_call_that_staff_typed_in),
        STORY(the_field_learns_nothing_after_the_handover),
        STORY(a_departure_stays_a_handover_when_the_patient_returns),
        STORY(a_tag_that_the_door_has_scanned_is_the_hospital_s),
    };
    return RUN_STORIES(stories);
}
