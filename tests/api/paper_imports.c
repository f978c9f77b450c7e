/* What a paper log does to the records, and changing how it is read. All patients are invented. */
#include "support/paper.h"
#include "support/terminal.h"

#define HICS_254 \
    "HICS 254 - DISASTER VICTIM/PATIENT TRACKING\n1. Incident Name,Bus\n" \
    "Field Tag Number,Medical Record Number,\"Name (Last name, First name)\",Sex (M/F),DOB/Age,Triage " \
    "Category," \
    "\"Location/Time of Procedures (CT, x-ray, etc.)\",\"Disposition/Time\n(D) Discharge (A) Admit (M) " \
    "Morgue\"\n"
#define PREPARED "4. Prepared by,PRINT NAME: Lee Kay,,,DATE/TIME: 3/7/26 1600,SIGNATURE: LK\n"

static json_t *walks_in(const char *tag, const char *time)
{
    return arrive("{'incident': 'Bus', 'tag': '%s', 'at': '2026-03-07T%s'}", tag, time);
}

static int last_event(void)
{
    return (int)strtol(sql("select max(seq) from events"), NULL, 10);
}

TEST(a_hics_254_gives_its_outcomes_and_announces_nobody)
{
    json_t *first = walks_in("H300001", "14:20");
    walks_in("H300002", "14:21");
    walks_in("H300003", "14:22");
    json_t *answer =
        import_text(200, "",
                    HICS_254 "H300001,00123,\"Quill, Ada\",F,35,Immediate,CT 1430,A 1510\n"
                             "H300002,00124,\"Marsh, Bo\",M,8,Minor,,D 0130\n"
                             "H300003,00125,\"Reed, Di\",F,1/25/1955,Immediate,,M 1440\n" PREPARED);
    assert_read(answer,
                "H300001 red Quill, Ada 35 f 00123 in 14:20 out 15:10 admitted\n"
                "H300002 green Marsh, Bo 8 m 00124 in 14:21 out 8th 01:30 discharged\n"
                "H300003 red Reed, Di 1955-01-25 f 00125 in 14:22 out 14:40 died\nskipped 7 warned 3/G 5/H");
    assert_has(answer, "{'created': 0, 'matched': 3}");
    assert_has(at(answer, "mapping/columns/6"), "{'meaning': 'unread', 'has_data': true, 'ask': false}");
    assert_string_equal(story_of(first), "patient.arrived patient.updated patient.departed");
    assert_has(report_of(json_of("{'id': '%s'}", text_at(first, "incident"))),
               "{'unannounced': 3, 'notice_minutes': null, 'outcomes': {'died': 1}}");
}

TEST(a_row_with_no_time_gets_none)
{
    json_t *answer =
        import_text(200, "", "Tag,Color,Unit,Time\nN300001,Red,Medic 1,1402\nN300002,Green,Medic 1,\n");
    assert_read(answer, "N300001 red Medic 1 call 14:02\nN300002 green Medic 1\nwarned 3/D");
    assert_string_equal(story_of(at(answer, "patients/1")), "patient.updated");
    assert_has(walks_in("N300002", "14:30"), "{'id': '%s', 'announced': false}",
               text_at(answer, "patients/1/id"));
}

TEST(an_outcome_waits_for_its_times)
{
    walks_in("W300001", "14:20");
    walks_in("W300003", "16:00");
    assert_read(
        import_text(
            200, "",
            "Tag,Disposition,Disposition Time\nW300001,Expired,\nW300002,Admit,1500\nW300003,Home,1500\n"),
        "W300001 unknown in 14:20 died\nW300002 unknown admitted\nW300003 unknown in 16:00 "
        "discharged\nwarned 2 3 3 4");
    assert_contains(
        expect_reply(200, ADMIN,
                     text_of("GET /v1/incidents/%s/forms/hics259", text_at(all_patients(), "0/incident")))
            .text,
        "Expired,0,0,1,1");
    assert_read(import_text(200, "", "Tag,Disposition,Disposition Time\nW300001,Expired,1440\n"),
                "W300001 unknown in 14:20 out 14:40 died\n");
    assert_read(import_text(200, "", "Tag,Arrived\nW300002,1430\n"),
                "W300002 unknown in 14:30 out 15:00 admitted\n");
    assert_records(3);
}

TEST(paper_with_no_time_changes_nothing_that_is_recorded)
{
    json_t *patient = arrive(
        "{'incident': 'Bus', 'tag': 'W300001', 'triage': 'red', 'mrn': '77', 'at': '2026-03-07T14:20'}");
    step(patient, "depart {'outcome': 'admitted', 'at': '2026-03-07T15:00'}");
    json_t *answer = import_text(200, "", "Tag,Color,MRN,Age,Dispo/Time\nW300001,Green,78,40,M 1600\n");
    assert_read(answer, "W300001 red 40 77 in 14:20 out 15:00 admitted\nwarned 2 2");
    assert_contains(text_at(answer, "warnings/0/detail"), "color, MRN");
    assert_contains(text_at(answer, "warnings/1/detail"), "already recorded as admitted");
}

TEST(a_crew_s_transferred_takes_nobody_off_the_way)
{
    assert_read(import_text(200, "", "Tag,Unit,Time,Disposition\nW300001,Medic 1,1402,Transferred\n"),
                "W300001 unknown Medic 1 call 14:02\nwarned 2");
}

TEST(a_row_with_no_tag_is_found_by_its_mrn_and_told_apart_by_it)
{
    json_t *patient =
        arrive("{'incident': 'Bus', 'tag': 'W300001', 'mrn': '00123', 'at': '2026-03-07T14:20'}");
    assert_one_person(at(import_text(200, "", "MRN,Color,Dispo/Time\n00123,Red,A 1510\n"), "patients/0"),
                      patient);
    for (int again = 0; again <= 1; again++)
        assert_has(import_text(200, "", "MRN,Color,Dispo/Time\n00124,Red,M 1520\n"), "{'created': %d}",
                   !again);
    assert_has(reread(patient), "{'outcome': 'admitted', 'mrn': '00123'}");
    assert_records(2);
}

#define UNCLEAR "Tag,Color,Arrived,Went,When,Shoe\n,Red,1420,ICU,1510,9\nQ300002,Green,1421,Home,1520,\n"

TEST(a_column_that_was_not_understood_is_named_and_can_be_given_a_meaning_later)
{
    json_t *answer = import_text(200, "", UNCLEAR);
    assert_read(answer, "- red in 14:20\nQ300002 green in 14:21\nwarned 1/D 1/E 1/F");
    assert_contains(text_at(answer, "warnings/0/detail"), "(\"Went\") was not understood");
    assert_has(
        answer,
        "{'mapping': {'sheet': null, 'heading_row': 1, 'date': '2026-03-07', 'rows': [2, 3], 'columns': ["
        "{'column': 'A', 'heading': 'Tag', 'meaning': 'tag'}, {'meaning': 'field_triage'}, {'meaning': "
        "'arrived'},"
        "{'meaning': 'unread', 'ask': true}, {'ask': false}, {'ask': false}]}}");
    const char *mapping = "&columns=D=outcome,E=departed,F=ignore";
    assert_read(import_text(200, mapping, UNCLEAR),
                "- red in 14:20 out 15:10 admitted to ICU\nQ300002 green in 14:21 out 15:20 discharged\n");
    int before = last_event();
    assert_has(import_text(200, mapping, UNCLEAR), "{'created': 0, 'matched': 2}");
    assert_int_equal(last_event(), before);
    assert_records(2);
}

TEST(the_sheet_the_headings_and_the_rows_can_be_chosen)
{
    assert_contains(text_at(import_workbook(422, "", "two-logs"), "detail"),
                    "\"North door\", \"South door\"");
    assert_read(import_workbook(200, "&dry_run=true&sheet=south%20door", "two-logs"),
                "S200002 green in 14:10\nwarned file");
    assert_read(import_workbook(200, "&dry_run=true&sheet=1", "two-logs"),
                "S200001 red call 14:02\nwarned file");
    assert_read(import_text(200, "&dry_run=true&heading_row=2&columns=A=tag,B=age/sex,C=arrived",
                            "Registro\nEtiqueta;Edad;Llegada\nQ300001;34 F;14:20\n"),
                "Q300001 unknown 34 f in 14:20\n");
    assert_read(import_text(200, "&dry_run=true&heading_row=0&columns=A=tag,C=notified", "Q300001,9,1402\n"),
                "Q300001 unknown call 14:02\nwarned 1/B");
    assert_read(
        import_text(200, "&dry_run=true&skip=2,4-5&include=3",
                    "Tag,Time,Hospital\nQ300001,1402,\nQ300002,1402,EH\nQ300003,soon,\nQ300004,1402,\n"),
        "Q300002 unknown call 14:02\nskipped 2 4 5");
    assert_read(import_text(200, "&dry_run=true&columns=C=hospital_triage",
                            "Tag,Color,Priority,Arrived\nQ300001,G,1,1420\n"),
                "Q300001 red in 14:20\n");
}

TEST(a_choice_that_can_t_be_followed_imports_nothing)
{
    static const char *const wrong[][2] = {{"columns=D=shoe", "The meanings are unread, ignore"},
                                           {"columns=Z=tag", "only 6 columns"},
                                           {"columns=D9=tag", "row 9, which has no headings"},
                                           {"columns=D=name,E=name", "same meaning"},
                                           {"skip=two", "skip must list rows from 1 to 3"},
                                           {"include=4", "include must list rows"},
                                           {"heading_row=9", "only 3 rows"},
                                           {"explain=true", "only for a dry run"},
                                           {"date_order=us", "month_first or day_first"}};
    for (size_t i = 0; i < COUNT(wrong); i++)
        assert_contains(text_at(import_text(422, text_of("&%s", wrong[i][0]), UNCLEAR), "errors/0/detail"),
                        wrong[i][1]);
    assert_has(import_workbook(422, "&sheet=East", "two-logs"), "{'errors': [{'pointer': '/sheet'}]}");
    assert_records(0);
}

TEST(only_an_explained_dry_run_quotes_the_file)
{
    const char *log =
        "Log of Quixley\nTag,Time,Hospital,Name\nQ300001,soon,,Ada\nQ300002,1402,French,Quixley\n";
    assert_has(import_text(200, "&dry_run=true&explain=true", log),
               "{'errors': [{'row': 3, 'column': 'B'}], 'patients': [], 'skipped': [{'text': 'Q300002 | 1402 "
               "| French | Quixley'}],"
               "'mapping': {'titles': [{'row': 1}], 'columns': [{}, {'example': 'soon'}, {}, {}]}}");
    assert_lacks(dumped(import_text(422, "", log)), "Quixley");
    assert_lacks(dumped(import_text(200, "&skip=3", log)), "Quixley");
}

TEST(the_terminal_shows_and_takes_the_mapping)
{
    const char *file = text_of("%s/unclear.csv", hospital.dir);
    write_file(file, UNCLEAR);
    const char *said = assert_runs(0, "D1      Went     NOT UNDERSTOOD",
                                   "intakectl import Bus %s --date 2026-03-07 --dry-run", file);
    assert_contains(said, "warning: row 1, column D (\"Went\") was not understood");
    assert_runs(0, "1 new",
                "intakectl import Bus %s --date 2026-03-07 --column D=outcome --column E=departed --skip 3",
                file);
    assert_has(all_patients(), "[{'outcome': 'admitted', 'to': 'ICU'}]");
    assert_runs(0, "South door",
                "intakectl import Bus %s --sheet 2 --heading-row 1 --date-order month_first --include 2",
                workbook_path("two-logs"));
}

TEST(the_api_reads_a_birth_date_as_a_log_does)
{
    static const char *const same[] = {
        "1985-11-25",  "11/25/1985", "11-25-1985", "11.25.1985", "Nov 25, 1985", "November 25th, 1985",
        "25-Nov-1985", "25NOV1985",  "1985/11/25", "19851125",   "11251985",     "11/25/1985 12:00:00 AM",
        "25/11/1985"};
    for (size_t i = 0; i < COUNT(same); i++)
        assert_has(expect(201, STAFF, "POST /v1/arrivals {'tag': 'B%zu', 'birth_date': '%s'}",
                          300000 + 1111 * i, same[i]),
                   "{'patient': {'birth_date': '1985-11-25'}, 'warnings': []}");
    assert_has(expect(201, STAFF, "POST /v1/arrivals {'tag': 'C300001', 'birth_date': '3/4/85'}"),
               "{'patient': {'birth_date': '1985-03-04'}, 'warnings': [{'code': 'value_assumed', 'pointer': "
               "'/birth_date'}, {}]}");
    json_t *patient = arrive("{'tag': 'C300002'}");
    assert_has(change(patient, "{'birth_date': '2/29/00'}"), "{'birth_date': '2000-02-29'}");
    static const char *const wrong[] = {"2/29/1985", "13/13/1985", "11/25",          "1985",
                                        "1/1/2999",  "11/25/985",  "11/25/1985 or 6"};
    for (size_t i = 0; i < COUNT(wrong); i++)
        expect(422, STAFF, "PATCH /v1/patients/%s {'birth_date': '%s'}", id_of(patient), wrong[i]);
}

int main(void)
{
    const struct CMUnitTest stories[] = {
        PAPER_STORY(a_hics_254_gives_its_outcomes_and_announces_nobody),
        PAPER_STORY(a_row_with_no_time_gets_none),
        PAPER_STORY(an_outcome_waits_for_its_times),
        PAPER_STORY(paper_with_no_time_changes_nothing_that_is_recorded),
        PAPER_STORY(a_crew_s_transferred_takes_nobody_off_the_way),
        PAPER_STORY(a_row_with_no_tag_is_found_by_its_mrn_and_told_apart_by_it),
        PAPER_STORY(a_column_that_was_not_understood_is_named_and_can_be_given_a_meaning_later),
        PAPER_STORY(the_sheet_the_headings_and_the_rows_can_be_chosen),
        PAPER_STORY(a_choice_that_can_t_be_followed_imports_nothing),
        PAPER_STORY(only_an_explained_dry_run_quotes_the_file),
        PAPER_STORY(the_terminal_shows_and_takes_the_mapping),
        PAPER_STORY(the_api_reads_a_birth_date_as_a_log_does),
    };
    return RUN_STORIES(stories);
}
