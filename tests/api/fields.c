/* The table of patient fields, and all that reads it. */
#include "support/client.h"

TEST(every_column_of_a_patient_is_in_the_table_once)
{
    assert_string_equal(sql("select string_agg(name, ' ' order by name collate \"C\") from patient_fields()"),
                        sql("select string_agg(attname, ' ' order by attname) from pg_attribute "
                            "where attrelid = 'patients'::regclass and attnum > 0 and not attisdropped"));
}

TEST(the_export_keeps_its_headings_in_their_order)
{
    assert_contains(expect_reply(200, ADMIN, "GET /v1/patients?format=csv").text,
                    "Tag,Earlier tags,Current colour,Field colour,Hospital colour,Status,Incident,Drill,Unit,"
                    "Notified,ETA,Arrived,Handed over,ED location,Outcome,Outcome time,Departed to,Age,Sex,"
                    "Complaint,GCS,Needs,Name,Birth date,MRN,Phone,Record id,Alerts,Onset");
}

/* Written out, so that a wrong word in the table fails. */
static const char *const identity[][2] = {
    {"name", "Quixley"},   {"birth_date", "1961-07-17"}, {"address", "7 Xanadu Way"},
    {"phone", "555-7070"}, {"mrn", "MR-70707"},          {"description", "Anchor tattoo"},
};

TEST(each_piece_of_identity_alone_is_hidden_audited_and_erased)
{
    for (size_t i = 0; i < COUNT(identity); i++) {
        const char *name = identity[i][0], *value = identity[i][1];
        json_t *patient = notify("{'additional': true, 'patients': [{'%s': '%s'}]}", name, value);
        assert_lacks(dumped(patient), value);
        assert_lacks(sql("select string_agg(data::text, '') from events"), value);
        assert_has(reread(patient), "{'%s': '%s'}", name, value);
        assert_int_equal(count_at(expect(200, ADMIN, "GET /v1/audit?patient=%s", id_of(patient)), "audit"),
                         1);
        expect(200, ADMIN, "POST /v1/erasures {'patient': '%s'}", id_of(patient));
        assert_has(reread(patient), "{'%s': null}", name);
        assert_lacks(sql("select string_agg(texts::text, '') from event_texts"), value);
    }
}

TEST(a_name_is_struck_from_each_free_text_and_none_is_in_the_log)
{
    json_t *left = arrive("{'name': 'Quixley', 'complaint': 'a Quixley', 'mechanism': 'b Quixley', "
                          "'treatment': 'c Quixley', 'allergies': 'd Quixley', 'location': 'e Quixley'}");
    step(left, "depart {'outcome': 'left', 'to': 'f Quixley'}");
    json_t *cancelled = notify("{'patients': [{'name': 'Quixley'}]}");
    step(cancelled, "cancel {'reason': 'g Quixley'}");
    expect(200, ADMIN, "POST /v1/erasures {'incident': '%s'}", text_at(left, "incident"));
    assert_has(reread(left),
               "{'complaint': 'a [erased]', 'mechanism': 'b [erased]', 'treatment': 'c [erased]',"
               "'allergies': 'd [erased]', 'location': 'e [erased]', 'to': 'f [erased]'}");
    assert_has(reread(cancelled), "{'reason': 'g [erased]'}");
    assert_lacks(sql("select lower(concat((select string_agg(e::text, '') from events e), (select "
                     "string_agg(t::text, '') from event_texts t), (select string_agg(p::text, '') from "
                     "patients p)))"),
                 "quixley");
}

TEST(a_merge_gives_the_same_safe_value_whichever_record_survives)
{
    const char *early = ago(100), *late = ago(5);
    const char *const cases[][3] = {
        {"'contaminated': false", "'contaminated': true", "'contaminated': true"},
        {text_of("'tourniquet_at': '%s'", late), text_of("'tourniquet_at': '%s'", early),
         text_of("'tourniquet_at': '%s'", early)},
        {"'needs': ['burn']", "'needs': ['burn', 'neuro']", "'needs': ['burn', 'neuro']"},
        {"'treatment': 'TXA'", "'treatment': 'TXA; oxygen'", "'treatment': 'TXA; oxygen'"},
        {"'odd': 1", "'even': 2", "'unread': {'odd': 1, 'even': 2}"},
        {"'gcs': 9", "'vitals': {'pulse': 80}", "'gcs': 9, 'vitals': {'pulse': 80}"},
        {"'sex': 'f'", "'age': '6 mo'", "'sex': 'f', 'age_years': 0.5, 'age_group': 'pediatric'"},
    };
    for (size_t i = 0; i < COUNT(cases); i++)
        for (int survivor = 0; survivor <= 1; survivor++)
            assert_has(step(arrive("{%s}", cases[i][!survivor]), "merge {'into': '%s'}",
                            text_at(arrive("{%s}", cases[i][survivor]), "id")),
                       "{%s}", cases[i][2]);
}

TEST(a_merge_takes_no_years_from_another_age)
{
    json_t *adult = arrive("{'age': 'adult'}");
    assert_has(step(arrive("{'age': 7}"), "merge {'into': '%s'}", id_of(adult)),
               "{'age': 'adult', 'age_years': null, 'age_group': 'adult'}");
}

TEST(a_phone_number_or_an_mrn_is_struck_from_free_text_too)
{
    json_t *patient = arrive("{'phone': '555-7070', 'mrn': 'MR-70707', 'complaint': 'Burn, call 555-7070', "
                             "'treatment': 'See chart MR-70707'}");
    expect(200, ADMIN, "POST /v1/erasures {'patient': '%s'}", id_of(patient));
    assert_has(reread(patient), "{'complaint': 'Burn, call [erased]', 'treatment': 'See chart [erased]'}");
}

TEST(an_erasure_that_names_nobody_or_two_scopes_erases_nothing)
{
    json_t *one = arrive("{'name': 'Quixley'}"), *other = arrive("{'name': 'Vale'}");
    expect(422, ADMIN, "POST /v1/erasures {}");
    expect(422, ADMIN, "POST /v1/erasures {'patient': '%s', 'incident': '%s'}", id_of(one),
           text_at(one, "incident"));
    assert_has(reread(one), "{'name': 'Quixley'}");
    assert_has(reread(other), "{'name': 'Vale'}");
}

TEST(answers_say_what_a_page_would_otherwise_work_out)
{
    int reported = number_at(offer(2, 3, 10), "seq");
    const char *eta = ago(-5);
    json_t *tagged =
        notify("{'eta': '%s', 'unit': 'M1', 'patients': [{'tag': 'A10012', 'triage': 'red'}]}", eta);
    assert_int_equal(time_at(tagged, "overdue_at") - time_at(tagged, "eta"), 15 * MINUTE);
    assert_has(expect(200, STAFF, "PATCH /v1/capacity {'status': 'closed'}"),
               "{'red': {'available': 0, 'left': 1, 'as_of_seq': %d}}", reported);
    notify("{'unit': 'M2', 'counts': {'green': 1}}");
    json_t *here = arrive("{'unit': 'M2', 'tag': '12', 'triage': 'red', 'sex': 'f'}");
    assert_has(here, "{'similar_tags': ['%s']}", id_of(tagged));
    assert_has(expect(200, STAFF, "GET /v1/patients/%s/events", id_of(here)), "{'undoable': 'arrival'}");
}

int main(void)
{
    const struct CMUnitTest stories[] = {
        STORY(every_column_of_a_patient_is_in_the_table_once),
        STORY(the_export_keeps_its_headings_in_their_order),
        STORY(each_piece_of_identity_alone_is_hidden_audited_and_erased),
        STORY(a_name_is_struck_from_each_free_text_and_none_is_in_the_log),
        STORY(a_merge_gives_the_same_safe_value_whichever_record_survives),
        STORY(a_merge_takes_no_years_from_another_age),
        STORY(a_phone_number_or_an_mrn_is_struck_from_free_text_too),
        STORY(an_erasure_that_names_nobody_or_two_scopes_erases_nothing),
        STORY(answers_say_what_a_page_would_otherwise_work_out),
    };
    return RUN_STORIES(stories);
}
