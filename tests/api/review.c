/* The report, the checklist, history, forms and imports. */
#include "support/client.h"
#include "support/terminal.h"

#include <signal.h>

#define import(status, incident, query, text) \
    at(expect_reply(status, ADMIN, \
                    text_of("POST /v1/incidents/%s/imports?date=2026-03-07%s", id_of(incident), query), \
                    .body = (text)) \
           .json, \
       "")

static const char *file_at(const char *path)
{
    return expect_reply(200, ADMIN, text_of("GET %s", path)).text;
}

static void call_in(const char *tag, const char *colour, const char *unit, const char *time, int eta)
{
    notify("{'unit': '%s', 'at': '2026-03-07T%s', 'eta_minutes': %d, 'patients': [{'tag': '%s', 'triage': "
           "'%s'}]}",
           unit, time, eta, tag, colour);
}

static json_t *at_the_door(const char *tag, const char *colour, const char *time)
{
    return arrive("{'tag': '%s', 'triage': '%s', 'at': '2026-03-07T%s', 'age': '%d'}", tag, colour, time,
                  tag[0] == 'A' ? 8 : 40);
}

static json_t *record_of(const char *tag)
{
    return at(expect(200, STAFF, "GET /v1/patients?tag=%s", tag), "patients/0");
}

static json_t *small_incident(void)
{
    json_t *bus = declare("{'name': 'Bus', 'at': '2026-03-07T13:55'}");
    call_in("A0001", "red", "Medic 1", "14:00", 10);
    call_in("A0001", "red", "Medic 1", "14:05", 3); /* the last ETA is 14:08 */
    call_in("B0002", "red", "Medic 1", "14:00", 10);
    call_in("C0003", "yellow", "Medic 2", "14:05", 15);
    call_in("D0004", "green", "Medic 2", "14:10", 30);
    static const char *const never[] = {"E0005", "F0006", "G0007", "H0008"};
    for (size_t i = 0; i < COUNT(never); i++)
        call_in(never[i], "yellow", "Medic 3", "14:20", 5);
    step(record_of("E0005"), "divert {'to': 'Marian', 'ordered_by': 'Dispatch'}");
    step(record_of("G0007"), "cancel");
    step(record_of("H0008"), "merge {'into': '%s'}", id_of(record_of("F0006")));

    json_t *a = at_the_door("A0001", "red", "14:10"), *b = at_the_door("B0002", "yellow", "14:12");
    json_t *c = at_the_door("C0003", "red", "14:25");
    at_the_door("D0004", "unknown", "14:50");
    at_the_door("W0009", "red", "15:10");
    call_in("W0009", "unknown", "Medic 4", "15:20", 0);
    change(record_of("W0009"), "{'eta': null}");
    change(a, "{'handed_over': true, 'at': '2026-03-07T14:14', 'name': '=Zoë <b>', 'location': 'Trauma 1'}");
    change(b, "{'handed_over': true, 'triage': 'red', 'at': '2026-03-07T14:22'}");
    step(a, "depart {'outcome': 'died', 'at': '2026-03-07T15:00'}");
    step(c, "depart {'outcome': 'admitted', 'to': 'ICU', 'at': '2026-03-08T00:30'}");
    return bus;
}

TEST(every_figure_of_a_small_incident_matches_the_one_worked_by_hand)
{
    /* Notice 10, 12, 20, 40. Past the ETA 2, 2, 5, 10. Offload 4, 10. 14:25 is just outside 14:10's 15
     * minutes, and 15:10 just outside its hour. */
    assert_has(
        report_of(small_incident()),
        "{'patients': 7, 'arrived': 5, 'unannounced': 1, 'diverted': 1, 'never_arrived': 1,"
        "'by_triage': {'red': 4, 'yellow': 0, 'green': 1}, 'first_arrival_at': '2026-03-07T22:10:00.000Z',"
        "'last_arrival_at': '2026-03-07T23:10:00.000Z', 'peak_15_min': 2, 'peak_60_min': 4,"
        "'notice_minutes': {'median': 16, 'p90': 34, 'of': 4}, 'eta_error_minutes': {'median': 3.5, 'p90': "
        "8.5},"
        "'offload_minutes': {'median': 7, 'p90': 9.4}, 'over_triage': {'count': 1, 'of': 2},"
        "'under_triage': {'count': 1, 'of': 2}, 'critical_mortality': {'count': 1, 'of': 3},"
        "'outcomes': {'died': 1, 'admitted': 1, 'left': 0}, 'still_expected': [{'tag': 'F0006'}],"
        "'by_unit': [{'unit': 'Medic 1', 'arrived': 2, 'notice_minutes': {'median': 11}}, "
        "{'offload_minutes': null},"
        "{'patients': 2, 'diverted': 1, 'never_arrived': 1}, {'notice_minutes': null}],"
        "'arrivals_over_time': {'step_minutes': 1, 'steps': [{'red': 1}, {}, {}, {'green': 1}, {}]}}");
}

TEST(a_measure_with_no_data_is_null)
{
    assert_has(report_of(declare("{'name': 'Bus'}")),
               "{'arrived': 0, 'first_arrival_at': null, 'peak_15_min': null, 'notice_minutes': null,"
               "'eta_error_minutes': null, 'offload_minutes': null, 'over_triage': null, 'under_triage': "
               "null, 'critical_mortality': null}");
}

TEST(durations_are_true_across_a_change_of_daylight_saving_time)
{
    json_t *bus = declare("{'name': 'Bus'}");
    import(200, bus, "", "Tag,Time,Arrived\nA0001,2350,2355\nA0002,0155,0305\n");
    assert_has(report_of(bus),
               "{'notice_minutes': {'median': 7.5}, 'last_arrival_at': '2026-03-08T10:05:00.000Z'}");
}

TEST(polls_and_capacity_are_reported_as_they_were)
{
    json_t *poll = expect(201, DISPATCH, "POST /v1/polls {'incident': 'Bus'}"),
           *bus = json_of("{'id': '%s'}", text_at(poll, "incident"));
    let_pass(2 * MINUTE);
    offer(1, 5, 5);
    json_t *patient = notify("{'counts': {'red': 2}}");
    let_pass(10 * MINUTE);
    step(patient, "cancel");
    let_pass(5 * MINUTE);
    json_t *report = report_of(bus);
    assert_in_range((int)json_number_value(at(report, "polls/0/seconds_to_answer")), 120, 150);
    assert_in_range((int)json_number_value(at(report, "minutes_over_capacity/red")), 10, 10);
    assert_has(report, "{'minutes_over_capacity': {'yellow': 0}}");
    assert_contains(dumped(at(report, "timeline")), "Poll answered: 1 red, 5 yellow, 5 green");

    assert_has(expect(200, ADMIN, "GET /v1/history/moment?at=%s", ago(8)),
               "{'capacity': {'red': {'over': 1}}}");
    assert_has(expect(200, ADMIN, "GET /v1/history/moment?at=%s", ago(16)),
               "{'capacity': {'source': 'preset'}, 'polls': [{'state': 'waiting'}]}");
    assert_has(expect(200, ADMIN, "GET /v1/history/moment?at=%s", ago(0)),
               "{'polls': [{'state': 'confirmed', 'answer': {'red': 1}}]}");
    assert_has(expect(200, ADMIN, "GET /v1/history/moment?at=%s", ago(999)),
               "{'capacity': null, 'polls': []}");
}

TEST(totals_follow_any_search)
{
    small_incident();
    arrive("{'incident': 'Fire', 'at': '2026-03-08T00:10'}");
    assert_has(expect(200, ADMIN, "GET /v1/history/totals?by=day"),
               "{'totals': [{'name': '2026-03-08', 'patients': 1}, {'patients': 7, 'arrived': 5}]}");
    assert_has(expect(200, ADMIN, "GET /v1/history/totals?by=incident&triage=red"),
               "{'totals': [{'name': 'Bus', 'by_triage': {'red': 4, 'green': 0}}]}");
    assert_contains(shell("intakectl totals unit --incident bus").text, "Medic 3  2         0");
}

TEST(the_checklist_is_prefilled_and_a_person_has_the_last_word)
{
    json_t *poll = expect(201, DISPATCH, "POST /v1/polls {'incident': 'Bus', 'location': 'Exit 9'}");
    const char *path = text_of("/v1/incidents/%s", text_at(poll, "incident"));
    notify("{'unit': 'Medic 1', 'patients': [{'tag': 'A10001', 'triage': 'red'}]}");
    expect(200, FIELD,
           "PATCH %s/positions/incident-commander {'holder': 'Chief', 'checklist': {'resources': true}}",
           path);
    json_t *ended = expect(200, STAFF, "PATCH %s {'status': 'all_clear'}", path),
           *review = expect(200, ADMIN, "GET %s/review", path);
    assert_int_equal(time_at(review, "due_at") - time_at(ended, "all_clear_at"), DAY);
    assert_has(review, "{'commander': 'Chief', 'location': 'Exit 9', 'patients': 1, 'questions': [{'answer': "
                       "true, 'source': 'log'},"
                       "{'answer': null}, {'answer': true}, {}, {'id': 'everyone-tagged', 'answer': true}, "
                       "{}, {}, {'applies': false}]}");
    review =
        expect(200, ADMIN, "PATCH %s/review {'answers': {'declared': false}, 'deviations': 'Secret'}", path);
    assert_has(at(review, "questions/0"), "{'answer': false, 'source': 'person'}");
    assert_lacks(text_of("%s%s", dumped(expect(200, BOARD, "GET %s", path)),
                         dumped(expect(200, BOARD, "GET /v1/events?incident=bus"))),
                 "Secret");
    assert_contains(shell("intakectl checklist bus --answer declared=").text,
                    "declared           yes, by the log");
}

TEST(forms_hold_what_happened_and_users_text_stays_text)
{
    const char *forms = text_of("/v1/incidents/%s/forms", id_of(small_incident()));
    const char *tracking = file_at(text_of("%s/hics254", forms));
    assert_contains(tracking, "A0001,,'=Zoë <b>,,,8,Immediate,14:10,Trauma 1 14:14,Died,15:00\r\n");
    assert_contains(tracking, "Admitted,2026-03-08 00:30\r\n");
    assert_has(expect(200, ADMIN, "GET /v1/audit?limit=1"), "{'audit': [{'action': 'form'}]}");
    assert_contains(file_at(text_of("%s/hics254?format=html", forms)), "=Zoë &#60;b&#62;");
    const char *casualties = file_at(text_of("%s/hics259", forms));
    assert_contains(casualties, "Patients seen,4,1,0,5\r\nWaiting to be seen,1,0,0,1\r\nStill in the "
                                "department,3,0,0,3\r\nAdmitted,1,0,0,1\r\nAdmitted: critical care,1,");
    assert_contains(casualties, "Expired,0,1,0,1");
    assert_contains(file_at(text_of("%s/transport-log", forms)), "5,E0005,,Yellow,,Marian,Medic 3,14:20\r\n");
    assert_contains(file_at(text_of("%s/ics214", forms)), "13:55,Incident declared: Bus,Trial dispatch\r\n");
    assert_contains(file_at(text_of("%s/ics214", forms)), "14:10,\"Arrived: tag A0001");

    expect(200, FIELD, "PATCH %.50s/positions/staging-manager {'holder': 'trial field'}", forms);
    expect(201, FIELD, "POST %.50s/notes {'text': 'Lot is full'}", forms);
    const char *own = file_at(text_of("%s/ics214?position=staging-manager", forms));
    assert_contains(own, "Note: Lot is full");
    assert_lacks(own, "A0001");
    assert_contains(expect_reply(200, STAFF, "GET /v1/forms/transport-log").text, "\r\n25,,,,,,,\r\n");
    assert_contains(file_at("/v1/forms/hics259"), "Expired,,,,");
    expect(404, ADMIN, "GET %s/hics999", forms);
}

TEST(a_blank_form_has_ruled_lines_and_room_to_write)
{
    assert_contains(file_at("/v1/forms/ics214?format=html"),
                    "<col style=\"width: 9%\"><col style=\"width: 72%\">");
    const char *book = text_of("%s/blank.xlsx", hospital.dir);
    const char *parts = shell("intakectl form ics214 --output %s && /usr/bin/python3 -m zipfile -e %s %s.d "
                              "&& cat %s.d/xl/workbook.xml %s.d/xl/worksheets/*",
                              book, book, book, book, book)
                            .text;
    assert_contains(parts, "intaked!$10:$10");
    assert_contains(parts, "<col min=\"2\" max=\"2\" width=\"91\"");
    assert_contains(parts, "<c r=\"C35\" s=\"4\"/>");
    assert_contains(parts, "<row r=\"35\" ht=\"18\"");
}

#define CLEAN \
    "NO.,METTAG #,AGE,PRIORITY/COLOR,CHIEF COMPLAINT,DESTINATION,AMBULANCE,TIME\n" \
    "1,K5500123,52,Red,Crush injury,Example Hospital,Medic 8,14:02\n2,0456,6 mo,Yellow,\"Burns, " \
    "legs\",Example Hospital,Medic 8,14:02\n" \
    "3,K5500777,20,Red,Head,French,Medic 9,14:06\n4,,,Green,,Example Hospital,Medic " \
    "10,14:15\n5,,,Green,,Example Hospital,Medic 10,14:15\n"
#define AS_SAVED \
    "TRANSPORT LOG;;;;;;;\r\nPlace: Pe\361a;;Date: 3/7/2026;;;;;\r\n;;;;;;;\r\nNo.;Tag;Age;Priority / " \
    "Color;Chief complaint;Destination;Ambulance;Time\r\n" \
    "1.;k 550-0123;52;IMMEDIATE;Crush injury;example hospital;Medic 8;1402\r\n2.;456;6 mo;Y;Burns, " \
    "legs;Example Hospital ;Medic 8;2:02 PM\r\n" \
    "3.;K5500777;20;R;Head;French;Medic 9;1406\r\n4.;;;minor;;Example Hospital;Medic " \
    "10;14.15\r\n5.;;;G;;Example Hospital;Medic 10;14:15:00\r\n6.;;;;;;;\r\n"

TEST(a_log_gives_the_same_patients_however_it_was_saved_and_only_once)
{
    const char *const logs[] = {CLEAN, AS_SAVED};
    for (int first = 0; first <= 1; first++) {
        hospital_reset(NULL);
        json_t *bus = declare("{'name': 'Bus'}");
        assert_has(import(200, bus, "&dry_run=true", logs[first]), "{'created': 4}");
        assert_records(0);
        assert_has(import(200, bus, "", logs[first]),
                   "{'created': 4, 'matched': 0, 'skipped': [{'row': %d}], 'patients': [{'tag': 'K5500123', "
                   "'triage': 'red', 'unit': 'Medic 8',"
                   "'notified_at': '2026-03-07T22:02:00.000Z'}, {'tag': '0456', 'age_years': 0.5, "
                   "'complaint': 'Burns, legs'},"
                   "{'tag': null, 'possible_duplicates': []}, {'notified_at': '2026-03-07T22:15:00.000Z'}]}",
                   first ? 7 : 4);
        for (int again = 0; again <= 1; again++)
            assert_has(import(200, bus, "", logs[again]), "{'created': 0, 'matched': 4}");
        assert_records(4);
    }
}

TEST(an_import_is_all_or_nothing_and_has_its_limits)
{
    json_t *bus = declare("{'name': 'Bus'}");
    assert_has(import(422, bus, "", CLEAN "6,K1,,Red,,,,soon\n"), "{'errors': [{'row': 7, 'column': 'H'}]}");
    import(422, bus, "", "");
    import(413, bus, "", text_of("Color,Time\n%s", repeated("red,1402\n", 5001)));
    import(413, bus, "", repeated("12345678", 512 * 1024 + 1));
    assert_records(0);
    assert_has(
        import(200, bus, "",
               text_of("Tag,Color,Time\nK1,purple,1402\n%s", repeated(text_of(",,%200s\n", ""), 6000))),
        "{'warnings': [{'row': 2, 'column': 'B'}], 'patients': [{'unread': {'field_triage': 'purple'}}]}");
}

TEST(paper_takes_no_place_unless_the_patient_is_also_known_live)
{
    offer(5, 5, 5);
    json_t *bus = declare("{'name': 'Bus'}");
    notify("{'patients': [{'tag': 'A10001', 'triage': 'red'}]}");
    assert_has(
        import(200, bus, "", text_of("Tag,Color,Time\nA10001,red,%s\nA10002,red,%s\n", ago(5), ago(5))),
        "{'created': 1, 'matched': 1}");
    assert_has(capacity(), "{'red': {'available': 4, 'inbound': 1}}");
    assert_has(arrive("{'tag': 'A10002'}"), "{'imported': false}");
    assert_left(3, 5, 5);
}

TEST(our_own_exports_import_again)
{
    json_t *bus = small_incident();
    notify("{'unit': 'Medic 5', 'at': '2026-03-07T14:30:20', 'counts': {'green': 2}}");
    json_t *before = report_of(bus);
    assert_int_equal(shell("cd %s && intakectl export --output all.xlsx && intakectl export >all.csv && "
                           "intakectl form transport-log bus "
                           "--output log.xlsx && intakectl form hics254 bus --output 254.csv",
                           hospital.dir)
                         .status,
                     0);
    static const char *const files[] = {"all.xlsx", "all.csv", "log.xlsx", "254.csv"};
    for (size_t i = 0; i < COUNT(files); i++)
        assert_contains(shell("intakectl import bus %s/%s --dry-run", hospital.dir, files[i]).text,
                        "\n0 new, ");

    hospital_reset(NULL);
    json_t *copy = declare("{'name': 'Bus'}");
    assert_contains(shell("intakectl import bus %s/all.xlsx", hospital.dir).text, "8 new, 0 already");
    static const char *const figures[] = {"arrived",        "unannounced",       "never_arrived", "by_triage",
                                          "notice_minutes", "eta_error_minutes", "outcomes"};
    for (size_t i = 0; i < COUNT(figures); i++)
        assert_same(at(report_of(copy), figures[i]), at(before, figures[i]));
    assert_has(record_of("A0001"), "{'name': '=Zoë <b>'}");
}

TEST(an_export_has_every_page_and_is_for_admin)
{
    notify("{'additional': true, 'counts': {'green': 1}}");
    sql("insert into patients select (jsonb_populate_record(p, jsonb_build_object('id', gen_random_uuid(), "
        "'created_seq', 1000000 + n,"
        "'place', null, 'took_seq', null))).* from patients p, generate_series(1, 2200) as n");
    assert_string_equal(shell("intakectl export | cut -d, -f27 | sort -u | wc -l").text, "2202\n");
    expect(403, STAFF, "GET /v1/patients?format=csv");
    expect(422, ADMIN, "GET /v1/patients?format=csv&incident=00000000-0000-4000-8000-000000000000");
}

TEST(verify_names_the_first_bad_row_and_holds_the_log_to_a_filed_report)
{
    json_t *log = at(report_of(small_incident()), "log");
    int head = number_at(log, "seq");
    const char *check = text_of("intakectl verify %d:%s", head, text_at(log, "hash"));
    assert_contains(shell("%s", check).text, "agree with the report");
    assert_contains(shell("intakectl report bus --json >%s/r.json; intakectl verify %s/r.json", hospital.dir,
                          hospital.dir)
                        .text,
                    "agree");
    sql("create table public.saved as select * from events where seq >= %d", head - 3);
    const char *const tamperings[][2] = {
        {text_of("update events set actor = 'x' where seq = %d", head - 3),
         text_of("event %d is the first bad row", head - 3)},
        {text_of("delete from events where seq = %d", head - 2), text_of("event %d is missing", head - 2)},
        {text_of("update events set actor = 'x' where seq = %d; update events e set hash = "
                 "event_hash((select hash from events where seq = e.seq - 1), e) where seq = %d",
                 head, head),
         "was rewritten"},
    };
    for (size_t i = 0; i < COUNT(tamperings); i++) {
        sql("%s", tamperings[i][0]);
        struct output output = shell("%s", check);
        sql("delete from events where seq >= %d; insert into events select * from saved", head - 3);
        assert_int_equal(output.status, 1);
        assert_contains(output.text, tamperings[i][1]);
    }

    /* A daemon that remembered the last event would log its loss in its place. */
    daemon_stop(SIGTERM);
    sql("drop table saved; delete from events where seq >= %d", head);
    shell("rm %s/spool/example/state", hospital.dir);
    daemon_start();
    assert_contains(shell("%s", check).text, "the log ends before the report's head");
}

TEST(a_count_makes_a_patient_on_paper_take_a_place)
{
    offer(5, 5, 5);
    import(200, declare("{'name': 'Bus'}"), "",
           text_of("Tag,Color,Unit,Time\nA10001,red,Medic 1,%s\n", ago(5)));
    notify("{'unit': 'Medic 1', 'counts': {'red': 1}}");
    assert_records(1);
    assert_left(4, 5, 5);
}

TEST(two_rows_of_one_log_are_two_people)
{
    const char *log =
        text_of("Tag,Color,Unit,Time,Arrived\n,red,Medic 1,%s,\n,red,Medic 1,,%s\n", ago(20), ago(5));
    assert_has(import(200, declare("{'name': 'Bus'}"), "", log), "{'created': 2}");
}

TEST(a_report_tells_those_still_on_the_way_from_those_who_never_came)
{
    json_t *incident = declare("{'name': 'Bus'}");
    notify("{'incident': 'Bus', 'at': '%s', 'patients': [{'tag': 'A10001'}]}", ago(13 * 60));
    notify("{'incident': 'Bus', 'patients': [{'tag': 'A10002'}]}");
    const char *said = assert_runs(0, "Still on the way", "intakectl report Bus");
    assert_contains(strstr(said, "\nStill on the way\n"), "A10002");
    assert_lacks(strstr(said, "\nAnnounced, but never came\n"), "A10002");
    assert_has(report_of(incident), "{'on_the_way': 1, 'never_arrived': 2, "
                                    "'still_expected': [{'on_the_way': false}, {'on_the_way': true}]}");
    expect(200, ADMIN, "PATCH /v1/incidents/%s {'status': 'closed'}", id_of(incident));
    assert_has(report_of(incident), "{'on_the_way': 0}");
}

TEST(a_poll_that_was_entered_afterwards_has_one_time_in_the_report)
{
    json_t *incident = declare("{'name': 'Bus', 'at': '%s'}", ago(90));
    expect(201, DISPATCH, "POST /v1/polls {'incident': 'Bus', 'at': '%s'}", ago(80));
    json_t *report = report_of(incident), *line;
    size_t i, found = 0;
    json_array_foreach (at(report, "timeline"), i, line) {
        if (!json_text_is(line, "text", "Poll opened"))
            continue;
        assert_string_equal(text_at(line, "at"), text_at(report, "polls/0/opened_at"));
        found++;
    }
    assert_int_equal(found, 1);
}

int main(void)
{
    const struct CMUnitTest stories[] = {
        STORY(every_figure_of_a_small_incident_matches_the_one_worked_by_hand),
        STORY(a_measure_with_no_data_is_null),
        STORY(durations_are_true_across_a_change_of_daylight_saving_time),
        STORY(polls_and_capacity_are_reported_as_they_were),
        STORY(totals_follow_any_search),
        STORY(the_checklist_is_prefilled_and_a_person_has_the_last_word),
        STORY(forms_hold_what_happened_and_users_text_stays_text),
        STORY(a_blank_form_has_ruled_lines_and_room_to_write),
        STORY(a_log_gives_the_same_patients_however_it_was_saved_and_only_once),
        STORY(an_import_is_all_or_nothing_and_has_its_limits),
        STORY(paper_takes_no_place_unless_the_patient_is_also_known_live),
        STORY(our_own_exports_import_again),
        STORY(an_export_has_every_page_and_is_for_admin),
        STORY(verify_names_the_first_bad_row_and_holds_the_log_to_a_filed_report),
        STORY(a_count_makes_a_patient_on_paper_take_a_place),
        STORY(two_rows_of_one_log_are_two_people),
        STORY(a_report_tells_those_still_on_the_way_from_those_who_never_came),
        STORY(a_poll_that_was_entered_afterwards_has_one_time_in_the_report),
    };
    return RUN_STORIES(stories);
}
