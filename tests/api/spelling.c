/* The ways in which people write a unit or an incident. */
#include "support/region.h"

#define two_reds(unit) radio("{'unit': '%s', 'counts': {'red': 2}}", unit)

TEST(a_spelling_makes_no_second_unit_here_or_in_the_transport_log)
{
    static const char *const same[][2] = {
        {"Medic 7", "Medic-7"},
        {"Medic 7", "M7"},
        {"m-7", "MEDIC 7"},
        {"Medic 7", "Med. 7"},
        {"Medic 7", "Mdc 7"},
        {"Medic 7", "Medic #07"},
        {"Medic 7", "Medic No. 7"},
        {"Medic 7", "Medic–7"},
        {"Medic 7", "Ｍｅｄｉｃ ７"},
        {"Medic 31", "medic thirty-one"},
        {"Medic 17", "Medic Seventeen"},
        {"Ambulance 3", "Amb 3"},
        {"Rescue 2A", "R-2a"},
        {"Life Flight", "life-flight"},
        {"Médico 4", "Medico 4"},
        {"救急1", "救急-1"},
    };
    daemon_restart_with("$a [peer.clinic]");
    for (size_t i = 0; i < COUNT(same); i++) {
        sql("%s", file_text("tests/support/reset.sql"));
        for (int n = 0; n <= 1; n++) {
            two_reds(same[i][n]);
            send_to(201, "{'hospital': 'clinic', 'unit': '%s', 'counts': {'red': 2}}", same[i][n]);
        }
        if (on_the_way() != 2 || json_array_size(transports()) != 2)
            fail_with("%s and %s are two units", same[i][0], same[i][1]);
    }
}

TEST(what_may_be_another_unit_is_another_trip_with_an_offer_to_join)
{
    static const struct {
        const char *one, *other;
        int offers;
    } cases[] = {
        {"Medic 31", "31", 1},
        {"Medic 31", "Unit 31", 1},
        {"Medic 31", "ME 31", 1},
        {"Medic 31", "AMR Medic 31", 1},
        {"Medic 31', 'agency': 'County", "Medic 31', 'agency': 'City", 1},
        {"Med 7", "Medevac 7", 1},
        {"Medic 31", "Engine 31", 0},
        {"Medic 31", "Medic 3", 0},
        {"Medic 7A", "Medic 7B", 0},
        {"救急1", "消防1", 0},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        sql("%s", file_text("tests/support/reset.sql"));
        two_reds(cases[i].one);
        json_t *second = two_reds(cases[i].other);
        if (on_the_way() != 4 || count_at(trip_of(second), "may_be_same_as") != cases[i].offers)
            fail_with("%s and %s: %s", cases[i].one, cases[i].other, dumped(trip_of(second)));
    }
}

TEST(an_abbreviation_that_fits_two_units_is_neither)
{
    json_t *medic = two_reds("M7");
    assert_has(trip_of(two_reds("Medic 7")), "{'id': '%s', 'unit': 'Medic 7'}", trip_id(medic));
    json_t *mercy = two_reds("Mercy 7"), *unsure = two_reds("M7");
    assert_has(trip_of(unsure), "{'may_be_same_as': ['%s', '%s']}", trip_id(medic), trip_id(mercy));
    assert_same_trip(two_reds("M7"), unsure);
    assert_same_trip(two_reds("medic 7"), medic);
    assert_int_equal(on_the_way(), 6);
}

TEST(a_spelling_makes_nobody_another_crew_s_own)
{
    json_t *theirs = notify("{'unit': 'Medic 7', 'counts': {'red': 1}}");
    const char *stranger = new_token("field");
    for (int twice = 0; twice < 2; twice++) {
        notify_as(stranger, "{'unit': 'M7', 'counts': {'red': 1}}");
        notify_as(stranger, "{'unit': 'M7', 'patients': [{'tag': '1234'}]}");
    }
    assert_records(1);
    expect(404, stranger, "GET /v1/patients/%s", id_of(theirs));
}

TEST(searches_reports_and_messages_know_a_unit_by_any_spelling)
{
    json_t *first = notify("{'unit': 'M7', 'at': '%s', 'counts': {'red': 1}}", ago(30));
    arrive("{'unit': 'Medic-7', 'at': '%s'}", ago(20));
    radio("{'unit': 'Medic 7', 'counts': {'red': 1}}");
    const char *incident = text_at(first, "incident");
    assert_has(expect(200, STAFF, "GET /v1/patients?unit=med7"), "{'patients': [{}, {}]}");
    assert_has(expect(200, ADMIN, "GET /v1/incidents/%s/report", incident),
               "{'by_unit': [{'unit': 'Medic 7', 'patients': 2}], 'incident': {'counts': {'units': 1}}}");
    assert_has(expect(200, ADMIN, "GET /v1/history/totals?by=unit"),
               "{'totals': [{'name': 'Medic 7', 'patients': 2}]}");
    assert_has(expect(200, BOARD, "GET /v1/units"), "{'units': ['Medic 7']}");
    expect(201, STAFF, "POST /v1/incidents/%s/messages {'unit': 'Medic 7', 'text': 'North door'}", incident);
    assert_has(expect(200, FIELD, "GET /v1/incidents/%s/messages?unit=M7", incident), "{'messages': [{}]}");
    assert_has(expect(200, FIELD, "GET /v1/incidents/%s/messages", incident), "{'messages': [{}]}");
}

TEST(a_spelling_makes_no_second_incident)
{
    static const char *const same[][2] = {
        {"Miller`s Bend", "Miller’s Bend"},
        {"I-5 bus", "I5 bus"},
        {"Hwy. 101", "Highway 101"},
        {"Cañon Fire", "Canon fire"},
        {"5th & Main St", "5th and Main Street"},
        {"Airport — gate 3", "Airport, gate #3"},
    };
    for (size_t i = 0; i < COUNT(same); i++) {
        json_t *incident = declare("{'name': '%s'}", same[i][0]);
        assert_has(notify("{'incident': '%s', 'patients': [{}]}", same[i][1]), "{'incident': '%s'}",
                   id_of(incident));
        assert_one_person(expect(200, DISPATCH, "POST /v1/incidents {'name': '%s'}", same[i][1]), incident);
    }
    json_t *other = declare("{'name': 'I-15 bus'}");
    expect(409, DISPATCH, "PATCH /v1/incidents/%s {'name': 'i 5 bus!'}", id_of(other));
    declare("{'name': '...'}");
    declare("{'name': '!!!'}");
}

int main(void)
{
    const struct CMUnitTest stories[] = {
        STORY(a_spelling_makes_no_second_unit_here_or_in_the_transport_log),
        STORY(what_may_be_another_unit_is_another_trip_with_an_offer_to_join),
        STORY(an_abbreviation_that_fits_two_units_is_neither),
        STORY(a_spelling_makes_nobody_another_crew_s_own),
        STORY(searches_reports_and_messages_know_a_unit_by_any_spelling),
        STORY(a_spelling_makes_no_second_incident),
    };
    return RUN_STORIES(stories);
}
