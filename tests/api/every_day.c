/* Alerts, diversions that end, whether a board is watched, and rooms. */
#include "support/wire.h"

#define tell(...) notify("{'unit': 'Medic 4', 'patients': [{'tag': 'A10001', %s}]}", text_of(__VA_ARGS__))
#define tell_at(time, ...) \
    notify("{'at': '%s', 'unit': 'Medic 4', 'patients': [{'tag': 'A10001', %s}]}", time, text_of(__VA_ARGS__))
#define set_status(...) expect(200, STAFF, "PATCH /v1/capacity " __VA_ARGS__)
#define set_rooms(status, ...) \
    expect(status, ADMIN, "PUT /v1/locations {'locations': %s}", text_of(__VA_ARGS__))

TEST(alerts_are_read_as_crews_write_them)
{
    static const char *const cases[][2] = {
        {"['Code Stroke', 'CVA', 'STEMI alert']", "['stroke', 'stemi']"},
        {"'Trauma activation, septic'", "['trauma', 'sepsis']"},
        {"'heart attack'", "['stemi']"},
        {"['ST-elevation MI']", "['stemi']"},
    };
    for (size_t i = 0; i < COUNT(cases); i++)
        assert_has(notify("{'additional': true, 'patients': [{'alerts': %s}]}", cases[i][0]),
                   "{'alerts': %s}", cases[i][1]);
    json_t *answer = notify_as(STAFF,
                               "{'patients': [{'alerts': ['NSTEMI', 'no stroke', 'sepsis', 'alert'], "
                               "'onset_at': '%s'}]}",
                               ago(-600));
    assert_has(
        at(answer, "patients/0"),
        "{'alerts': ['sepsis'], 'onset_at': null, 'unread': {'alerts': ['NSTEMI', 'no stroke', 'alert']}}");
    assert_has(at(answer, "warnings/0"), "{'code': 'unread', 'pointer': '/patients/0/alerts/0'}");
    assert_contains(text_at(answer, "warnings/3/detail"), "must not be in the future");
    expect(422, STAFF, "PATCH /v1/patients/%s {'alerts': ['burn']}", text_at(answer, "patients/0/id"));
}

TEST(no_report_loses_an_alert_and_a_new_one_sounds)
{
    const char *onset = ago(40);
    json_t *patient = tell("'triage': 'yellow', 'alerts': ['stroke'], 'onset_at': '%s'", onset);
    change(patient, "{'acknowledged': true}");
    tell("'gcs': 13");
    tell("'alerts': []");
    assert_true(json_is_string(at(tell("'alerts': ['stroke']"), "acknowledged_at")));
    assert_has(tell_at(ago(5), "'alerts': ['trauma']"),
               "{'alerts': ['stroke', 'trauma'], 'onset_at': '%s', 'acknowledged_at': null}", onset);
    assert_has(arrive("{'tag': 'A10001', 'alerts': 'sepsis'}"), "{'alerts': ['stroke', 'trauma', 'sepsis']}");
    json_t *story = expect(200, BOARD, "GET /v1/patients/%s/events", id_of(patient));
    assert_contains(text_at(story, "events/0/summary"), "Announced: stroke alert, onset ");
    assert_has(at(story, text_of("events/%d/data", count_at(story, "events") - 1)),
               "{'alerts': ['stroke', 'trauma', 'sepsis'], 'new_alerts': ['sepsis']}");
}

TEST(staff_take_an_alert_off_and_only_later_word_brings_it_back)
{
    json_t *patient = tell_at(ago(10), "'alerts': ['stroke', 'trauma']");
    assert_has(change(patient, "{'alerts': ['trauma']}"), "{'alerts': ['trauma']}");
    assert_has(tell_at(ago(8), "'alerts': ['stroke', 'sepsis']"), "{'alerts': ['trauma', 'sepsis']}");
    assert_has(tell("'alerts': ['stroke']"), "{'alerts': ['trauma', 'sepsis', 'stroke']}");
    /* Typed five minutes ago, and so knowing nothing of the stroke alert. */
    assert_has(change(patient, "{'alerts': ['stemi'], 'at': '%s'}", ago(5)),
               "{'alerts': ['trauma', 'stroke', 'stemi']}");
    assert_has(change(patient, "{'alerts': null}"), "{'alerts': []}");
}

TEST(a_merge_keeps_all_alerts_and_the_earliest_onset_and_an_undo_parts_them)
{
    const char *early = ago(90);
    json_t *one = arrive("{'alerts': ['stroke'], 'onset_at': '%s'}", early);
    json_t *other = arrive("{'alerts': ['trauma'], 'onset_at': '%s'}", ago(20));
    assert_has(step(one, "merge {'into': '%s'}", id_of(other)),
               "{'alerts': ['trauma', 'stroke'], 'onset_at': '%s'}", early);
    step(one, "undo {}");
    assert_has(reread(other), "{'alerts': ['trauma']}");
    step(one, "merge {'into': '%s'}", id_of(other));
    change(other, "{'alerts': ['trauma', 'stroke', 'sepsis']}");
    step(one, "undo {}");
    assert_has(reread(one), "{'alerts': ['stroke', 'sepsis']}");
}

TEST(alerts_are_searched_counted_and_exported)
{
    json_t *stroke = tell("'alerts': ['stroke', 'sepsis'], 'onset_at': '2026-03-08T09:41:00-07:00'");
    arrive("{'alerts': ['stemi']}");
    arrive("{}");
    assert_has(expect(200, BOARD, "GET /v1/patients?alerts=stroke"), "{'patients': [{'id': '%s'}]}",
               id_of(stroke));
    assert_int_equal(count_at(expect(200, BOARD, "GET /v1/patients?alerts=CVA,stemi"), "patients"), 2);
    expect(422, BOARD, "GET /v1/patients?alerts=burn");
    assert_has(
        expect(200, ADMIN, "GET /v1/history/totals?by=day"),
        "{'totals': [{'patients': 3, 'by_alert': {'trauma': 0, 'stemi': 1, 'stroke': 1, 'sepsis': 1}}]}");
    assert_contains(expect_reply(200, ADMIN, "GET /v1/patients?format=csv").text,
                    ",\"stroke, sepsis\",2026-03-08 09:41:00");
    arrive("{'tag': 'A10001'}");
    change(stroke, "{'handed_over': true}");
    assert_has(expect(200, FIELD, "GET /v1/patients?alerts=stroke"), "{'patients': []}");
}

TEST(a_diversion_ends_by_itself_and_closed_never_does)
{
    const char *until = ago(-30);
    assert_has(set_status("{'status': 'divert', 'reason': 'CT is down', 'until': '%s'}", until),
               "{'status': 'divert', 'reason': 'CT is down', 'until': '%s'}", until);
    set_status("{'status': 'closed', 'until': '%s', 'drill': true}", until);
    int before = number_at(set_status("{'status': 'divert', 'red': 2}"), "seq");
    assert_has(capacity(), "{'reason': 'CT is down', 'until': '%s'}", until);
    let_pass(31 * MINUTE);
    eventually(number_at(capacity(), "seq") > before);
    assert_has(capacity(), "{'status': 'open', 'reason': null, 'until': null}");
    assert_has(expect(200, BOARD, "GET /v1/events?after=%d", before),
               "{'events': [{'type': 'capacity.reported', 'actor': 'intaked', 'drill': false,"
               "'data': {'status': 'open', 'lapsed': 'divert'}}]}");
    json_t *closed = expect(200, BOARD, "GET /v1/capacity?drill=true");
    assert_has(closed, "{'status': 'closed'}");
    assert_true(time_at(closed, "until") < clock_now());
    assert_has(set_status("{'status': 'divert'}"), "{'status': 'divert', 'reason': null, 'until': null}");
}

TEST(a_new_status_drops_the_reason_and_the_end_and_a_wrong_end_is_refused)
{
    assert_contains(dumped(expect(422, STAFF, "PATCH /v1/capacity {'until': '%s'}", ago(-5))),
                    "the hospital is open");
    assert_contains(
        dumped(expect(422, STAFF, "PATCH /v1/capacity {'status': 'divert', 'until': '%s'}", ago(5))),
        "must be in the future");
    assert_has(capacity(), "{'status': 'open'}");
    set_status("{'status': 'advisory', 'reason': 'No ICU beds', 'until': '%s'}", ago(-5));
    assert_has(set_status("{'until': null}"),
               "{'status': 'advisory', 'reason': 'No ICU beds', 'until': null}");
    set_status("{'until': '%s'}", ago(-9));
    assert_has(set_status("{'status': 'closed'}"), "{'reason': null, 'until': null}");
}

TEST(erasure_reaches_a_reason)
{
    set_status("{'status': 'divert', 'reason': 'Quixley has the trauma bay'}");
    expect(200, ADMIN, "POST /v1/erasures {'patient': '%s'}", id_of(arrive("{'name': 'Quixley'}")));
    assert_has(capacity(), "{'reason': '[erased] has the trauma bay'}");
    assert_lacks(shell("$(tools/postgres-bin)/pg_dump -a '%s'", hospital.db).text, "Quixley");
}

TEST(the_hospital_is_attended_while_staff_have_a_board_open)
{
    const char *query = text_of("?board=true&after=%d", number_at(offer(1, 1, 1), "seq"));
    struct wire *wall = stream_open(hospital.port, BOARD, query, "");
    struct wire *program = stream_open(hospital.port, STAFF, "", "");
    struct wire *board = stream_open(hospital.port, STAFF, query, "");
    eventually(json_flag(capacity(), "attended"));
    const char *stored = "select (select count(*) from capacity_history where not drill) || ' ' || log_seq()";
    const char *before = sql("%s", stored);
    expect(200, ADMIN, "PUT /v1/locations {'locations': []}");
    wire_close(board);
    eventually(json_is_false(at(capacity(), "attended")));
    expect(200, ADMIN, "PUT /v1/locations {'locations': []}");
    assert_string_equal(sql("%s", stored), before);
    wire_close(wall);
    wire_close(program);
}

TEST(rooms_are_listed_and_give_a_location_its_spelling)
{
    int before = number_at(capacity(), "seq");
    set_rooms(200, "[{'name': ' Trauma 1 ', 'area': 'Resus'}, {'name': 'Bay 2', 'area': 'RESUS', 'holds': 2},"
                   "{'name': 'Lobby', 'holds': null}]");
    assert_has(
        expect(200, FIELD, "GET /v1/locations"),
        "{'locations': [{'name': 'Trauma 1', 'area': 'Resus', 'holds': 1},"
        "{'name': 'Bay 2', 'area': 'Resus', 'holds': 2}, {'name': 'Lobby', 'area': null, 'holds': null}]}");
    assert_string_equal(types_of(expect(200, BOARD, "GET /v1/events?after=%d", before)), "locations.changed");
    json_t *patient = arrive("{'location': 'trauma1'}");
    assert_has(patient, "{'location': 'Trauma 1'}");
    assert_has(change(patient, "{'location': ' BAY  2'}"), "{'location': 'Bay 2'}");
    assert_has(change(patient, "{'location': 'hall, by X-ray'}"), "{'location': 'hall, by X-ray'}");
}

TEST(a_wrong_list_of_rooms_changes_nothing_and_each_fault_is_named)
{
    set_rooms(200, "[{'name': 'Bay 1'}]");
    json_t *errors =
        at(set_rooms(422,
                     "[{'name': 'Bay 2'}, {'name': 'bay2'}, {'name': ' '}, {'name': 'X', 'holds': 0},"
                     "{'name': '%s'}, 'Bay 9', {'area': 'A'}]",
                     repeated("x", 61)),
           "errors");
    assert_has(errors, "[{'pointer': '/locations/1/name'}, {'pointer': '/locations/2/name'},"
                       "{'pointer': '/locations/3/holds'}, {'pointer': '/locations/4/name'},"
                       "{'pointer': '/locations/5'}, {'pointer': '/locations/6/name'}]");
    assert_contains(text_at(errors, "0/detail"), "the same as number 1");
    assert_contains(dumped(set_rooms(422, "[%s{}]", repeated("{},", 500))), "at most 500");
    assert_has(expect(200, BOARD, "GET /v1/locations"), "{'locations': [{'name': 'Bay 1'}]}");
}

TEST(staff_open_two_forms_and_are_audited)
{
    const char *incident = text_at(arrive("{'incident': 'Bus', 'tag': 'A10001'}"), "incident");
    assert_contains(expect_reply(200, STAFF, text_of("GET /v1/incidents/%s/forms/hics254", incident)).text,
                    "A10001");
    expect_reply(200, STAFF, text_of("GET /v1/incidents/%s/forms/hics259", incident));
    expect(403, STAFF, "GET /v1/incidents/%s/forms/ics214", incident);
    expect(403, STAFF, "GET /v1/incidents/%s/forms/transport-log", incident);
    assert_has(expect(200, ADMIN, "GET /v1/audit"),
               "{'audit': [{'role': 'staff', 'action': 'form'}, {'role': 'staff', 'action': 'form'}]}");
}

int main(void)
{
    const struct CMUnitTest stories[] = {
        STORY(alerts_are_read_as_crews_write_them),
        STORY(no_report_loses_an_alert_and_a_new_one_sounds),
        STORY(staff_take_an_alert_off_and_only_later_word_brings_it_back),
        STORY(a_merge_keeps_all_alerts_and_the_earliest_onset_and_an_undo_parts_them),
        STORY(alerts_are_searched_counted_and_exported),
        STORY(a_diversion_ends_by_itself_and_closed_never_does),
        STORY(a_new_status_drops_the_reason_and_the_end_and_a_wrong_end_is_refused),
        STORY(erasure_reaches_a_reason),
        STORY(the_hospital_is_attended_while_staff_have_a_board_open),
        STORY(rooms_are_listed_and_give_a_location_its_spelling),
        STORY(a_wrong_list_of_rooms_changes_nothing_and_each_fault_is_named),
        STORY(staff_open_two_forms_and_are_audited),
    };
    return RUN_STORIES(stories);
}
