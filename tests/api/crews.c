/* What one crew's device can and can't do to another crew's patients. */
#include "support/client.h"

static const char *device_of(const char *unit)
{
    return text_at(
        expect(201, ADMIN, "POST /v1/tokens {'name': 'Phone', 'role': 'field', 'unit': '%s'}", unit),
        "token");
}

#define visible_to(token) count_at(expect(200, token, "GET /v1/patients"), "patients")

TEST(an_id_alone_recolors_nobody_and_the_report_is_kept_beside_them)
{
    json_t *theirs = notify("{'unit': 'Medic 1', 'patients': [{'tag': 'E10001', 'triage': 'red'}]}");
    const char *other = new_token("field");
    json_t *answer = notify_as(other, "{'patients': [{'patient': '%s', 'triage': 'black'}]}", id_of(theirs));
    assert_has(answer, "{'warnings': [{'code': 'possible_duplicate'}], 'patients': [{'triage': 'black'}]}");
    assert_has(reread(theirs), "{'triage': 'red'}");
    assert_flagged(theirs, at(answer, "patients/0"));

    notify_as(other,
              "{'unit': 'Medic 2', 'patients': [{'patient': '%s', 'tag': 'E77777', 'triage': 'green'}]}",
              id_of(theirs));
    assert_has(reread(theirs), "{'triage': 'red', 'tag': 'E10001', 'unit': 'Medic 1'}");
    notify_as(other, "{'patients': [{'patient': '%s', 'tag': 'E10001', 'triage': 'yellow'}]}", id_of(theirs));
    assert_has(reread(theirs), "{'triage': 'yellow'}");
}

TEST(a_bound_device_owns_no_other_unit_s_patients_whatever_it_sends)
{
    json_t *theirs =
        notify("{'unit': 'Medic 1', 'counts': {'red': 2}, 'patients': [{'tag': 'E10001', 'triage': 'red'}]}");
    const char *bound = device_of("Medic 2");
    assert_has(notify_as(bound, "{'unit': 'Medic 1', 'counts': {'red': 2, 'green': 1}}"),
               "{'warnings': [{'code': 'other_unit'}]}");
    notify_as(bound, "{'patients': [{'tag': 'E10001'}]}");
    notify_as(bound, "{'unit': 'Medic 1', 'patients': [{'triage': 'red'}]}");
    assert_records(3);
    assert_int_equal(visible_to(bound), 0);
    expect(404, bound, "POST /v1/patients/%s/cancel", id_of(theirs));
    expect(404, bound, "GET /v1/trips/%s", trip_id(theirs));

    json_t *own = at(notify_as(bound, "{'unit': 'M2', 'counts': {'yellow': 1}}"), "patients/0");
    assert_int_equal(visible_to(bound), 1);
    expect(200, bound, "POST /v1/patients/%s/cancel", id_of(own));
}

TEST(a_unit_s_second_phone_takes_over_its_patients)
{
    notify_as(device_of("Medic 2"), "{'unit': 'Medic 2', 'counts': {'red': 1}}");
    const char *second = device_of("medic 2");
    notify_as(second, "{'unit': 'Medic 2', 'counts': {'red': 1}}");
    assert_int_equal(visible_to(second), 1);
    expect(422, ADMIN, "POST /v1/tokens {'name': 'Desk', 'role': 'staff', 'unit': 'Medic 2'}");
}

int main(void)
{
    const struct CMUnitTest stories[] = {
        STORY(an_id_alone_recolors_nobody_and_the_report_is_kept_beside_them),
        STORY(a_bound_device_owns_no_other_unit_s_patients_whatever_it_sends),
        STORY(a_unit_s_second_phone_takes_over_its_patients),
    };
    return RUN_STORIES(stories);
}
