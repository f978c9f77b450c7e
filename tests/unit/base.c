#include "support/check.h"

#include "base/decode.h"
#include "base/text.h"

static const char *utc(const char *text, const char *now)
{
    int64_t reference = 0, time;
    clock_set_zone("America/Los_Angeles");
    clock_parse(now, 0, &reference);
    return clock_parse(text, reference, &time) ? text_of("%s", clock_format(time).text) : "refused";
}

TEST(times_come_with_any_offset_or_none)
{
    static const char *const cases[][2] = {
        {"2026-03-08T09:41:07.12Z", "2026-03-08T09:41:07.120Z"},
        {"2026-03-08t09:41:07.123456789z", "2026-03-08T09:41:07.123Z"},
        {"2026-03-08T09:41:07+05:30", "2026-03-08T04:11:07.000Z"},
        {"2026-03-08T09:41:07 05:30", "2026-03-08T04:11:07.000Z"},
        {"2026-03-08 09:41-0800", "2026-03-08T17:41:00.000Z"},
        {"2026-03-07T14:02", "2026-03-07T22:02:00.000Z"},
        {"2026-03-08T14:02:00", "2026-03-08T21:02:00.000Z"},
        {"2026-02-30T10:00Z", "refused"},
        {"2026-03-08T24:00Z", "refused"},
        {"2026-03-08", "refused"},
        {"2026-03-08T09:41:07Zx", "refused"},
        {"2026-03-08T09:41:07+05:", "refused"},
        {"3/8/2026 09:41", "refused"},
    };
    for (size_t i = 0; i < COUNT(cases); i++)
        assert_string_equal(utc(cases[i][0], ""), cases[i][1]);
}

TEST(the_hour_that_repeats_in_autumn_is_the_nearer_one)
{
    assert_string_equal(utc("2026-11-01T01:30", "2026-11-01T08:35Z"), "2026-11-01T08:30:00.000Z");
    assert_string_equal(utc("2026-11-01T01:30", "2026-11-01T09:35Z"), "2026-11-01T09:30:00.000Z");
}

TEST(business_days_skip_the_weekend_and_keep_the_time_of_day)
{
    int64_t friday;
    clock_set_zone("America/Los_Angeles");
    assert_true(clock_parse("2026-03-06T14:00", 0, &friday));
    assert_string_equal(clock_format(clock_add_business_days(friday, 3)).text, "2026-03-11T21:00:00.000Z");
}

TEST(keys_ignore_what_people_type_differently)
{
    assert_string_equal(keep(text_key(" MEDIC\u00a031\t")), "medic31");
    assert_string_equal(keep(text_key("CAÑADA")), keep(text_key("can\u0303ada")));
    assert_string_equal(keep(text_search_key("Zoë O’Neil-Søn")), "zoeoneilson");
    assert_string_equal(keep(text_search_key("李娜")), "李娜");
}

TEST(text_cannot_steer_a_terminal_or_forge_a_log_line)
{
    assert_string_equal(keep(text_one_line("a\n\x1b[2Jb\xc2\x9b\xe2\x80\xae\xe2\x80\xac"
                                           "c ")),
                        "a [2Jb c");
}

TEST(unicode_is_found_with_or_without_a_mark)
{
    assert_string_equal(keep(decode_unicode("\xEF\xBB\xBFZo\xC3\xAB", 7)), "Zoë");
    assert_string_equal(keep(decode_unicode("\xFF\xFEZ\0\xEB\0", 6)), "Zë");
    assert_string_equal(keep(decode_unicode("\0Z\0\xEB", 4)), "Zë");
    assert_null(decode_unicode("Zo\xEB", 3));
    assert_string_equal(keep(decode_windows_1252("Zo\xEB\x92s", 5)), "Zoë’s");
}

TEST(one_odd_value_does_not_cost_a_whole_document)
{
    const char *text = with_quotes(
        "['a\\u0000b', '\\ud83d', '\\ud83d\\ude91', '\\\\u0000', 123456789012345678901, 1e999, -5]");
    char *why = NULL;
    assert_same(keep_json(json_read(text, strlen(text), &why)),
                json_of("['a b', '\ufffd', '🚑', '\\\\u0000', '123456789012345678901', '1e999', -5]"));
}

TEST(a_json_error_quotes_nothing)
{
    char *why = NULL;
    assert_null(json_read("{\"name\": Zoe}", 13, &why));
    assert_string_equal(keep(why), "the JSON has a syntax error at line 1, column 12");
}

TEST(whatever_was_read_can_be_wrapped_written_and_read_again)
{
    const char *text = text_of("[1.7976931348623157e308, %s%s]", repeated("[", 2047), repeated("]", 2047));
    char *why = NULL;
    json_t *wrapped = keep_json(json_pack("{s{so}}", "a", "b", json_read(text, strlen(text), &why)));
    assert_int_equal(count_at(keep_json(json_parse(keep(json_write(wrapped)))), "a/b"), 2);
    assert_same(keep_json(json_parse("[1000000000000000000000000000000]")),
                json_of("['1000000000000000000000000000000']"));
    assert_null(json_parse(NULL));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(times_come_with_any_offset_or_none),
        cmocka_unit_test(the_hour_that_repeats_in_autumn_is_the_nearer_one),
        cmocka_unit_test(business_days_skip_the_weekend_and_keep_the_time_of_day),
        cmocka_unit_test(keys_ignore_what_people_type_differently),
        cmocka_unit_test(text_cannot_steer_a_terminal_or_forge_a_log_line),
        cmocka_unit_test(unicode_is_found_with_or_without_a_mark),
        cmocka_unit_test(one_odd_value_does_not_cost_a_whole_document),
        cmocka_unit_test(a_json_error_quotes_nothing),
        cmocka_unit_test(whatever_was_read_can_be_wrapped_written_and_read_again),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
