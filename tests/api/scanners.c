/* Tags that a scanner or a keyboard has bent, by each way in. */
#include "support/region.h"

#define FRENCH "E&àààç\\u0027\\u0022è" /* E10009437 */

TEST(a_bent_scan_finds_the_announced_patient_and_says_how_it_was_read)
{
    json_t *red = inbound("E10009437", "red"), *green = inbound("52080001", "green");
    json_t *answer = expect(201, STAFF, "POST /v1/arrivals {'tag': '" FRENCH "'}");
    assert_one_person(at(answer, "patient"), red);
    assert_has(answer, "{'warnings': [{'code': 'tag_reread', 'pointer': '/tag'}]}");
    assert_contains(text_at(answer, "warnings/0/detail"), "was read as E10009437");
    assert_has(reread(red), "{'tag': 'E10009437', 'unread': {'tag': '" FRENCH "'}}");

    answer = expect(201, STAFF, "POST /v1/arrivals {'tag': '٥٢٠٨٠٠٠١'}");
    assert_one_person(at(answer, "patient"), green);
    assert_has(answer, "{'warnings': []}");
    assert_has(expect(200, STAFF, "GET /v1/patients?tag=%s", escaped("ç'\"è")),
               "{'patients': [{'tag': 'E10009437'}]}");
    assert_has(change(green, "{'tag': 'У20001'}"), "{'tag': 'E20001', 'warnings': [{'code': 'tag_reread'}]}");
    assert_has(change(green, "{'wrong_tag': 'У20001'}"), "{'tag': '52080001'}");
    assert_records(2);
}

TEST(a_tag_that_release_0_1_0_stored_bent_is_still_found_and_dropped)
{
    json_t *old = arrive("{'tag': 'E99999'}");
    sql("update patients set tag = 'E&ÀÀÀÇ', tag_keys = tag_keys_of('{E&ÀÀÀÇ}')");
    inbound("E10009", "red");
    assert_has(expect(200, STAFF, "GET /v1/patients?tag=%s", escaped("E&àààç")),
               "{'patients': [{'tag': 'E10009'}, {'tag': 'E&ÀÀÀÇ'}]}");
    assert_int_equal(
        count_at(expect(200, STAFF, "GET /v1/patients?whole_tag=%s", escaped("E&ÀÀÀÇ")), "patients"), 2);
    assert_has(change(old, "{'wrong_tag': 'E&ÀÀÀÇ'}"), "{'tag_generated': true, 'earlier_tags': []}");
}

TEST(signs_alone_are_digits_only_if_a_scanner_made_them)
{
    assert_has(arrive("{'tag': '\\u0027_-('}"), "{'tag': '4865'}");
    assert_two_people(arrive("{'tag': '---'}"), arrive("{'tag': '---'}"));
}

TEST(a_paper_log_and_the_terminal_read_them_too)
{
    json_t *incident = declare("{'name': 'Bus'}");
    expect_reply(200, ADMIN, text_of("POST /v1/incidents/%s/imports", id_of(incident)),
                 .body = "TAG,COLOR\nE&àààç,red\n٥٢٠٨١,green\n");
    assert_has(all_patients(), "[{'tag': '52081'}, {'tag': 'E10009'}]");
    assert_contains(shell("intakectl arrive 'Eé&àà&'").text, "warning: tag was read as E21001");
    assert_contains(shell("intakectl search ٥٢٠٨١").text, "52081");
}

TEST(another_hospital_is_sent_the_straight_tag)
{
    write_file(text_of("%s/peer.token", hospital.dir), PEER);
    daemon_restart_with(text_of("$a [peer.clinic]\\nurl = https://localhost:%d\\ntoken_file = peer.token",
                                free_port())); /* nobody answers, so the letter waits */
    assert_has(
        send_to(202, "{'hospital': 'clinic', 'patients': [{'tag': '" FRENCH "', 'previous_tag': '٥٢٠٨١'}]}"),
        "{'warnings': [{'code': 'tag_reread', 'pointer': '/patients/0/tag'}]}");
    const char *letter = sql("select o::text from outbox o");
    assert_contains(letter, "E10009437");
    assert_contains(letter, "52081");
    assert_lacks(letter, "٥٢٠٨١");
}

int main(void)
{
    const struct CMUnitTest stories[] = {
        STORY(a_bent_scan_finds_the_announced_patient_and_says_how_it_was_read),
        STORY(a_tag_that_release_0_1_0_stored_bent_is_still_found_and_dropped),
        STORY(signs_alone_are_digits_only_if_a_scanner_made_them),
        STORY(a_paper_log_and_the_terminal_read_them_too),
        STORY(another_hospital_is_sent_the_straight_tag),
    };
    return RUN_STORIES(stories);
}
