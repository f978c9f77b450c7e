#include "support/client.h"

#define ADD_USER \
    "POST /v1/users {'user': '%s', 'name': 'Charge nurse', 'role': 'staff', 'password': 'Secret café 1'}"
#define LOG_IN "POST /v1/login {'user': '%s', 'password': '%s'}"
#define JSON "Content-Type: application/json"

static const char *cookie_from(struct reply reply)
{
    const char *value = strstr(reply.headers, "__Host-");
    assert_non_null(value);
    return text_of("%.*s", (int)strcspn(value, ";"), value);
}

static const char *log_in(const char *user, const char *password)
{
    return text_of("Cookie: %s", cookie_from(expect_reply(200, NULL, text_of(LOG_IN, user, password))));
}

TEST(a_user_signs_in_by_name_and_is_logged_by_name)
{
    json_t *user = expect_reply(201, ADMIN, text_of(ADD_USER, "Nurse"), {"Idempotency-Key: k"}).json;
    assert_has(expect(409, ADMIN, ADD_USER, "nurse"), "{'code': 'name_taken'}");
    assert_same(expect(401, NULL, LOG_IN, "nurse", "wrong"), expect(401, NULL, LOG_IN, "nobody", "wrong"));
    const char *cookie = log_in("NURSE ", "Secret cafe\u0301 1");
    int seq = number_at(expect_reply(200, NULL, "PATCH /v1/capacity {'red': 1}", {cookie, JSON}).json, "seq");
    assert_has(expect(200, BOARD, "GET /v1/events?after=%d", seq - 1),
               "{'events': [{'actor': 'Charge nurse'}]}");
    assert_lacks(shell("$(tools/postgres-bin)/pg_dump '%s'", hospital.db).text, "Secret");
    assert_lacks(dumped(expect(200, ADMIN, "GET /v1/tokens")), id_of(user));

    expect(200, ADMIN, "PATCH /v1/users/%s {'role': 'board'}", id_of(user));
    expect_reply(403, NULL, "PATCH /v1/capacity {'red': 2}", {cookie, JSON});
    expect(204, ADMIN, "DELETE /v1/users/%s", id_of(user));
    expect_reply(401, NULL, "GET /v1/capacity", {cookie});
    expect(401, NULL, LOG_IN, "nurse", "Secret café 1");
    assert_has(expect(200, ADMIN, "GET /v1/users"), "{'users': []}");
}

TEST(a_new_password_ends_the_other_sessions)
{
    expect(201, ADMIN, ADD_USER, "night");
    const char *here = log_in("night", "Secret café 1"), *there = log_in("night", "Secret café 1");
    expect_reply(422, NULL, "POST /v1/password {'old_password': 'wrong', 'password': 'another one'}",
                 {here, JSON});
    expect_reply(422, NULL, "POST /v1/password {'old_password': 'Secret café 1', 'password': 'short'}",
                 {here, JSON});
    expect_reply(200, NULL, "POST /v1/password {'old_password': 'Secret café 1', 'password': 'another one'}",
                 {here, JSON});
    expect_reply(401, NULL, "GET /v1/session", {there});
    assert_has(expect_reply(200, NULL, "GET /v1/session", {here}).json, "{'with_password': true}");
    log_in("night", "another one");
}

TEST(guesses_are_slowed_without_locking_out_a_colleague)
{
    expect(201, ADMIN, ADD_USER, "target");
    expect(201, ADMIN, ADD_USER, "colleague");
    struct request guesses[12];
    struct reply replies[12];
    for (size_t i = 0; i < COUNT(guesses); i++)
        guesses[i] = (struct request){NULL, text_of(LOG_IN, "target", "wrong")};
    send_together(guesses, replies, COUNT(guesses));
    int slowed = 0;
    for (size_t i = 0; i < COUNT(replies); i++)
        slowed += replies[i].status == 429 && strstr(replies[i].headers, "Retry-After: 1");
    assert_int_equal(slowed, 7);
    log_in("colleague", "Secret café 1");
    eventually(try_request(NULL, LOG_IN, "target", "Secret café 1").status == 200);
}

TEST(sign_ins_failures_and_changes_are_audited_but_never_what_was_typed)
{
    json_t *user = expect(201, ADMIN, ADD_USER, "audited");
    expect(401, NULL, LOG_IN, "audited", "Wrong guess");
    eventually(count_at(expect(200, ADMIN, "GET /v1/audit?person=%s", id_of(user)), "audit") == 1);
    log_in("audited", "Secret café 1");
    expect(200, ADMIN, "PATCH /v1/users/%s {'role': 'board'}", id_of(user));
    assert_has(expect(200, ADMIN, "GET /v1/audit?person=CHARGE%%20nurse"),
               "{'audit': [{'action': 'user_updated', 'about': 'Charge nurse', 'about_role': 'board'}, "
               "{'action': 'sign_in', 'actor': 'Charge nurse', 'address': '127.0.0.1'}, "
               "{'action': 'sign_in_failed', 'times': 1}, {'action': 'user_created', 'role': 'admin'}]}");
    assert_contains(shell("intakectl audit --person 'Charge nurse' --format csv").text,
                    ",sign_in_failed,,127.0.0.1,1,");

    expect(401, NULL, LOG_IN, "Typed-in-the-wrong-box", "x");
    eventually(!strcmp(sql("select count(*) from audit where role = 'none'"), "1"));
    assert_lacks(shell("$(tools/postgres-bin)/pg_dump '%s' | tr A-Z a-z", hospital.db).text, "wrong-box");
}

TEST(a_flood_of_failures_takes_ten_rows_an_hour)
{
    daemon_restart_with("");
    for (int row = 1; row <= 10; row++) {
        expect(401, NULL, "POST /v1/login {'token': 'guess'}");
        eventually(!strcmp(sql("select count(*) from audit"), text_of("%d", row)));
    }
    for (int i = 0; i < 50; i++)
        expect(401, NULL, "POST /v1/login {'token': 'guess %d'}", i);
    json_t *user = expect(201, ADMIN, ADD_USER, "flooded");
    expect(401, NULL, LOG_IN, "flooded", "wrong");
    eventually(count_at(expect(200, ADMIN, "GET /v1/audit?person=%s", id_of(user)), "audit") == 1);
    assert_string_equal(sql("select count(*) from audit where role = 'none'"), "10");
}

TEST(a_demoted_user_who_repeats_a_request_gets_no_identity)
{
    json_t *user = expect(201, ADMIN, ADD_USER, "demoted");
    const char *cookie = log_in("demoted", "Secret café 1");
    const char *call = "POST /v1/notifications {'patients': [{'tag': 'A10001', 'name': 'Invented Name'}]}";
    assert_contains(expect_reply(201, NULL, call, {cookie, JSON, "Idempotency-Key: old"}).text, "Invented");
    expect(200, ADMIN, "PATCH /v1/users/%s {'role': 'dispatch'}", id_of(user));
    struct reply again = expect_reply(201, NULL, call, {cookie, JSON, "Idempotency-Key: old"});
    assert_has(again.json, "{'patients': [{'tag': 'A10001'}]}");
    assert_lacks(again.text, "Invented");
}

TEST(another_program_s_odd_cookie_signs_nobody_out)
{
    static const char *const others[] = {"size=5\"",          "a=b,c",    "bare", "a=\"x; y", "=",
                                         "j={\"a\": [1, 2]}", "n=caf\xe9"};
    const char *own = cookie_from(expect_reply(200, NULL, text_of("POST /v1/login {'token': '%s'}", STAFF)));
    for (size_t i = 0; i < COUNT(others); i++)
        expect_reply(200, NULL, "GET /v1/session",
                     {text_of("Cookie: %s; %s; z=%s", others[i], own, others[i])});
    expect_reply(401, NULL, "GET /v1/session", {text_of("Cookie: x%s", own)});
}

TEST(one_browser_can_be_a_field_device_and_a_board)
{
    const char *field = cookie_from(
        expect_reply(200, NULL, text_of("POST /v1/login {'token': '%s'}", FIELD), {"Intaked-Page: field"}));
    const char *general =
        cookie_from(expect_reply(200, NULL, text_of("POST /v1/login {'token': '%s'}", STAFF)));
    const char *both = text_of("Cookie: %s; %s", field, general);
    assert_has(expect_reply(200, NULL, "GET /v1/session", {both, "Intaked-Page: field"}).json,
               "{'role': 'field'}");
    assert_has(expect_reply(200, NULL, "GET /v1/session", {both, "Intaked-Page: board"}).json,
               "{'role': 'staff'}");
    expect_reply(204, NULL, "POST /v1/logout", {both, "Intaked-Page: field"});
    expect_reply(401, NULL, "GET /v1/session", {both, "Intaked-Page: field"});
}

TEST(users_are_managed_at_a_terminal)
{
    assert_contains(shell("echo 'first password' | intakectl user add desk staff Front desk").text,
                    "Front desk");
    assert_contains(shell("echo 'second password' | intakectl user password Desk && intakectl user update "
                          "desk --role admin")
                        .text,
                    "admin");
    log_in("desk", "second password");
    assert_int_equal(shell("intakectl user remove desk").status, 0);
    assert_lacks(shell("intakectl users").text, "desk");
}

TEST(the_state_of_the_system_is_shown_even_without_the_database)
{
    assert_has(expect(200, ADMIN, "GET /v1/system"),
               "{'plan': 'San Luis Obispo County', 'database': {'durable': true}}");
    postgres_stop();
    eventually(try_request(NULL, "GET /readyz").status == 503);
    assert_has(expect(200, ADMIN, "GET /v1/system"), "{'database': null}");
}

TEST(pages_need_no_credential_and_allow_no_inline_script)
{
    static const char *const pages[] = {"/", "/board", "/field", "/admin"};
    for (size_t i = 0; i < COUNT(pages); i++) {
        struct reply page = try_request(NULL, "GET %s", pages[i]);
        assert_contains(page.text, "<script type=\"module\" src=\"/static/");
        assert_contains(page.headers,
                        "Content-Security-Policy: default-src 'self'; script-src 'self' 'wasm-unsafe-eval';");
    }
    struct reply script =
        send_request((struct request){NULL, "GET /static/field.js", {"Accept-Encoding: gzip"}});
    assert_contains(script.headers, "Content-Encoding: gzip");
    const char *tag = strstr(script.headers, "ETag: ") + 6;
    const char *again = text_of("If-None-Match: %.*s", (int)strcspn(tag, "\r"), tag);
    assert_int_equal(send_request((struct request){NULL, "GET /static/field.js", {again}}).status, 304);
    expect(404, NULL, "GET /static/..%%2f..%%2fsql%%2fsession.sql");
}

TEST(revoking_a_lost_tablet_s_token_signs_its_browser_out)
{
    json_t *token = expect(201, ADMIN, "POST /v1/tokens {'name': 'Lost tablet', 'role': 'staff'}");
    const char *headers =
        expect_reply(200, NULL, text_of("POST /v1/login {'token': '%s'}", text_at(token, "token"))).headers;
    const char *value = strstr(headers, "__Host-"),
               *cookie = text_of("Cookie: %.*s", (int)strcspn(value, ";"), value);
    expect_reply(200, NULL, "GET /v1/patients", {cookie});
    expect(204, ADMIN, "DELETE /v1/tokens/%s", id_of(token));
    expect_reply(401, NULL, "GET /v1/patients", {cookie});
}

int main(void)
{
    const struct CMUnitTest stories[] = {
        STORY(a_user_signs_in_by_name_and_is_logged_by_name),
        STORY(a_new_password_ends_the_other_sessions),
        STORY(guesses_are_slowed_without_locking_out_a_colleague),
        STORY(sign_ins_failures_and_changes_are_audited_but_never_what_was_typed),
        STORY(a_flood_of_failures_takes_ten_rows_an_hour),
        STORY(a_demoted_user_who_repeats_a_request_gets_no_identity),
        STORY(another_program_s_odd_cookie_signs_nobody_out),
        STORY(one_browser_can_be_a_field_device_and_a_board),
        STORY(users_are_managed_at_a_terminal),
        STORY(the_state_of_the_system_is_shown_even_without_the_database),
        STORY(pages_need_no_credential_and_allow_no_inline_script),
        STORY(revoking_a_lost_tablet_s_token_signs_its_browser_out),
    };
    return RUN_STORIES(stories);
}
