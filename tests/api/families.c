/* The family desk at one hospital. tests/faults/families.test.mjs has the region. */
#include "support/client.h"
#include "support/terminal.h"

#define inquire(...) expect(201, STAFF, "POST /v1/family/inquiries " __VA_ARGS__)
#define reopen(inquiry) expect(200, STAFF, "GET /v1/family/inquiries/%s", id_of(inquiry))
#define tell(status, inquiry, ...) \
    expect(status, STAFF, "POST /v1/family/inquiries/%s/told %s", id_of(inquiry), text_of(__VA_ARGS__))
#define peer_asks(...) expect(200, PEER, "POST /v1/inquiries " __VA_ARGS__)
#define erase(...) expect(200, ADMIN, "POST /v1/erasures " __VA_ARGS__)
#define assert_gone(inquiry) expect(404, STAFF, "GET /v1/family/inquiries/%s", id_of(inquiry))
#define assert_matches(inquiry, tags) assert_string_equal(tags_in(inquiry, "matches"), tags)
#define withhold(patient) change(patient, "{'do_not_disclose': true}")

static const char *tags_in(const json_t *inquiry, const char *list)
{
    const char *tags = "";
    for (int i = 0; i < count_at(inquiry, list); i++)
        tags = text_of("%s%s%s", tags, i ? " " : "", text_at(inquiry, text_of("%s/%d/tag", list, i)));
    return tags;
}

static void check_matches(const char *member, const char *const cases[][2], size_t count)
{
    const char *wrong = "";
    for (size_t i = 0; i < count; i++) {
        const char *tags = tags_in(inquire("{'%s': '%s'}", member, cases[i][0]), "matches");
        if (strcmp(tags, cases[i][1]) != 0)
            wrong = text_of("%s\n%s finds \"%s\", not \"%s\"", wrong, cases[i][0], tags, cases[i][1]);
    }
    if (*wrong)
        fail_with("%s", wrong);
}

static const char *everything_stored(void)
{
    return sql("select lower(string_agg(query_to_xml(format('select * from %%I', tablename), true, false, "
               "'')::text, ''))"
               "from pg_tables where schemaname = 'public'");
}

TEST(a_name_is_found_as_families_spell_it)
{
    notify("{'patients': [{'tag': 'A', 'name': 'González, María Elena'}, {'tag': 'B', 'name': 'John Smith'},"
           "{'tag': 'C', 'name': 'Åse Sørensen'}, {'tag': 'D', 'name': 'Muhammad Al-Rashid'},"
           "{'tag': 'E', 'name': 'Katherine O`Neil'}, {'tag': 'F', 'name': 'Ana De La Cruz'},"
           "{'tag': 'G', 'name': '李娜'}, {'tag': 'H', 'name': 'Юлия Щербак'}, {'tag': 'I', 'name': 'Li Wu'},"
           "{'tag': 'J', 'name': 'Stephen Nguyễn'}, {'tag': 'K', 'name': 'Pedro González'}, {'tag': 'L', "
           "'name': 'Zelda'},"
           "{'tag': 'M', 'name': 'فاطمة حسن'}, {'tag': 'N', 'name': 'Nikos Papadopoulos'}]}");
    static const char *const cases[][2] = {
        {"maria gonzales", "A"},
        {"Gonzalze Maria", "A"},
        {"Maria Gonzalez Lopez", "A"},
        {"Gonzales", "K A"},
        {"Jon Smyth", "B"},
        {"SMITH, JHON Q.", "B"},
        {"SOERENSEN<<AASE", "C"},
        {"Ase Sorenson", "C"},
        {"Mohammed Rasheed", "D"},
        {"Catherine Oneal", "E"},
        {"Kath O’Neill", "E"},
        {"Anna Delacruz", "F"},
        {"李娜", "G"},
        {"Yulia Scherbak", "H"},
        {"wu li", "I"},
        {"Steven Ngyuen", "J"},
        {"Zelda Quixley", "L"},
        {"فاطمه حسن", "M"},
        {"Robert Brown", ""},
        {"Mary Smith", ""},
        {"Eleni Papadopoulos", ""},
        {"王芳", ""},
        {"%%% ___ abc\\\\", ""},
    };
    check_matches("name", cases, COUNT(cases));
    assert_has(inquire("{'name': 'Bob Smith'}"),
               "{'matches': [], 'also_check': [{'tag': 'B', 'fits': ['part_of_name']}]}");
}

TEST(a_description_finds_someone_with_no_name)
{
    arrive("{'tag': 'A', 'description': 'Tall man, red beard, anchor tattoo'}");
    arrive("{'tag': 'B', 'description': 'Grey braids, GLASSES, turquoise coat'}");
    static const char *const cases[][2] = {
        {"tattoos of anchors", "A"},
        {"bearded, with a tatoo", "A"},
        {"she has gray hair in a braid and was wearing glasses, blue jeans, brown boots and a long scarf",
         "B"},
        {"turqoise coats", "B"},
        {"blond child in a yellow dress", ""},
        {"the and with", ""},
    };
    check_matches("description", cases, COUNT(cases));
    step(arrive("{'description': 'Silver bracelet'}"), "merge {'into': '%s'}",
         id_of(arrive("{'tag': 'C', 'description': 'Bald'}")));
    assert_matches(inquire("{'description': 'bracelet'}"), "C");
}

TEST(age_and_sex_tell_namesakes_apart_and_point_to_the_unidentified)
{
    notify("{'patients': [{'tag': 'A', 'name': 'Ed Vale', 'age': '45M'}, {'tag': 'B', 'name': 'Ed Vale', "
           "'birth_date': '%.10s'},"
           "{'tag': 'C', 'age': '8-10', 'sex': 'm'}, {'tag': 'D', 'name': 'John Doe', 'age': 'peds'},"
           "{'tag': 'E', 'age': '9F'}, {'tag': 'F'}]}",
           ago(9 * 366 * 24 * 60));
    assert_matches(inquire("{'name': 'Ed Vale', 'age': '50s'}"), "A");
    json_t *boy = inquire("{'name': 'Ed Vale', 'age': '10 yo M'}");
    assert_matches(boy, "B");
    assert_string_equal(tags_in(boy, "also_check"), "A D C");
    assert_has(peer_asks("{'name': 'Sam Other', 'age': 10, 'sex': 'm'}"),
               "{'possible_match': false, 'unidentified': 2}");
    assert_matches(inquire("{'age': 9, 'sex': 'f'}"), "E D B");
    assert_matches(inquire("{'name': 'Ed Vale', 'sex': 'f'}"), "B");
    expect(422, STAFF, "POST /v1/family/inquiries {'sex': 'f', 'name': 'a'}");
    expect(422, STAFF, "POST /v1/family/inquiries {'name': 'Ed Vale', 'age': '18M'}");
}

TEST(a_saved_inquiry_shows_its_present_matches_also_after_a_departure)
{
    json_t *inquiry = inquire("{'name': 'Zelda Quixly', 'inquirer': 'Ann Invented', 'callback': '555-0100'}");
    assert_has(inquiry,
               "{'matches': [], 'hospitals': [{'possible_match': false}], 'taken_by': 'Trial staff'}");
    json_t *patient = arrive("{'tag': 'A'}");
    arrive("{'tag': 'B', 'name': 'Zelda Quixley', 'drill': true}");
    arrive("{'tag': 'C', 'name': 'Zelda Quixley', 'incident': 'Routine'}");
    assert_matches(reopen(inquiry), "");
    change(patient, "{'name': 'Zelda Quixley'}");
    step(patient, "depart {'outcome': 'admitted', 'to': 'ICU'}");
    let_pass(20 * DAY);
    assert_has(reopen(inquiry),
               "{'matches': [{'tag': 'A', 'outcome': 'admitted', 'to': 'ICU', 'fits': ['name']}]}");
    assert_has(expect(200, ADMIN, "GET /v1/audit?patient=%s&limit=1", id_of(patient)),
               "{'audit': [{'action': 'inquiry'}]}");
    assert_matches(expect(200, STAFF, "PATCH /v1/family/inquiries/%s {'name': 'Ed Vale'}", id_of(inquiry)),
                   "");
    expect(422, STAFF, "PATCH /v1/family/inquiries/%s {'name': null}", id_of(inquiry));
    assert_has(expect(200, STAFF, "GET /v1/family/inquiries"),
               "{'inquiries': [{'name': 'Ed Vale', 'callback': '555-0100'}]}");
    assert_has(expect(200, ADMIN, "GET /v1/audit?limit=1"), "{'audit': [{'action': 'inquiries'}]}");
    assert_has(expect(200, STAFF, "GET /v1/family/inquiries?drill=true"), "{'inquiries': []}");
}

TEST(a_repeated_request_saves_one_inquiry_and_searches_afresh)
{
    struct request request = {
        STAFF, "POST /v1/family/inquiries {'name': 'Ed Vale'}", {"Idempotency-Key: one"}};
    json_t *first = check_reply(201, request, __FILE__, __LINE__).json;
    arrive("{'tag': 'A', 'name': 'Ed Vale'}");
    assert_has(check_reply(201, request, __FILE__, __LINE__).json, "{'id': '%s', 'matches': [{'tag': 'A'}]}",
               id_of(first));
}

TEST(telling_a_family_is_on_the_inquiry_and_in_the_patient_s_story)
{
    json_t *patient = arrive("{'tag': 'A', 'name': 'Ed Vale'}"), *inquiry = inquire("{'name': 'Ed Vale'}");
    assert_has(tell(200, inquiry, "{}"),
               "{'closed_at': null, 'told': [{'patient': null}], 'matches': [{'family_told_at': null}]}");
    tell(422, inquiry, "{'hospital': 'nowhere'}");
    tell(422, inquiry, "{'patient': '%s'}", id_of(arrive("{'drill': true}")));
    json_t *told =
        tell(200, inquiry, "{'patient': '%s', 'note': 'On her way in', 'close': true}", id_of(patient));
    assert_has(at(told, "told/1"), "{'tag': 'A', 'by': 'Trial staff', 'note': 'On her way in'}");
    assert_string_equal(story_of(patient), "patient.arrived patient.family_told");
    assert_has(expect(200, STAFF, "GET /v1/family/inquiries"), "{'inquiries': []}");
    assert_has(expect(200, STAFF, "GET /v1/family/inquiries?closed=true"), "{'inquiries': [{'id': '%s'}]}",
               id_of(inquiry));

    step(patient, "merge {'into': '%s'}", id_of(arrive("{'tag': 'B'}")));
    assert_has(inquire("{'name': 'Edward Vale, Ed'}"), "{'matches': [{'tag': 'B', 'family_told_at': '%s'}]}",
               text_at(told, "told/1/at"));
}

TEST(the_answer_about_a_withheld_patient_is_that_about_nobody)
{
    static const char *const questions[] = {"{'name': 'Zelda Quixley', 'age': 30}",
                                            "{'description': 'anchor tattoo'}", "{'age': '30s', 'sex': 'f'}",
                                            "{'name': 'Bob Quixley'}"};
    json_t *inquiries[COUNT(questions)], *verdicts[COUNT(questions)];
    for (size_t i = 0; i < COUNT(questions); i++) {
        inquiries[i] = inquire("%s", questions[i]);
        verdicts[i] = peer_asks("%s", questions[i]);
    }
    json_t *patient =
        arrive("{'tag': 'A', 'name': 'Zelda Quixley', 'age': '31F', 'description': 'Anchor tattoo'}");
    arrive("{'age': '30F', 'do_not_disclose': true}");
    assert_matches(tell(200, inquiries[0], "{'patient': '%s'}", id_of(patient)), "A");
    assert_has(withhold(patient), "{'do_not_disclose': true}");
    for (size_t i = 0; i < COUNT(questions); i++) {
        assert_same(reopen(inquiries[i]), inquiries[i]);
        assert_same(peer_asks("%s", questions[i]), verdicts[i]);
        assert_has(expect(200, STAFF, "POST /v1/region/inquiries %s", questions[i]),
                   "{'hospitals': [{'possible_match': false, 'unidentified': 0}]}");
    }
    assert_same(tell(422, inquiries[0], "{'patient': '%s'}", id_of(patient)),
                tell(422, inquiries[0], "{'patient': 'x'}"));
    assert_lacks(dumped(expect(200, STAFF, "GET /v1/family/inquiries")), id_of(patient));

    notify("{'patients': [{'patient': '%s', 'do_not_disclose': false}]}", id_of(patient));
    change(patient, "{'do_not_disclose': false, 'at': '%s'}", ago(5));
    assert_matches(reopen(inquiries[0]), "");
    change(patient, "{'do_not_disclose': false}");
    assert_has(reopen(inquiries[0]), "{'matches': [{'tag': 'A'}], 'told': [{'tag': 'A'}]}");
}

static bool is_withheld(const json_t *patient)
{
    return json_flag(reread(patient), "do_not_disclose");
}

TEST(the_mark_survives_a_merge_either_way_and_its_undo)
{
    for (int marked_survives = 0; marked_survives <= 1; marked_survives++) {
        json_t *marked = withhold(arrive("{}")), *other = arrive("{'do_not_disclose': false}");
        json_t *loser = marked_survives ? other : marked, *survivor = marked_survives ? marked : other;
        assert_has(step(loser, "merge {'into': '%s'}", id_of(survivor)), "{'do_not_disclose': true}");
        step(loser, "undo");
        assert_true(is_withheld(marked));
        assert_false(is_withheld(other));
    }
    json_t *first = arrive("{}"), *second = arrive("{}"), *third = arrive("{}");
    step(first, "merge {'into': '%s'}", id_of(second));
    step(second, "merge {'into': '%s'}", id_of(third));
    withhold(first);
    step(second, "undo");
    step(first, "undo");
    assert_true(is_withheld(first) && is_withheld(second) && is_withheld(third));
}

TEST(the_mark_survives_the_undo_of_an_arrival_or_a_departure)
{
    json_t *patient = inbound("A10001", "red");
    arrive("{'tag': 'A10001', 'do_not_disclose': true}");
    assert_has(step(patient, "undo"), "{'status': 'inbound', 'do_not_disclose': true}");
    json_t *other = step(arrive("{'mode': 'foot'}"), "depart {'outcome': 'left'}");
    withhold(other);
    assert_has(step(other, "undo"), "{'do_not_disclose': true}");
}

TEST(a_second_record_does_not_give_a_withheld_patient_away)
{
    json_t *announced = notify("{'patients': [{'tag': 'A10001', 'name': 'Ed Vale'}]}");
    json_t *scanned = arrive("{'do_not_disclose': true, 'mrn': '77'}");
    assert_flagged(announced, scanned);
    json_t *inquiry = inquire("{'name': 'Ed Vale'}");
    assert_matches(inquiry, "");
    step(announced, "keep-apart {'from': '%s'}", id_of(scanned));
    arrive("{'tag': 'B20002', 'name': 'Ed Vale', 'mrn': '77'}");
    assert_matches(reopen(inquiry), "A10001");
}

TEST(erasing_a_patient_deletes_the_inquiries_for_them_and_no_other)
{
    json_t *patient =
        arrive("{'name': 'Odile Wrongname', 'age': 30, 'phone': '555-7070', 'description': 'Kraken tattoo'}");
    change(patient, "{'name': 'Odile Thruxley'}");
    arrive("{'tag': 'B', 'name': 'Ed Vale'}");
    json_t *gone[] = {inquire("{'name': 'Odile Thruxly', 'inquirer': 'Hortense'}"),
                      inquire("{'name': 'Wrongname'}"), inquire("{'name': 'Thruxley', 'age': 70}"),
                      inquire("{'description': 'tattoo of a kraken'}"),
                      tell(200, inquire("{'name': 'Auntie Zizi'}"),
                           "{'patient': '%s', 'note': 'Hortense came'}", id_of(patient))};
    json_t *other = inquire("{'name': 'Ed Vale', 'inquirer': 'Odile Thruxley', 'callback': '555-7070'}");
    tell(200, other, "{'note': 'Told Ms Thruxley'}");
    withhold(patient);
    assert_contains(everything_stored(), "hortense");
    erase("{'patient': '%s'}", id_of(patient));
    for (size_t i = 0; i < COUNT(gone); i++)
        assert_gone(gone[i]);
    assert_has(reopen(other), "{'inquirer': '[erased] [erased]', 'matches': [{'tag': 'B'}], 'told': "
                              "[{'note': 'Told Ms [erased]'}]}");
    static const char *const words[] = {"thrux",    "odile",  "zizi",     "hortense",
                                        "555-7070", "kraken", "wrongname"};
    const char *stored = everything_stored();
    for (size_t i = 0; i < COUNT(words); i++)
        if (strstr(stored, words[i]))
            fail_with("%s is still stored", words[i]);
    assert_true(is_withheld(patient));
}

TEST(erasing_a_namesake_leaves_another_family_s_inquiry)
{
    json_t *last_year = arrive("{'incident': 'Old', 'name': 'Ana Invented'}");
    let_pass(365 * DAY);
    json_t *father = arrive("{'name': 'Ed Vale', 'age': 45}");
    arrive("{'tag': 'B', 'name': 'Ed Vale', 'age': 9}");
    json_t *for_son = inquire("{'name': 'Ed Vale', 'age': 9}"),
           *for_father = inquire("{'name': 'Ed Vale', 'age': 45}");
    json_t *today = inquire("{'name': 'Ana Invented'}");
    erase("{'patient': '%s'}", id_of(father));
    erase("{'incident': '%s'}", text_at(last_year, "incident"));
    assert_gone(for_father);
    assert_matches(reopen(for_son), "B");
    assert_has(reopen(today), "{'name': 'Ana Invented'}");
}

TEST(an_inquiry_that_found_nobody_is_erased_with_its_incident_by_date_or_alone)
{
    json_t *early = inquire("{'name': 'Asked Early'}"), *bus = declare("{'name': 'Bus'}");
    json_t *during = inquire("{'name': 'Asked During'}"),
           *drill = inquire("{'name': 'In Drill', 'drill': true}");
    let_pass(2 * DAY);
    declare("{'name': 'Fire'}");
    json_t *later = inquire("{'name': 'Asked Later'}");
    assert_has(erase("{'incident': '%s', 'dry_run': true}", id_of(bus)), "{'remaining': 2}");
    assert_has(erase("{'incident': '%s'}", id_of(bus)), "{'erased': 2}");
    assert_gone(early);
    assert_gone(during);
    assert_has(erase("{'before': '%s'}", ago(24 * 60)), "{'erased': 1}");
    assert_gone(drill);
    assert_runs(0, "in 1 records", "intakectl erase --inquiry %.8s --yes", id_of(reopen(later)));
    assert_lacks(everything_stored(), "asked later");
}

TEST(the_desk_works_at_a_terminal)
{
    arrive("{'tag': 'E10004869', 'name': 'María González', 'age': '34F', 'location': 'Bay 2'}");
    assert_runs(0, "Bay 2",
                "intakectl family ask Maria Gonzales --age 30s --inquirer Ann --callback 555-0100");
    const char *id =
        text_of("%.8s", text_at(expect(200, STAFF, "GET /v1/family/inquiries"), "inquiries/0/id"));
    assert_runs(0, "555-0100   Example", "intakectl family");
    assert_runs(0, "no inquiry finds", "intakectl family withhold 4869");
    assert_runs(0, "DO NOT DISCLOSE", "intakectl list");
    assert_runs(0, "hidden from inquiries", "intakectl story 4869");
    assert_runs(0, "no match", "intakectl family show %s", id);
    assert_runs(0, "no match", "intakectl region inquire Maria Gonzales");
    assert_runs(0, "can find", "intakectl family disclose 4869");
    assert_runs(0, "POSSIBLE MATCH", "intakectl family update %s --age ''", id);
    assert_runs(0, "Coming in", "intakectl family told %s Coming in --patient 4869 --close", id);
    assert_runs(0, id, "intakectl family --closed");
    assert_lacks(assert_runs(0, "Maria", "intakectl family reopen %s", id), "Closed");
    assert_runs(0, "Closed", "intakectl family close %s", id);
    assert_runs(5, "No inquiry has this id", "intakectl family show 00000000");
}

int main(void)
{
    const struct CMUnitTest stories[] = {
        STORY(a_name_is_found_as_families_spell_it),
        STORY(a_description_finds_someone_with_no_name),
        STORY(age_and_sex_tell_namesakes_apart_and_point_to_the_unidentified),
        STORY(a_saved_inquiry_shows_its_present_matches_also_after_a_departure),
        STORY(a_repeated_request_saves_one_inquiry_and_searches_afresh),
        STORY(telling_a_family_is_on_the_inquiry_and_in_the_patient_s_story),
        STORY(the_answer_about_a_withheld_patient_is_that_about_nobody),
        STORY(the_mark_survives_a_merge_either_way_and_its_undo),
        STORY(the_mark_survives_the_undo_of_an_arrival_or_a_departure),
        STORY(a_second_record_does_not_give_a_withheld_patient_away),
        STORY(erasing_a_patient_deletes_the_inquiries_for_them_and_no_other),
        STORY(erasing_a_namesake_leaves_another_family_s_inquiry),
        STORY(an_inquiry_that_found_nobody_is_erased_with_its_incident_by_date_or_alone),
        STORY(the_desk_works_at_a_terminal),
    };
    return RUN_STORIES(stories);
}
