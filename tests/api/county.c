/* The county's report at one daemon. French is on the radio, and Twin Cities never answers.
 * tests/faults/county.test.mjs has it among several daemons. */
#include "support/region.h"
#include "support/terminal.h"

#include <signal.h>

#define bus() poll_all("{'incident': 'Bus', 'kind': 'Rollover', 'location': 'Exit 9'}")
#define by_radio(id, red, yellow, green) \
    expect(200, DISPATCH, "PATCH /v1/region/hospitals/%s {'red': %d, 'yellow': %d, 'green': %d}", id, red, \
           yellow, green)

static void sent_to(const char *hospital_id, const char *rest)
{
    send_to(201, "{'hospital': '%s', 'incident': 'Bus', %s}", hospital_id, rest);
}

static const char *sheet_at(const char *path)
{
    return expect_reply(200, DISPATCH, text_of("GET %s", path)).text;
}

TEST(everyone_is_counted_by_destination_color_and_outcome)
{
    json_t *poll = bus();
    offer(1, 2, 3);
    by_radio("french", 22, 1, 4);
    by_radio("french", 2, 1, 4);
    sent_to("example", "'unit': 'M1', 'patients': [{'tag': 'E10001', 'triage': 'red', 'name': 'Ada "
                       "Invented'}], 'counts': {'red': 2}");
    sent_to("french", "'unit': 'M2', 'counts': {'yellow': 2}");
    send_to(201, "{'hospital': 'other:Gym', 'incident': 'Bus', 'unit': 'M3', 'counts': {'green': 1}}");
    send_to(202, "{'hospital': 'twin-cities', 'incident': 'Bus', 'unit': 'M5', 'counts': {'green': 1}}");
    by_radio("french", 0, 0, 0);
    step(arrive("{'tag': 'E10001'}"), "depart {'outcome': 'died', 'to': 'The Invented family'}");
    notify("{'incident': 'Bus', 'unit': 'M4', 'patients': [{'tag': 'E10003', 'triage': 'yellow'}]}");
    arrive("{'incident': 'Bus', 'triage': 'green', 'mode': 'foot', 'name': 'Bo Invented'}");
    arrive("{'incident': 'Routine', 'triage': 'red', 'mode': 'foot'}");
    expect(201, DISPATCH,
           "POST /v1/region/scene {'incident': 'Bus', 'patients': [{'triage': 'black', 'outcome': 'dead'}, "
           "{'triage': 'green', 'outcome': 'refused'}, {'triage': 'green'}]}");

    json_t *report = expect(200, DISPATCH, "GET /v1/region/report?incident=Bus");
    assert_has(report,
               "{'patients': 11, 'sent': 6, 'by_triage': {'red': 2, 'yellow': 3, 'green': 5, 'black': 1}, "
               "'by_origin': {'sent': 6, 'announced': 1, 'unannounced': 1}, 'scene': {'patients': 3}, "
               "'other_destinations': [{'name': 'Gym', 'patients': 1}], 'unreachable': ['twin-cities']}");
    assert_has(at(report, "outcomes"),
               "[{'outcome': 'on_the_way', 'patients': 2}, {'outcome': 'unknown', 'patients': 4}, "
               "{'outcome': 'in_department'}, {'outcome': 'died'}, {'outcome': 'at_scene'}, {'outcome': "
               "'dead'}, {'outcome': 'refused'}]");
    assert_has(line(report, "example"),
               "{'reachable': true, 'sent': 2, 'arrived': 2, 'patients': 4, 'load': {'red': 2}, "
               "'offered': {'red': 1}, 'offered_source': 'staff', 'over': {'red': 1, 'yellow': 0}}");
    assert_has(line(report, "french"), "{'sent': 2, 'arrived': null, 'offered': {'red': 2}, "
                                       "'offered_source': 'radio', 'over': {'yellow': 1}}");
    assert_has(line(report, "twin-cities"), "{'reachable': false, 'known_from': 'log', 'patients': 1}");
    assert_lacks(dumped(report), "Invented");
    assert_lacks(dumped(report), "E1000");
    assert_lacks(dumped(expect(200, PEER, "GET /v1/region/share?incident=Bus")), "Invented");
    assert_has(expect(200, ADMIN, "GET /v1/incidents/%s/review", text_at(poll, "incident")),
               "{'patients': 11, 'level': 'II'}");

    const char *sheet = sheet_at("/v1/region/report?incident=Bus&format=csv");
    assert_contains(sheet, "Level: II\r\n");
    assert_contains(sheet, "Note: Twin Cities could not be asked");
    assert_contains(sheet, "Whole county,All patients,2,3,5,0,1,0,11\r\n");
    assert_contains(sheet, "Example Hospital,Offered: answered by its staff,1,2,3,,,,6\r\n");
    assert_contains(sheet, "French (transport log only),All patients,0,2,0,0,0,0,2\r\n");
    assert_runs(0, "Twin Cities (LOG ONLY)", "intakectl region report bus");
    assert_runs(0, "<h1>County situation report</h1>", "intakectl region report bus --format html");
    assert_runs(0, "NOTE: Twin Cities could not be asked", "intakectl region checklist bus");
    expect(404, DISPATCH, "GET /v1/region/report?incident=Train");
    expect(422, DISPATCH, "GET /v1/region/report");
}

TEST(a_polls_results_are_a_spreadsheet_that_a_later_poll_leaves_alone)
{
    json_t *first = bus();
    offer(1, 2, 3);
    by_radio("french", 2, 1, 4);
    sent_to("french", "'counts': {'yellow': 2}");
    bus();
    by_radio("french", 9, 9, 9);
    const char *sheet = sheet_at(text_of("/v1/region/polls/%s?format=csv", id_of(first)));
    assert_contains(sheet, ",Answered by its staff,1,2,3,0,0,0,\r\n");
    assert_contains(sheet, ",Given by radio,2,1,4,0,2,0,\r\n");
    assert_contains(sheet, ",Could not be asked\r\nTotal,,,,6,7,19,0,2,0,\r\n");
    assert_runs(0, ",Given by radio,9,9,9,0,2,0,", "intakectl region answers --format csv");
}

TEST(a_review_ends_in_findings_with_an_owner_and_a_due_date)
{
    json_t *patient = arrive("{'incident': 'Bus', 'name': 'Zelda Invented'}");
    static const char *const wrong[][2] = {{"'due': '2030-01-15'", "owner is required"},
                                           {"'owner': ' ', 'due': '2030-01-15'", "owner"},
                                           {"'owner': 'EMS'", "due is required"},
                                           {"'owner': 'EMS', 'due': '2030-02-30'", "due must be a date"}};
    for (size_t i = 0; i < COUNT(wrong); i++)
        assert_contains(
            text_at(expect(422, DISPATCH, "POST /v1/region/findings {'incident': 'Bus', 'text': 'x', %s}",
                           wrong[i][0]),
                    "detail"),
            wrong[i][1]);
    json_t *late = expect(201, DISPATCH,
                          "POST /v1/region/findings {'incident': 'Bus', 'text': 'Zelda waited outside', "
                          "'owner': 'ED manager', 'due': '2020-01-15'}");
    assert_has(late, "{'status': 'open', 'overdue': true}");
    expect(422, DISPATCH, "PATCH /v1/region/findings/%s {'owner': null}", id_of(late));
    assert_runs(0, "2099-01-15",
                "intakectl region finding add bus No staging area --owner 'Fire chief' --due 2099-01-15");
    assert_runs(0, "OVERDUE", "intakectl region findings");
    assert_runs(0, "done", "intakectl region finding change %.8s --status done", id_of(late));
    assert_has(expect(200, DISPATCH, "GET /v1/region/findings?status=open"),
               "{'findings': [{'text': 'No staging area', 'overdue': false}]}");

    expect(200, ADMIN, "POST /v1/erasures {'patient': '%s'}", id_of(patient));
    assert_string_equal(sql("select count(*) from answers where body::text like '%%Zelda%%'"), "0");
    assert_lacks(dumped(expect(200, BOARD, "GET /v1/events?limit=1000")), "Zelda");
    expect(200, DISPATCH, "POST /v1/incidents/%s/merge {'into': '%s'}", text_at(late, "incident"),
           id_of(declare("{'name': 'Highway'}")));
    assert_has(expect(200, DISPATCH, "PATCH /v1/region/review?incident=Highway {'commander': 'Chief'}"),
               "{'commander': 'Chief', 'findings': [{'text': '[erased] waited outside', 'status': 'done', "
               "'overdue': false, 'incident_name': 'Highway'}, {'owner': 'Fire chief'}]}");

    let_pass(30 * DAY);
    expect(200, DISPATCH, "PATCH /v1/region/findings/%s {'status': 'open'}", id_of(late));
    assert_has(expect(200, DISPATCH, "GET /v1/incidents?current=true"), "{'incidents': []}");
}

TEST(the_transport_log_has_its_header_lines_and_still_imports)
{
    const char *id = text_at(bus(), "incident");
    sent_to("example", "'unit': 'M1', 'patients': [{'tag': 'E10001', 'triage': 'red'}]");
    expect(200, DISPATCH,
           "PATCH /v1/region/log-header?incident=Bus {'field_form_number': '3/7/2020', 'md_micn': 'Tag, "
           "Color, Time'}");
    assert_runs(0, "3/7/2020", "intakectl region header bus --paramedic-emt '=Medic 1'");
    const char *lines = "Field form number: 3/7/2020\r\n\"MD/MICN: Tag, Color, Time\"\r\nParamedic/EMT: "
                        "=Medic 1\r\n\r\nNO.,METTAG #,";
    assert_contains(sheet_at("/v1/region/transports?incident=Bus&format=csv"),
                    text_of("Nature: Rollover\r\nLocation: Exit 9\r\nBase: Example Hospital\r\n%s", lines));
    assert_contains(expect_reply(200, ADMIN, text_of("GET /v1/incidents/%s/forms/transport-log", id)).text,
                    lines);
    assert_contains(expect_reply(200, STAFF, "GET /v1/forms/transport-log").text,
                    "Field form number: \r\nMD/MICN: \r\nParamedic/EMT: \r\n");
    assert_has(expect(200, DISPATCH, "PATCH /v1/region/log-header?incident=Bus {'field_form_number': null}"),
               "{'field_form_number': null, 'paramedic_emt': '=Medic 1'}");
    expect(200, DISPATCH, "PATCH /v1/region/log-header?incident=Bus {'base': 'Tag; Color; Time'}");
    static const char *const files[] = {"log.csv", "log.xlsx"};
    for (size_t i = 0; i < COUNT(files); i++)
        assert_runs(
            0, "0 new, 1 already known",
            "cd %s && intakectl region log --incident bus --output %s && intakectl import bus %s --dry-run",
            hospital.dir, files[i], files[i]);
}

int main(void)
{
    const struct CMUnitTest stories[] = {
        STORY(everyone_is_counted_by_destination_color_and_outcome),
        STORY(a_polls_results_are_a_spreadsheet_that_a_later_poll_leaves_alone),
        STORY(a_review_ends_in_findings_with_an_owner_and_a_due_date),
        STORY(the_transport_log_has_its_header_lines_and_still_imports),
    };
    hospital_open();
    write_file(text_of("%s/unused.token", hospital.dir), "itk_unused");
    write_file(
        hospital.config,
        text_of(
            "%s[peer.french]\n[peer.twin-cities]\nurl = https://127.0.0.1:%d\ntoken_file = unused.token\n",
            file_text(hospital.config), free_port()));
    daemon_stop(SIGTERM);
    daemon_start();
    return hospital_close(cmocka_run_group_tests(stories, NULL, NULL));
}
