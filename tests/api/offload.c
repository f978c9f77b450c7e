/* How long crews waited; and the commands for the work of an ordinary day. */
#include "support/client.h"
#include "support/terminal.h"

/* With no handover if `minutes` is negative. */
static json_t *bring(const char *time, int minutes, const char *more)
{
    json_t *patient = arrive("{'at': '%s', 'additional': true, %s}", time, more);
    int64_t free_at = time_at(patient, "arrived_at") + minutes * MINUTE;
    return minutes < 0 ? patient
                       : change(patient, "{'handed_over': true, 'at': '%s'}", clock_format(free_at).text);
}

/* The hospital is in Los Angeles, and its clocks go forward on March 8. */
static void bring_two_days(void)
{
    bring("2026-03-07T10:00", 10, "'unit': 'Medic 31'");
    bring("2026-03-07T23:50", 30, "'unit': 'M31'");
    bring("2026-03-08T01:50", 20, "'unit': 'medic-31'");
    bring("2026-03-08T23:59", 61, "'unit': '=1+1'");
    bring("2026-03-08T12:00", -1, "'unit': '007'");

    bring("2026-03-09T00:00", 500, "'unit': 'Medic 31'");
    bring("2026-03-08T13:00", 500, "'unit': 'Medic 31', 'drill': true");
    bring("2026-03-08T14:00", 500, "'mode': 'foot'");
    bring("2026-03-08T14:30", 500, "'unit': 'POV'");
    bring("2026-03-08T15:00", -1, "'triage': 'green'");
    json_t *twin = bring("2026-03-07T10:01", 500, "'unit': 'Medic 31'");
    step(twin, "merge {'into': '%s'}",
         text_at(expect(200, ADMIN, "GET /v1/patients?to=2026-03-07T10:01"), "patients/0/id"));
}

#define TWO_DAYS "GET /v1/history/offload?from=2026-03-07&to=2026-03-08"

TEST(offload_is_of_ambulance_patients_by_the_hospital_s_days_and_by_unit)
{
    bring_two_days();
    json_t *offload = expect(200, ADMIN, TWO_DAYS);
    assert_has(offload, "{'count': 4, 'not_handed_over': 1, 'median_minutes': 25, 'p90_minutes': 51.7,"
                        "'within': 3, 'share_within': 0.75, 'standard_minutes': 30}");
    assert_has(offload, "{'by_day': [{'day': '2026-03-07', 'count': 2, 'p90_minutes': 28, 'share_within': 1},"
                        "{'day': '2026-03-08', 'count': 2, 'not_handed_over': 1, 'share_within': 0.5}]}");
    assert_has(at(offload, "by_unit/0"), "{'unit': 'Medic 31', 'count': 3, 'p90_minutes': 28}");
    assert_int_equal(count_at(offload, "by_unit"), 3);
    const char *csv = expect_reply(200, ADMIN, TWO_DAYS "&format=csv").text;
    assert_contains(csv, "All,,4,25,51.7,3,75,1,30\r\nDay,2026-03-07,2,20,28,2,100,0,30\r\n");
    assert_contains(csv, "Unit,'=1+1,1,61,61,0,0,0,30\r\n");

    assert_runs(0, "P90, min          51.7", "intakectl offload --from 2026-03-07 --to 2026-03-08");
    const char *sheet =
        shell("cd %s && intakectl offload --to 2026-03-08 --output offload.xlsx && "
              "/usr/bin/python3 -m zipfile -e offload.xlsx offload && cat offload/xl/worksheets/*.xml",
              hospital.dir)
            .text;
    assert_contains(sheet, "<v>51.7</v>");
    assert_contains(sheet, ">007</t>");
    assert_contains(sheet, ">=1+1</t>");
}

TEST(no_handover_gives_no_figures_and_a_backward_period_an_error)
{
    assert_has(expect(200, ADMIN, "GET /v1/history/offload"),
               "{'count': 0, 'p90_minutes': null, 'share_within': null, 'by_day': [], 'by_unit': []}");
    assert_runs(0, "no data", "intakectl offload");
    assert_contains(dumped(expect(422, ADMIN, "GET /v1/history/offload?from=2026-03-09&to=2026-03-07")),
                    "must not be before");
}

TEST(intakectl_gives_alerts_and_diversions)
{
    assert_runs(0, "stroke", "intakectl notify red:A10001 --alerts 'code stroke' --onset 0:05");
    assert_runs(0, "Onset", "intakectl show A10001");
    assert_runs(0, "A10001", "intakectl list --alerts stroke");
    assert_runs(0, "STROKE", "intakectl totals day");
    assert_runs(0, "CT is down", "intakectl capacity set --status divert --reason 'CT is down' --until 90");
    assert_in_range(time_at(capacity(), "until") - clock_now(), 89 * MINUTE, 90 * MINUTE);
    assert_contains(assert_runs(0, "(CT is down)", "intakectl region"), "NOT WATCHED");
    assert_runs(2, "such as 14:30", "intakectl capacity set --until 1430");
    const char *reason = text_of("divert until %s: CT is down<", text_at(capacity(), "until"));
    assert_contains(expect_reply(200, BOARD, "GET /v1/capacity?format=have1").text, reason);
    assert_contains(expect_reply(200, BOARD, "GET /v1/capacity?format=fhir").text,
                    "\"valueString\":\"CT is down\"");
}

TEST(intakectl_adds_changes_and_removes_rooms)
{
    assert_runs(0, "Bay 3", "intakectl room add Bay --numbers 1-3 --area Main");
    assert_runs(0, "any number", "intakectl room add Waiting room --holds ''");
    assert_runs(0, "Bay 2", "intakectl room add bay2 --holds 2");
    assert_runs(0, "Bay 2", "intakectl room remove Bay 1");
    assert_contains(shell("intakectl room remove Bay --numbers 3-4").text, "there is no room \"Bay 4\"");
    assert_has(expect(200, BOARD, "GET /v1/locations"),
               "{'locations': [{'name': 'Bay 2', 'area': 'Main', 'holds': 2}, {'name': 'Bay 3', 'holds': 1},"
               "{'name': 'Waiting room', 'holds': null}]}");
}

int main(void)
{
    const struct CMUnitTest stories[] = {
        STORY(offload_is_of_ambulance_patients_by_the_hospital_s_days_and_by_unit),
        STORY(no_handover_gives_no_figures_and_a_backward_period_an_error),
        STORY(intakectl_gives_alerts_and_diversions),
        STORY(intakectl_adds_changes_and_removes_rooms),
    };
    return RUN_STORIES(stories);
}
