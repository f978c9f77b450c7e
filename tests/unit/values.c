#include "support/check.h"

#include "domain/colour.h"
#include "domain/person.h"
#include "domain/tag.h"
#include "domain/warning.h"

TEST(colours_are_read_by_any_usual_word)
{
    static const char *const cases[][2] = {
        {"RED", "red"},        {" Immediate ", "red"}, {"r", "red"},           {"P1", "red"},
        {"p 1", "red"},        {"2708001", "red"},     {"Delayed", "yellow"},  {"Y", "yellow"},
        {"P2", "yellow"},      {"2708003", "yellow"},  {"minor", "green"},     {"Minimal", "green"},
        {"G", "green"},        {"P3", "green"},        {"2708005", "green"},   {"grey", "gray"},
        {"expectant", "gray"}, {"2708007", "gray"},    {"dead", "black"},      {"Deceased", "black"},
        {"morgue", "black"},   {"2708009", "black"},   {"Unknown", "unknown"},
    };
    enum colour colour;
    for (size_t i = 0; i < COUNT(cases); i++) {
        assert_true(colour_parse(cases[i][0], &colour));
        assert_string_equal(colour_name(colour), cases[i][1]);
    }
    static const char *const wrong[] = {"purple", "", "B", "P4", "1", "redd", "2708002"};
    for (size_t i = 0; i < COUNT(wrong); i++)
        assert_false(colour_parse(wrong[i], &colour));
}

TEST(places_are_three_whole_numbers)
{
    struct places places;
    assert_true(places_parse("4 / 3 / 10", &places));
    assert_memory_equal(places.of, ((int[]){4, 3, 10}), sizeof places.of);
    static const char *const wrong[] = {"4/3", "4/3/10/1", "4/-3/10", "4/3/2.5", "4/3/10000", "", "a/b/c"};
    for (size_t i = 0; i < COUNT(wrong); i++)
        assert_false(places_parse(wrong[i], &places));
}

TEST(a_tag_is_the_same_however_it_was_typed_or_scanned)
{
    static const char *const cases[][2] = {
        {"ab00123\r\n", "AB00123"},
        {"n 271-0853", "N2710853"},
        {"#0853", "0853"},
        {"]A0E10004869", "E10004869"},
        {"]C0e10004869\t", "E10004869"},
        {"]Q1#N27", "N27"},
        {"*E10004869*", "E10004869"},
        {"]A0*E1*", "E1"},
        {"\x02]A0E1\x1d"
         "5\x03",
         "E15"},
        {"Ｅ１２３４５", "E12345"},
        {"E\u00a0100\u20134869", "E1004869"},
        {"\ufeff007", "007"},
        {"A#1", "A#1"},
        {"*12", "*12"},
        {"é12", "É12"},
    };
    for (size_t i = 0; i < COUNT(cases); i++)
        assert_string_equal(keep(tag_normalize(cases[i][0])), cases[i][1]);
    assert_null(tag_normalize(" - # "));
    assert_null(tag_normalize("**"));
    assert_non_null(keep(tag_normalize(repeated("é-", 64))));
    assert_null(tag_normalize(repeated("A", 65)));
}

TEST(a_stored_tag_typed_back_in_is_unchanged)
{
    static const char *const pieces[] = {"]", "A", "0", "*", "#", "-", " ", "q", "7", "\t", "]C0"};
    uint64_t seed = 1;
    for (int round = 0; round < 3000; round++) {
        const char *typed = "";
        for (unsigned n = roll(&seed, 9); n > 0; n--)
            typed = text_of("%s%s", typed, pieces[roll(&seed, COUNT(pieces))]);
        const char *once = keep(tag_normalize(typed));
        if (once)
            assert_string_equal(keep(tag_normalize(once)), once);
    }
}

TEST(a_word_for_no_tag_is_a_filler_and_a_number_is_not)
{
    static const char *const fillers[] = {"unknown",
                                          "UNK.",
                                          "N/A",
                                          "n.a.",
                                          "#N/A",
                                          "None",
                                          "no tag",
                                          "NO-TAG",
                                          "untagged",
                                          "not yet tagged",
                                          "tag fell off",
                                          "null",
                                          "(nil)",
                                          "missing",
                                          "lost tag",
                                          "T.B.D.",
                                          "pending",
                                          "?",
                                          "???",
                                          "--",
                                          "—",
                                          "#",
                                          "0",
                                          "000-000",
                                          "X",
                                          "xxxx",
                                          "Sin etiqueta",
                                          "sin número",
                                          "walk-in",
                                          "Doe, John",
                                          "unknown male",
                                          "]C0*UNKNOWN*\r\n",
                                          "Ｎ／Ａ",
                                          "red tag",
                                          "不明",
                                          "[object Object]"};
    static const char *const tags[] = {"1",      "0010",   "9999",     "E0000",   "X1",
                                       "NA1234", "No. 12", "UNK001",   "A",       "N",
                                       "MAPLE7", "ALPHA",  "NOVEMBER", "REDWOOD", "٠٨٥٣"};
    for (size_t i = 0; i < COUNT(fillers); i++)
        if (!tag_is_filler(fillers[i]))
            fail_with("\"%s\" was taken for a tag", fillers[i]);
    for (size_t i = 0; i < COUNT(tags); i++)
        if (tag_is_filler(tags[i]))
            fail_with("\"%s\" was taken for no tag", tags[i]);
}

TEST(sex_is_one_letter)
{
    assert_string_equal(sex_parse("Female"), "f");
    assert_string_equal(sex_parse(" M "), "m");
    assert_string_equal(sex_parse("non-binary"), "x");
    assert_null(sex_parse("unknown"));
}

TEST(a_warning_that_an_old_peer_repeats_is_the_same_warning)
{
    json_t *ours = keep_json(warning_new(WARNING_UNREAD, "/shoe", "is not known here"));
    assert_true(warning_is_among(
        ours, json_of("[{'code': 'other', 'pointer': '/shoe', 'detail': 'is not known here'}]")));
    assert_false(warning_is_among(
        ours, json_of("[{'code': 'unread', 'pointer': '/hat', 'detail': 'is not known here'},"
                      "{'code': 'unread', 'pointer': '/shoe', 'detail': 'is too long'}, 7]")));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(colours_are_read_by_any_usual_word),
        cmocka_unit_test(places_are_three_whole_numbers),
        cmocka_unit_test(a_tag_is_the_same_however_it_was_typed_or_scanned),
        cmocka_unit_test(a_stored_tag_typed_back_in_is_unchanged),
        cmocka_unit_test(a_word_for_no_tag_is_a_filler_and_a_number_is_not),
        cmocka_unit_test(sex_is_one_letter),
        cmocka_unit_test(a_warning_that_an_old_peer_repeats_is_the_same_warning),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
