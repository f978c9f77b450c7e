#include "support/check.h"

#include "formats/paper/paper_log.h"
#include "formats/sheets/grid.h"
#include "formats/sheets/sheet.h"

static struct paper_log_setting setting = {"example", "Example Hospital", .custom = MONTH_FIRST};

#define AFTERNOON "2026-03-07T13:00"
static const char *declared = AFTERNOON;

static json_t *read_bytes(const char *bytes, size_t length)
{
    clock_set_zone("America/Los_Angeles");
    clock_parse(declared, 0, &setting.declared_at);
    clock_parse("2026-04-01T12:00", 0, &setting.now);
    struct paper_log log;
    const char *why = paper_log_read(bytes, length, &setting, &log);
    json_t *all = json_pack("{sO sO sO sO ss?}", "rows", log.rows, "skipped", log.skipped, "warnings",
                            log.warnings, "errors", log.errors, "why", why);
    paper_log_free(&log);
    return keep_json(all);
}

static json_t *read_log(const char *text)
{
    return read_bytes(text, strlen(text));
}

/* The local times of a log of these cells, or its first error. */
static const char *times_of(const char *title, const char *cells)
{
    json_t *log = read_log(text_of("%s\nTime;Color\n%s;red\n", title, cells));
    const char *times = "";
    for (int i = 0; i < count_at(log, "rows") && !count_at(log, "errors"); i++)
        times = text_of("%s%s%s", times, i ? " " : "",
                        clock_format_local(time_at(log, text_of("rows/%d/at", i)), "%m-%d %H:%M").text);
    return count_at(log, "errors") ? text_at(log, "errors/0/detail") : times;
}

TEST(times_are_read_however_they_were_written)
{
    static const char *const same[] = {"1402",
                                       "14:02",
                                       "14.02",
                                       "14,02",
                                       "14h02",
                                       "2:02 PM",
                                       "2:02pm",
                                       "202 p.m.",
                                       "14:02:00",
                                       "1402 hrs",
                                       "0.584722222",
                                       "46088.584722222",
                                       "2026-03-07 14:02",
                                       "2026-03-07T22:02:00Z",
                                       "3/7/2026 2:02 PM",
                                       "7/3/26 14:02",
                                       "07.03.2026 14:02",
                                       "7-Mar-26 1402",
                                       "Sat, March 7th, 2026 14:02:00.000",
                                       "2:02\u202fPM"};
    for (size_t i = 0; i < COUNT(same); i++)
        assert_string_equal(times_of("", same[i]), "03-07 14:02");
    static const char *const others[][2] = {{"902", "03-07 09:02"},      {"0005", "03-07 00:05"},
                                            {"12:05 AM", "03-07 00:05"}, {"12:05 PM", "03-07 12:05"},
                                            {"14.1", "03-07 14:10"},     {"2 PM", "03-07 14:00"},
                                            {"2400", "03-08 00:00"},     {"45", "03-07 00:45"}};
    for (size_t i = 0; i < COUNT(others); i++)
        assert_string_equal(times_of("", others[i][0]), others[i][1]);
}

TEST(an_unclear_time_is_named_with_its_row_and_column)
{
    static const char *const wrong[] = {"noon",      "14",       "0.15",        "25:00",  "1475",
                                        "14:2",      "14:02 AM", "14:02-14:10", "14:02?", "2/30/2026 1402",
                                        "2026-03-07"};
    for (size_t i = 0; i < COUNT(wrong); i++)
        assert_contains(times_of("", wrong[i]), "row 3, column A ");
}

TEST(a_log_runs_past_midnight_even_out_of_order)
{
    assert_string_equal(times_of("", "2358;red\n0002;red\n2359;red\n0130"),
                        "03-07 23:58 03-08 00:02 03-07 23:59 03-08 01:30");
    assert_string_equal(times_of("", "0800;red\n2130"), "03-07 08:00 03-07 21:30");
    assert_contains(dumped(at(read_log("Time,Color\n12:50,red\n1:05,red\n"), "warnings")),
                    "row 3, column A is over 6 hours before");
}

TEST(the_date_comes_from_the_title_and_is_never_guessed_in_silence)
{
    assert_string_equal(times_of("Date:;25/12/2025", "1402"), "12-25 14:02");
    assert_has(read_log("Date: 1/2/2026\nTime,Color\n1402,red"),
               "{'warnings': [{'row': 1, 'column': 'A'}], 'rows': [{'at': '2026-01-02T22:02:00.000Z'}]}");
    assert_string_equal(times_of("", "1/2/2026 1402;red\n13/2/2026 1402"), "02-01 14:02 02-13 14:02");
    setting.custom = DAY_FIRST;
    assert_contains(times_of("Date: 1/2/2026", "1402"),
                    "row 1, column A could have the day or the month first");
    setting.custom = MONTH_FIRST;
}

TEST(headings_come_in_any_words_order_and_separator)
{
    for (const char *separator = ",;\t|"; *separator; separator++) {
        char *text =
            (char *)text_of("LOG\r\n\r\nTime (24 h)~medic~TRIAGE CATEGORY~#~Injury~tag "
                            "no.~Shoe\r\n1402~M1~Red (Immediate)~1.~\"a~\"\"b\"\"\"~861.0~9\r\n~~~2.~~~\r\n");
        for (char *mark; (mark = strchr(text, '~'));)
            *mark = *separator;
        assert_has(read_log(text),
                   "{'skipped': [], 'rows': [{'row': 4, 'members': {'tag': '0861', 'field_triage': 'red', "
                   "'unit': 'M1',"
                   "'complaint': 'a%s\\\"b\\\"'}, 'unread': {'Shoe': '9'}}]}",
                   *separator == '\t' ? "\\t" : text_of("%c", *separator));
    }
}

TEST(rows_that_are_not_ours_are_skipped_with_a_reason)
{
    json_t *log = read_log(
        "Tag,Destination,Time\nA1,EXAMPLE hosp.,1402\nA2,,1402\nA3,Marian,1402\nA4,ditto,1402\nA5,Example "
        "East,1402\nTotal: 5,,\nTag,Destination,Time\n");
    assert_has(
        log,
        "{'rows': [{'row': 2}, {'row': 3}], 'skipped': [{'row': 4}, {'row': 5}, {'row': 6}, {'row': 7}]}");
    assert_contains(dumped(at(log, "warnings")), "row 6, column B resembles this hospital");
}

TEST(a_broken_file_loses_nobody_in_silence)
{
    assert_has(read_log("Tag,Complaint,Time\nA1,\"cut,1402\nA2,burn,1403\n"),
               "{'errors': [{'row': 2, 'column': 'B'}]}");
    assert_has(read_log("Tag,Time,Complaint\nA1,1402,cuts, left arm\n"),
               "{'errors': [{'row': 2, 'column': 'D'}]}");
    assert_has(read_log("Tag,Color,Priority\n"), "{'errors': [{'row': 1, 'column': 'C'}]}");
    assert_has(read_log("Tag,Time\n1.23E+11,1402\n"), "{'rows': [{'unread': {'tag': '1.23E+11'}}]}");
    assert_contains(text_at(read_log("just words"), "errors/0/detail"), "no row of headings");
    assert_contains(text_at(read_log("PK\3\4rest"), "why"), "damaged");
    assert_contains(text_at(read_log("\xD0\xCF\x11\xE0"), "why"), ".xls");
}

TEST(a_ditto_mark_is_a_time_too_and_never_swallows_a_patient)
{
    assert_has(read_log("Tag,Time,Arrived\nA1,1402,1410\nA2,ditto,\"\"\"\"\nA3,1403,-\n"),
               "{'errors': [], 'rows': [{}, {'at': '2026-03-07T22:02:00.000Z', 'arrived_at': "
               "'2026-03-07T22:10:00.000Z'}, {}]}");
    assert_has(read_log("Tag,Unit,Time\nA1,M1,1402\nA2,\",1403\nA3,\",1404\n"),
               "{'errors': [{'row': 3, 'column': 'B'}]}");
    assert_has(read_log("Tag,Color,Unit,Time\nA1,red,M1,1402\nA2,\",\",1403\n"),
               "{'errors': [{'row': 3, 'column': 'B'}]}");
    assert_has(read_log("Tag,Time,Arrived\nA1,1402,✓\n"), "{'errors': [{'row': 2, 'column': 'C'}]}");
}

static const char *warnings_of(const char *text)
{
    return dumped(at(read_log(text), "warnings"));
}

TEST(a_missing_pm_is_pointed_out)
{
    assert_contains(warnings_of("Tag,Time\nA1,2:02\n"), "row 2, column B is about 12 hours before");
    assert_contains(warnings_of("Tag,Time,Arrived\nA1,12:50,1:05\n"),
                    "row 2, column C is over 6 hours after");
    assert_lacks(warnings_of("Tag,Time,Arrived\nA1,2350,0005\n"), "PM");
}

TEST(a_log_may_begin_after_its_incident_s_midnight)
{
    declared = "2026-03-05T23:50";
    const char *times = times_of("", "0005;red\n0020"),
               *titled = times_of("Incident date: 2026-03-01", "0005");
    declared = AFTERNOON;
    assert_string_equal(times, "03-06 00:05 03-06 00:20");
    assert_string_equal(titled, "03-01 00:05");
}

TEST(a_status_or_an_outcome_is_never_dropped_in_silence)
{
    assert_has(
        read_log("Date: 2026-03-07\nTag,Status,Time\nA1,Immediate,1402\nA2,stable,1402\nA3,Arrived,1402\n"),
        "{'rows': [{'members': {'field_triage': 'red'}}, {'unread': {'status': 'stable'}}, {}], 'warnings': "
        "[{'row': 4, 'column': 'B'}]}");
    assert_has(
        read_log("Date: 2026-03-07\nTag,Time,Arrived,Disposition\nA1,1402,1410,Expired\nA2,1402,,D/C\n"),
        "{'rows': [{'members': {'outcome': 'died'}}, {'members': {'outcome': 'discharged'}}]}");
}

TEST(only_a_tag_is_taken_for_a_tag)
{
    assert_has(
        read_log(
            "Date: 2026-03-07\nTag;Time\n10,004,869;1402\n10.004.870;1402\n#DIV/0!;1402\nillegible;1402\n"),
        "{'rows': [{'members': {'tag': '10004869'}}, {'members': {'tag': '10004870'}}, {'unread': {'tag': "
        "'#DIV/0!'}}, {'unread': {'tag': 'illegible'}}], 'warnings': [{'row': 5}, {'row': 6}]}");
}

TEST(what_we_write_reads_back_the_same_and_holds_no_formula)
{
    json_t *sheet = json_of("{'title': '=T', 'facts': [['Date', null]], 'columns': ['A', 'B'], 'rows': "
                            "[['=1+1', '+49 30'], ['`x', '@a;b'],"
                            "['007', '<b>&\\\"Zoë\\n李'], ['_x0041_', 'فاطمة']]}");
    for (int xlsx = 0; xlsx <= 1; xlsx++) {
        struct sheet_writer writer;
        sheet_begin(&writer, xlsx ? &SHEET_XLSX : &SHEET_CSV, sheet);
        sheet_end(&writer);
        const char *why, *bytes = keep(writer.out.data);
        json_t *grid = xlsx ? at(keep_json(sheets_from_xlsx(bytes, writer.out.length, &why)), "0/grid")
                            : keep_json(grid_from_csv(bytes + 3, ','));
        for (size_t row = 0; row < 4; row++)
            assert_same(json_array_get(grid, row + 4), json_array_get(at(sheet, "rows"), row));
        if (!xlsx)
            assert_contains(bytes, "\xEF\xBB\xBF'=T\r\nDate: \r\n\r\nA,B\r\n'=1+1,'+49 30\r\n");
    }
}

/* tests/unit/files/log.xlsx is invented, and was saved by LibreOffice: shared strings, and cells formatted as
 * times. */
TEST(a_spreadsheet_s_own_workbook_is_read)
{
    auto_buffer struct buffer file = {0};
    assert_true(buffer_add_file(&file, "tests/unit/files/log.xlsx"));
    assert_has(read_bytes(file.data, file.length),
               "{'errors': [], 'rows': [{'row': 4, 'at': '2026-03-05T22:02:00.000Z', 'members': {'tag': "
               "'0861', 'age': '6 mo', 'name': 'Zoë'}},"
               "{'at': '2026-03-06T08:15:00.000Z', 'members': {'tag': '10004869', 'age': '34'}}]}");
}

TEST(a_name_may_come_in_two_columns)
{
    static const char *const headings[] = {"First name,Last name", "Name (first),Name (last)", "Name,Surname",
                                           "Given name,NAME"};
    for (size_t i = 0; i < COUNT(headings); i++)
        assert_has(read_log(text_of("Date: 2026-03-07\nTag,Time,%s\nA1,1402,Zoë,Invented\nA2,1402,Bo,ditto\n"
                                    "A3,1402,,Madeup\n",
                                    headings[i])),
                   "{'warnings': [], 'errors': [], 'rows': [{'members': {'name': 'Invented, Zoë'}},"
                   "{'members': {'name': 'Invented, Bo'}}, {'members': {'name': 'Madeup'}}]}");
    assert_has(read_log("Tag,Name,First,Last\nA1,Zoë Invented,Zoë,Invented\nA2,,Bo,Madeup\n"),
               "{'rows': [{'members': {'name': 'Zoë Invented'}}, {'members': {'name': 'Madeup, Bo'}}]}");
}

TEST(a_clerks_shorthand_is_read)
{
    assert_has(
        read_log("Tag,Color,Age/Sex,Dispo\nA1,Yel,34 M,\nA2,grn,f/6 mo,\nA3,R,8F,D/C\nA4,R,adult,\n"),
        "{'errors': [], 'rows': [{'members': {'field_triage': 'yellow', 'age': '34', 'sex': 'M'}},"
        "{'members': {'field_triage': 'green', 'age': '6 mo', 'sex': 'f'}},"
        "{'members': {'age': '8', 'sex': 'F', 'outcome': 'discharged'}}, {'members': {'age': 'adult'}}]}");
}

TEST(full_width_digits_are_digits)
{
    assert_has(read_log("Date: ２０２６-０３-０６\nTag,Time,Priority,Injury\n８５３,１４：０２,１,½ "
                        "cm\nＥ１０００４８６９,１４０３,,\n"),
               "{'warnings': [], 'errors': [], 'rows': [{'at': '2026-03-06T22:02:00.000Z', 'members': "
               "{'tag': '0853',"
               "'field_triage': 'red', 'complaint': '½ cm'}}, {'members': {'tag': 'E10004869'}}]}");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(times_are_read_however_they_were_written),
        cmocka_unit_test(an_unclear_time_is_named_with_its_row_and_column),
        cmocka_unit_test(a_log_runs_past_midnight_even_out_of_order),
        cmocka_unit_test(the_date_comes_from_the_title_and_is_never_guessed_in_silence),
        cmocka_unit_test(headings_come_in_any_words_order_and_separator),
        cmocka_unit_test(rows_that_are_not_ours_are_skipped_with_a_reason),
        cmocka_unit_test(a_broken_file_loses_nobody_in_silence),
        cmocka_unit_test(a_ditto_mark_is_a_time_too_and_never_swallows_a_patient),
        cmocka_unit_test(a_missing_pm_is_pointed_out),
        cmocka_unit_test(a_log_may_begin_after_its_incident_s_midnight),
        cmocka_unit_test(a_status_or_an_outcome_is_never_dropped_in_silence),
        cmocka_unit_test(only_a_tag_is_taken_for_a_tag),
        cmocka_unit_test(what_we_write_reads_back_the_same_and_holds_no_formula),
        cmocka_unit_test(a_spreadsheet_s_own_workbook_is_read),
        cmocka_unit_test(a_name_may_come_in_two_columns),
        cmocka_unit_test(a_clerks_shorthand_is_read),
        cmocka_unit_test(full_width_digits_are_digits),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
