/* Ambulances' trips, as a person types them into intakectl. */
#include "support/client.h"
#include "support/terminal.h"

#define trips() at(expect(200, STAFF, "GET /v1/trips"), "trips")

TEST(an_ambulance_calls_unloads_and_is_empty)
{
    assert_runs(0, "No trips.", "intakectl trips");
    assert_runs(0, "Medic 12", "intakectl notify --unit 'Medic 12' --counts 1/2/0 --pediatric 0/1/0 --eta 8");
    assert_runs(0, "1 red, 2 yellow", "intakectl trips --state inbound");
    assert_string_equal(sql("select triage from patients where age_group = 'pediatric'"), "yellow");
    assert_runs(0, "Medic 12", "intakectl trip update medic-12 --eta 40");
    assert_true(time_at(trips(), "0/eta") > clock_now() + 30 * MINUTE);
    assert_runs(0, "Medic 12", "intakectl trip ack 12");
    assert_runs(0, "E10001", "intakectl notify --trip M12 red:E10001");
    assert_runs(0, "E10002  yellow  arrived  Medic 12", "intakectl arrive yellow:E10002 --age 40 --trip M12");
    assert_lacks(assert_runs(0, "arrived", "intakectl arrive green --walk-in"), "may be");
    assert_has(all_patients(), "[{'mode': 'foot', 'trip': null}, {}, {}, {}]");

    assert_runs(0, "intakectl dismiss ID", "intakectl trip empty M12");
    assert_runs(0, "1 yellow  1 red, 1 yellow", "intakectl trip list");
    assert_runs(0, "NOT ABOARD", "intakectl list --tag E10001");
    assert_runs(0, text_at(trips(), "0/id"), "intakectl show E10001");
    assert_runs(0, "unloading", "intakectl trip undo M12");
    assert_runs(0, "NOT ABOARD", "intakectl trip empty %.5s", text_at(trips(), "0/id"));
    assert_lacks(assert_runs(0, "cancelled", "intakectl dismiss E10001"), "NOT ABOARD");
    assert_int_equal(count_at(trips(), "0/not_aboard"), 1);
}

TEST(someone_at_the_door_is_put_on_their_ambulance)
{
    assert_runs(0, "", "intakectl notify --unit 'Medic 7' --counts 1/0/0 && intakectl arrive red:E10001");
    assert_runs(0, "Medic 7", "intakectl update E10001 --trip 'med 07'");
    assert_records(1);
    assert_runs(0, "", "intakectl update E10001 --trip '' --walk-in");
    assert_has(all_patients(), "[{'status': 'inbound', 'unit': 'Medic 7'}, {'mode': 'foot', 'trip': null}]");
}

TEST(a_name_that_fits_two_trips_does_nothing_and_lists_them)
{
    assert_runs(0, "", "intakectl notify --unit 'Medic 31' --counts 1/0/0 --eta 9");
    assert_runs(0, "", "intakectl notify --unit 'Rescue 31' --counts 0/1/0 --eta 9");
    const char *said = assert_runs(3, "\"31\" fits 2 trips", "intakectl trip cancel 31");
    assert_contains(said, "Medic 31");
    assert_contains(said, "Rescue 31");
    assert_has(trips(), "[{'state': 'inbound'}, {'state': 'inbound'}]");
    assert_runs(5, "see intakectl trips", "intakectl trip show E31");
    assert_runs(0, "cancelled", "intakectl trip cancel R31");
    assert_runs(0, "Medic 31", "intakectl trip 31");
    assert_runs(3, "fits 2 trips", "intakectl trip undo 31");
    assert_runs(5, "trips --drill", "intakectl trip show M31 --drill");
    assert_runs(2, "say what to change", "intakectl trip update M31");
    assert_runs(2, "children's colors", "intakectl notify --counts 1/2/0 --pediatric 1");
    assert_runs(2, "--walk-in is", "intakectl arrive red --walk-in --trip M31");
    assert_records(2);
}

TEST(two_trips_are_kept_apart_or_joined_and_that_is_taken_back)
{
    assert_runs(0, "", "intakectl notify --unit 'Medic 31' --counts 1/0/0 --eta 9");
    assert_runs(0, "", "intakectl notify --unit 31 --counts 1/0/0 --eta 9");
    const char *bare = text_at(trips(), "0/id");
    assert_runs(0, text_of("may be %.8s", bare), "intakectl trips");
    assert_lacks(assert_runs(0, "", "intakectl trip apart 31 M31"), "may be");
    assert_runs(0, "may be", "intakectl trip apart 31 M31 --undo");
    assert_runs(0, text_of("intakectl trip undo %s", bare), "intakectl trip join 31 M31");
    assert_records(1);
    assert_runs(0, "", "intakectl trip undo %s", bare);
    assert_records(2);
}

TEST(an_overdue_trip_and_a_merged_record_s_other_names_are_shown)
{
    assert_runs(0, "", "intakectl notify --unit M1 red:A10001 --name 'Ann Invented' --mrn 7001 --eta 5");
    let_pass(30 * MINUTE);
    assert_runs(0, "OVERDUE", "intakectl trips");
    assert_runs(0, "", "intakectl arrive red:B20002 --name 'Bea Invented' --mrn 7002");
    assert_runs(0, "", "intakectl merge A10001 B20002");
    assert_runs(0, "also named Ann Invented; also MRN 7001", "intakectl show B20002");
    assert_runs(0, "also named Ann Invented", "intakectl list");
}

int main(void)
{
    const struct CMUnitTest stories[] = {
        STORY(an_ambulance_calls_unloads_and_is_empty),
        STORY(someone_at_the_door_is_put_on_their_ambulance),
        STORY(a_name_that_fits_two_trips_does_nothing_and_lists_them),
        STORY(two_trips_are_kept_apart_or_joined_and_that_is_taken_back),
        STORY(an_overdue_trip_and_a_merged_record_s_other_names_are_shown),
    };
    return RUN_STORIES(stories);
}
