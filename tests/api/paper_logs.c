/* Invented logs, as different clerks would write them. Each test gives all that its log is read as. */
#include "support/paper.h"

TEST(a_summary_above_or_below_the_table_is_nobody)
{
    assert_read(
        preview("Triage Category,Number\nImmediate,1\nDelayed,0\n\nTag,Color,Unit,Time\nU200001,Red,Medic "
                "1,1420\n"),
        "U200001 red Medic 1 call 14:20\nskipped 2 3");
    assert_read(
        preview("Tag,Color,Unit,Time\nU200001,Red,Medic 1,1420\n\nImmediate,1\nDelayed,2\nRed: 1,Yellow: 2\n"
                "TOTAL,3\n,Red,1\nCategory,Count,Arrived\nMinor,4,3\n"),
        "U200001 red Medic 1 call 14:20\nskipped 4 5 6 7 8 10");
    assert_has(import_text(422, "", "Triage Category,Count,Arrived X,Date\nImmediate,1\n"),
               "{'errors': [{'pointer': '/heading_row'}]}");
}

TEST(pages_repeat_their_headers_and_footers)
{
    assert_read(
        preview("Bus rollover 2026,,Date: 3/7/26\nTag,Color,Unit,Time\nP200001,Red,Medic 1,1402\n"
                "HICS 254,,,Page 1 of 2\nSignature:,Lee Kay,Date:,3/9/26\n\n"
                "Bus rollover 2026,,Date: "
                "3/7/26\nTag,Color,Unit,Time\nP200002,Green,ditto,1410\n,Yellow,Medic 2,1415\n"
                "Page 2 of 2\nName,Signature,Date,Time\nLee Kay,LK,3/7/26,1600\n"),
        "P200001 red Medic 1 call 14:02\nP200002 green Medic 1 call 14:10\n- yellow Medic 2 call 14:15\n"
        "skipped 4 5 7 11 12 13");
}

TEST(a_signer_and_a_count_need_no_label)
{
    assert_read(
        preview(
            "Tag,Color,Unit,Time\nP200001,Red,Medic 1,1402\nLee Kay RN,,3/7/26,1600\nCharge nurse,J. Smith\n"
            "Immediate,Delayed,Minor\n1,0,0\nReds,1\nRev. 2014\n"),
        "P200001 red Medic 1 call 14:02\nskipped 3 4 5 6 7 8");
}

TEST(a_title_or_a_patient_may_have_the_words_of_headings)
{
    assert_read(
        preview(
            "Triage & Treatment\nColor,Room,Dispo,Date,Incident\nRed,Triage,,3/7/26 2:02 PM,Drill: bus\n"),
        "- red call 14:02\nwarned 2/D");
}

TEST(a_wrong_year_is_pointed_out)
{
    assert_read(
        preview("Tag,Time\nP200001,44626.58472\nP200002,3/7/25 1402\n"),
        "P200001 unknown call 2022-03-06 14:02\nP200002 unknown call 2025-03-07 14:02\nwarned 2/B 3/B 3/B");
}

TEST(a_stay_of_days_has_two_dates)
{
    assert_read(
        preview("Tag,Date In,Time In,Date Out,Time Out,Dispo\nP200001,3/7/2026,1402,3/9/2026,1500,Home\n"),
        "P200001 unknown in 14:02 out 2026-03-09 15:00 discharged\n");
}

TEST(a_range_of_tags_is_pointed_out)
{
    assert_read(preview("Tag,Color,Time\nP201 - P205,Green,1402\n"), "P201P205 green call 14:02\nwarned 2/A");
}

TEST(a_second_table_has_columns_of_its_own)
{
    assert_read(preview("Tag,Color,Unit,Time\nP200001,Red,Medic 1,1402\nWALK-INS\n"
                        "Arrived,Name,Age,Triage\n1430,Bo Marsh,8,Minor\n"),
                "P200001 red Medic 1 call 14:02\n- green Bo Marsh 8 in 14:30\nskipped 3 warned 4");
}

TEST(a_patient_may_be_called_page_and_have_a_total_knee)
{
    assert_read(preview("Name,Complaint,Tag,Color,Time\n\"Page, Ann\",Total knee 2019,,Green,1402\n"
                        "Signe Dahl,Pain: left arm,T200002,,1403\nExample,Cuts,T000000,Red,1300\n"),
                "- green Page, Ann call 14:02\nT200002 unknown Signe Dahl call 14:03\nskipped 4");
}

TEST(time_in_and_time_out_are_the_ed_s)
{
    assert_read(preview("Tag,Color,Time In,Time "
                        "Out,Disposition\nT200001,Red,1420,1600,Admit\nT200002,Green,1425,1450,Home\n"
                        "T200003,Red,2350,0110,OR\nT200004,Green,2355,,\n"),
                "T200001 red in 14:20 out 16:00 admitted\nT200002 green in 14:25 out 14:50 discharged\n"
                "T200003 red in 23:50 out 8th 01:10 admitted to OR\nT200004 green in 23:55\n");
    assert_read(
        preview("Tag,Color,In/Out\nT200001,Red,1420-1600\nT200002,Red,14:25 / 14:50\nT200003,Red,1430/\n"),
        "T200001 red in 14:20 out 16:00\nT200002 red in 14:25 out 14:50\nT200003 red in 14:30\n");
}

TEST(time_out_is_the_crew_s_when_it_comes_first)
{
    assert_read(preview("Tag,Color,Unit,Time Out,Time In\nT200001,Red,Medic 1,1402,1420\n"),
                "T200001 red Medic 1 call 14:02 in 14:20\n");
    assert_read(preview("Tag,Color,Arrived,Departed\nT200001,Red,1420,1402\n"),
                "T200001 red call 14:02 in 14:20\n");
}

TEST(a_treatment_area_s_time_in_is_no_arrival_here)
{
    assert_read(
        preview("Tag,Color,Time In,Time Out,Unit,Hospital\nT200001,Red,1350,1402,Medic 1,Example Hospital\n"
                "T200002,Red,1351,1405,Medic 2,French\n"),
        "T200001 red Medic 1 call 14:02\nskipped 3 warned 1/D 1/C");
}

TEST(two_facts_share_a_column)
{
    assert_read(preview("Tag/Color,Name & MRN,DOB or Age,Arrived,Dispo/Time\n"
                        "E200001 Red,\"Quill, Ada 00123\",11/25/1985,1420,Admit @ 3:10 PM\n"
                        "E200002/Y,Bo Marsh / 00124,8 mo,1421,1530 D/C\n"
                        "Green E200003,Di Reed,\"Jan 5, 1955 (71)\",1422,T1600\n"
                        "E200004 G,Ed Vale,young,1423,Obs 1700\n"),
                "E200001 red Quill, Ada 1985-11-25 00123 in 14:20 out 15:10 admitted\n"
                "E200002 yellow Bo Marsh 8 mo 00124 in 14:21 out 15:30 discharged\n"
                "E200003 green Di Reed 1955-01-05 71 in 14:22 out 16:00 transferred\n"
                "E200004 green Ed Vale in 14:23\nwarned 5/C 5/E");
    assert_read(preview("Tag,Age/Sex,Ambulance/Destination,Time\nE200001,34M,Medic 5 / Example,1402\n"
                        "E200002,F 6 mo,Medic 6 to French,1403\nE200003,40 y/o female,Medic 7 Marian,1404\n"),
                "E200001 unknown 34 m Medic 5 call 14:02\nE200003 unknown 40 y/o f call 14:04\nskipped 3 "
                "warned 4/C 4/C");
}

TEST(a_heading_gives_the_unit)
{
    json_t *answer = preview("Pt #,Triage Tag #,Age (months),Time (PM),ETA (min)\n1,A200001,18,2:02,120\n");
    assert_read(answer, "A200001 unknown 18 mo call 14:02\n");
    assert_has(at(answer, "patients/0"), "{'age_group': 'pediatric', 'eta': '2026-03-08T00:02:00.000Z'}");
    assert_read(preview("Tag,Age (yrs),Age (mos),Time (UTC)\nA200001,1,6,2202\nA200002,34,,2203\n"),
                "A200001 unknown 1 y 6 mo\nA200002 unknown 34\nwarned 1/D 2 3");
}

TEST(one_letter_is_read_by_its_column)
{
    assert_read(preview("Tag,Cat,Time\nC200001,I,1402\nC200002,D,1402\nC200003,M,1402\nC200004,E,1402\n"),
                "C200001 red call 14:02\nC200002 yellow call 14:02\nC200003 green call 14:02\nC200004 gray "
                "call 14:02\n"
                "warned 5/B");
    /* Beside Y, a D is more likely dead than delayed. */
    assert_read(
        preview("Tag,Color,Time\nC200001,Y,1402\nC200002,D,1402\nC200003,B,1402\n"),
        "C200001 yellow call 14:02\nC200002 unknown call 14:02\nC200003 black call 14:02\nwarned 4/B 3/B");
    assert_read(preview("Tag,Acuity,Time\nC200001,2,1402\nC200002,5,1402\n"),
                "C200001 unknown call 14:02\nC200002 unknown call 14:02\nwarned 2/B 3/B");
}

TEST(a_form_s_own_key_goes_first)
{
    assert_read(
        preview("Tag,\"Triage (I=Immediate, D=Dead)\",Arrived,Outcome,Outcome time\nC200001,D,1402,D,1410\n"
                "C200002,I,1403,H,1500\n\"Key: H = Home, D = Died\"\n"),
        "C200001 black in 14:02 out 14:10 died\nC200002 red in 14:03 out 15:00 discharged\nskipped 4");
    assert_read(preview("Tag,Arrived,Outcome,Outcome time\nC200001,1402,D,1410\nC200002,1403,H,1500\n"),
                "C200001 unknown in 14:02\nC200002 unknown in 14:03 out 15:00 discharged\nwarned 2/C");
}

TEST(dispositions_come_in_a_nurse_s_words)
{
    assert_read(
        preview(
            "Tag,Arrived,Disposition\nD200001,1402,Admit ICU 1510\nD200002,1402,xfer to French 1520\n"
            "D200003,1402,Left AMA 1530\nD200004,1402,S 1540\nD200005,1402,DOA 1402\n"
            "D200006,1402,admit pending\nD200007,1402,\"Admit, died 1600\"\nD200008,1402,Admit rm 1204\n"),
        "D200001 unknown in 14:02 out 15:10 admitted to ICU\nD200002 unknown in 14:02 out 15:20 transferred "
        "to French\n"
        "D200003 unknown in 14:02 out 15:30 left\nD200004 unknown in 14:02 out 15:40 admitted to Surgery\n"
        "D200005 unknown in 14:02 out 14:02 died\nD200006 unknown in 14:02\nD200007 unknown in 14:02\n"
        "D200008 unknown in 14:02 admitted to rm 1204\nwarned 7/C 8/C 9");
}

TEST(the_ed_s_destination_is_no_other_hospital)
{
    assert_read(
        preview("Tag,Time in,Time out,Sent to\nD200001,1402,1500,ICU\nD200002,1403,1510,Home\n"),
        "D200001 unknown in 14:02 out 15:00 admitted to ICU\nD200002 unknown in 14:03 out 15:10 discharged\n"
        "warned 1/D");
    assert_read(preview("Tag,Arrived,Disposition,Time,Destination\nD200001,1402,Transfer,1500,French\n"),
                "D200001 unknown in 14:02 out 15:00 transferred to French\nwarned 1/E");
}

TEST(a_blank_destination_below_another_hospital_is_pointed_out)
{
    assert_read(preview("Tag,Time,Destination\nB200001,1402,French\nB200002,1402,\nB200003,1410,"
                        "Example\nB200004,1410,\n"),
                "B200002 unknown call 14:02\nB200003 unknown call 14:10\nB200004 unknown call 14:10\nskipped "
                "2 warned 3/C");
}

TEST(check_marks_give_the_color_and_the_outcome)
{
    assert_read(
        preview(
            "Tag,Triage,,,,Time,Outcome,\n,Red,Yellow,Green,Deceased,in,Admitted,Discharged\n"
            "K200001,X,,,,1402,1500,\nK200002,,,✓,,1403,,1510\nK200003,,,,x,1404,,\nK200004,X,X,,,1405,,\n"),
        "K200001 red in 14:02 out 15:00 admitted\nK200002 green in 14:03 out 15:10 discharged\n"
        "K200003 black in 14:04\nK200004 unknown in 14:05\nwarned 6/C");
}

TEST(a_registration_clerk_has_no_tags_and_no_colors)
{
    assert_read(
        preview("Downtime log\n\nDate,Arrival time,Patient's name,MR#,D.O.B.,M/F\n,,\"(Last, "
                "First)\",,(mm/dd/yy),\n"
                "3/7,2:20 pm,\"Quill, Ada\",00123,03/04/85,F\n3/8,12:10 am,\"Marsh, Bo\",00124,12-25-00,M\n"),
        "- unknown Quill, Ada 1985-03-04 f 00123 in 14:20\n- unknown Marsh, Bo 2000-12-25 m 00124 in 8th "
        "00:10\n"
        "warned 5/E 5/E");
}

TEST(birth_dates_follow_their_column_and_then_the_hospital)
{
    assert_read(
        preview("Tag,DOB,Time\nO200001,11/25/1985,1420\nO200002,25NOV1985,1420\nO200003,2/30/1985,1420\n"),
        "O200001 unknown 1985-11-25 call 14:20\nO200002 unknown 1985-11-25 call 14:20\nO200003 unknown call "
        "14:20\n"
        "warned 4/B");
    json_t *answer = preview("Tag,DOB,Time\nO200001,3/4/1985,1420\nO200002,25/11/1985,1420\n");
    assert_read(answer,
                "O200001 unknown 1985-04-03 call 14:20\nO200002 unknown 1985-11-25 call 14:20\nwarned 2/B");
    assert_has(answer, "{'mapping': {'date_order': 'day_first'}}");
    assert_read(
        import_text(200, "&dry_run=true&date_order=day_first", "Tag,DOB,Time\nO200001,3/4/1985,1420\n"),
        "O200001 unknown 1985-04-03 call 14:20\n");
}

TEST(a_line_with_only_a_date_begins_that_day)
{
    assert_read(preview("Tag,Color,Time\nN200001,Red,1402\nSunday 3/8/2026\nN200002,Green,1500\n"),
                "N200001 red call 14:02\nN200002 green call 8th 15:00\nwarned 3/A");
}

TEST(a_merged_cell_counts_for_each_of_its_rows)
{
    assert_read(preview_workbook("merged"),
                "M200003 red Medic 32 call 14:15\nM200004 red Medic 32 call 14:15\nskipped 2 3 7");
    assert_read(preview_workbook("two-row-headings"),
                "R200001 red Quill, Ada in 14:20 out 16:05 admitted\n"
                "R200002 green Marsh, Bo in 14:25 out 14:50 discharged\n");
    json_t *answer = preview_workbook("two-rows-each");
    assert_read(answer, "0077 red M7 call 14:02\nwarned 3");
    assert_has(at(answer, "patients/0"), "{'complaint': 'Chest wound, burns'}");
}

TEST(both_date_systems_give_the_same_days)
{
    for (int year = 1900; year <= 1904; year += 4)
        assert_read(
            preview_workbook(text_of("dates-%d", year)),
            "D200001 red 1991-02-03 call 14:02 in 14:20\nD200002 green 1928-07-04 call 23:50 in 8th 00:15\n");
}

TEST(a_number_is_read_as_its_format_shows_it)
{
    arrive("{'incident': 'Bus', 'tag': '00123456', 'at': '2026-03-07T14:20'}");
    json_t *answer = preview_workbook("formats");
    assert_read(
        answer,
        "00123456 red 6 mo 00004711 Medic 7 call 14:02 in 14:20\n"
        "N2710853 yellow 34 1234567 Medic 8 call 14:10\n123456789012 green 40 y 555-1234 9 call 09:05\n");
    assert_has(answer, "{'created': 2, 'matched': 1}");
}

TEST(a_string_is_read_however_it_is_stored_and_wherever)
{
    assert_read(preview_workbook("inline"), "S200001 red call 14:02\n");
    assert_read(preview_workbook("moved"), "S200001 red call 14:02\n");
    assert_read(preview_workbook("rich"), "S200001 red Zoë call 14:02\n");
    assert_read(preview_workbook("strings"), "S200001 red Zoë 𠮷 call 14:02\n- green call 14:05\nwarned 3/A");
    assert_contains(text_at(import_workbook(422, "", "lost-string"), "detail"), "damaged");
    assert_contains(text_at(import_workbook(422, "", "opendocument"), "detail"),
                    "(.ods); in LibreOffice, choose File, Save As");
}

TEST(the_log_is_found_among_other_sheets)
{
    json_t *answer = preview_workbook("sheets");
    assert_read(answer, "S200001 red call 14:02\nwarned file file");
    assert_contains(text_at(answer, "warnings/1/detail"), "hidden sheet \"Example\" was not read");
    assert_has(
        answer,
        "{'mapping': {'sheet': 'Page 1', 'sheets': [{'patients': null}, {'hidden': true, 'patients': 1},"
        "{'rows': 0}, {'patients': 1}, {'patients': 0}]}}");
}

TEST(what_is_hidden_crossed_out_or_not_computed_is_pointed_out)
{
    assert_read(preview_workbook("looks"),
                "L200001 red call 14:02\nL200002 red call 14:03\nL200003 red call 14:04\nwarned 2 3/A 4/D");
}

int main(void)
{
    const struct CMUnitTest stories[] = {
        PAPER_STORY(a_summary_above_or_below_the_table_is_nobody),
        PAPER_STORY(pages_repeat_their_headers_and_footers),
        PAPER_STORY(a_signer_and_a_count_need_no_label),
        PAPER_STORY(a_title_or_a_patient_may_have_the_words_of_headings),
        PAPER_STORY(a_wrong_year_is_pointed_out),
        PAPER_STORY(a_stay_of_days_has_two_dates),
        PAPER_STORY(a_range_of_tags_is_pointed_out),
        PAPER_STORY(a_second_table_has_columns_of_its_own),
        PAPER_STORY(a_patient_may_be_called_page_and_have_a_total_knee),
        PAPER_STORY(time_in_and_time_out_are_the_ed_s),
        PAPER_STORY(time_out_is_the_crew_s_when_it_comes_first),
        PAPER_STORY(a_treatment_area_s_time_in_is_no_arrival_here),
        PAPER_STORY(two_facts_share_a_column),
        PAPER_STORY(a_heading_gives_the_unit),
        PAPER_STORY(one_letter_is_read_by_its_column),
        PAPER_STORY(a_form_s_own_key_goes_first),
        PAPER_STORY(dispositions_come_in_a_nurse_s_words),
        PAPER_STORY(the_ed_s_destination_is_no_other_hospital),
        PAPER_STORY(a_blank_destination_below_another_hospital_is_pointed_out),
        PAPER_STORY(check_marks_give_the_color_and_the_outcome),
        PAPER_STORY(a_registration_clerk_has_no_tags_and_no_colors),
        PAPER_STORY(birth_dates_follow_their_column_and_then_the_hospital),
        PAPER_STORY(a_line_with_only_a_date_begins_that_day),
        PAPER_STORY(a_merged_cell_counts_for_each_of_its_rows),
        PAPER_STORY(both_date_systems_give_the_same_days),
        PAPER_STORY(a_number_is_read_as_its_format_shows_it),
        PAPER_STORY(a_string_is_read_however_it_is_stored_and_wherever),
        PAPER_STORY(the_log_is_found_among_other_sheets),
        PAPER_STORY(what_is_hidden_crossed_out_or_not_computed_is_pointed_out),
    };
    return RUN_STORIES(stories);
}
