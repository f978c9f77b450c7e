/* What scanners and keyboards make of a tag, and what is read back. */
#include "support/check.h"

#include "base/text.h"
#include "domain/tag.h"

static void assert_read(const char *typed, const char *tag, bool reread)
{
    const char *read = keep(tag_normalize(typed));
    if (!read || strcmp(read, tag) != 0 || tag_is_reread(typed) != reread || tag_is_filler(typed))
        fail_with("%s was read as %s, not %s (reread %d, filler %d)", typed, read ? read : "nothing", tag,
                  tag_is_reread(typed), tag_is_filler(typed));
}

TEST(digits_of_any_script_and_a_scanner_s_wrapping_need_no_guess)
{
    static const char *const typed[] = {"E٥٢٠٨",
                                        "E۵۲۰۸",
                                        "E५२०८",
                                        "E৫২০৮",
                                        "E๕๒๐๘",
                                        "E𝟓𝟐𝟎𝟖",
                                        "\u200fE٥2٠8",
                                        "␂E5208␍␊",
                                        "\"E5208\"",
                                        "%E5208?",
                                        ";E5208?",
                                        "E5208\\r\\n",
                                        "<STX>]C0E5208<CR><LF>",
                                        "e5208{Enter}",
                                        "E5208^M",
                                        "E5208_x000D_",
                                        "\x1b[200~E5208\x1b[201~"};
    for (size_t i = 0; i < COUNT(typed); i++)
        assert_read(typed[i], "E5208", false);
}

TEST(a_scan_through_another_keyboard_is_read_back)
{
    static const char *const cases[][2] = {
        {"E&àààç'\"è", "E10009437"},
        {"e&ÀÀÀÇ'\"È", "E10009437"},
        {"E&àààç’”è", "E10009437"},
        {"'_-ç", "4869"},
        {"'_-(", "4865"},
        {"'!§ç", "4869"},
        {"&&\"\"", "1133"},
        {"Q)&é-", "A126"},
        {"?Z&é\"", "MW123"},
        {"$Cà8E&é-8\r", "E126"},
        {"#E&é-\"", "E1263"},
        {"E&é-\"<CR>", "E1263"},
        {"X&\"'(", "X1345"},
        {"?QPLEè", "MAPLE7"},
        {"?QPLEèEJQ", "MAPLE7EJA"},
        {"E+éééíčšý", "E10009437"},
        {"Z=ěřž", "Y256"},
        {"Eľťž", "E256"},
        {"E!)))($#&", "E10009437"},
        {"#!@*", "3128"},
        {"*E!@#$*", "E1234"},
        {"У10009437", "E10009437"},
        {"ъС0ФИ-123", "AB123"},
        {"С123", "C123"},
        {"NЕ123", "NE123"},
        {"Ε10009437", "E10009437"},
        {"ΔΡ123", "DR123"},
        {"ק10009437", "E10009437"},
        {"ث١٢٣", "E123"},
        {"\u064f10009437", "E10009437"},
        {"\u0650\u064f123", "AE123"},
    };
    for (size_t i = 0; i < COUNT(cases); i++)
        assert_read(cases[i][0], cases[i][1], true);
}

TEST(what_the_text_alone_cannot_tell_is_left_as_typed)
{
    /* The first is Cyrillic: E to the eye, T by its key. The next is 1155 in France, and 7799 with Shift. */
    static const char *const tags[] = {"Е10009437", "&&((",  "ÉÉÉ",    "Ρ123",   "A52080001B",
                                       "Q12345",    "E1OOO", "007",    "12/345", "1234?",
                                       "?1234",     "JOSÉ",  "O'NEIL", "E____"};
    for (size_t i = 0; i < COUNT(tags); i++)
        assert_read(tags[i], tags[i], false);
}

TEST(signs_that_people_write_for_no_tag_are_no_digits)
{
    static const char *const fillers[] = {
        "???",   "--",           "-",     "------",         "____",           "-_-",
        "!!!",   "****",         "####",  "\"\"",           "\"--\"",         "(---)",
        "(?)",   "(!)",          "(***)", "?!?!",           "--- (none) ---", "**unknown!!**",
        "NONE!", "'n/a'",        "#REF!", "sans étiquette", "٠٠٠٠",           "àààà",
        "нет",   "unknown\\r\\n"};
    for (size_t i = 0; i < COUNT(fillers); i++)
        if (!tag_is_filler(fillers[i]))
            fail_with("%s was taken for a tag", fillers[i]);
}

/* What each layout makes of US_KEYS. */
#define US_KEYS "1234567890ABCDEFGHIJKLMNOPQRSTUVWXYZ"
static const char *const layouts[] = {
    "&é\"'(-è_çàQBCDEFGHIJKL?NOPARSTUVZXYW", "&É\"'(-È_ÇÀqbcdefghijkl?noparstuvzxyw",
    "&é\"'(§è!çàQBCDEFGHIJKL?NOPARSTUVZXYW", "+ěščřžýáíéABCDEFGHIJKLMNOPQRSTUVWXZY",
    "+ľščťžýáíéABCDEFGHIJKLMNOPQRSTUVWXZY",  "!@#$%^&*()ABCDEFGHIJKLMNOPQRSTUVWXYZ",
    "1234567890ФИСВУАПРШОЛДЬТЩЗЙКЫЕГМЦЧНЯ",  "1234567890ΑΒΨΔΕΦΓΗΙΞΚΛΜΝΟΠ:ΡΣΤΘΩςΧΥΖ",
    "1234567890שנבגקכעיןחלךצמםפ/רדאוה'סטז",  "١٢٣٤٥٦٧٨٩٠ABCDEFGHIJKLMNOPQRSTUVWXYZ",
};

static const char *through(const char *layout, const char *tag)
{
    struct buffer typed = {0};
    for (; *tag; tag++) {
        const char *cursor = layout;
        for (const char *key = US_KEYS; *key != *tag; key++)
            text_next(&cursor);
        text_add_character(&typed, text_next(&cursor));
    }
    return keep(buffer_take(&typed));
}

TEST(any_scan_is_read_rightly_or_left_alone_and_is_never_no_tag)
{
    uint64_t seed = 13;
    int right = 0, rounds = 1500;
    for (int round = 0; round < rounds; round++) {
        const char *tag = text_of("%u", 100000 + roll(&seed, 99900000));
        for (unsigned letters = roll(&seed, 3); letters > 0; letters--)
            tag = text_of("%c%s", 'A' + roll(&seed, 26), tag);
        assert_read(tag, tag, false);
        const char *typed = through(layouts[roll(&seed, COUNT(layouts))], tag);
        const char *read = keep(tag_normalize(typed));
        if (tag_is_filler(typed) || (strcmp(read, tag) != 0 && strcmp(read, keep(tag_as_typed(typed))) != 0))
            fail_with("%s, scanned as %s, was read as %s", tag, typed, read);
        right += !strcmp(read, tag);
    }
    assert_in_range(right, rounds * 95 / 100, rounds);
}

TEST(whatever_is_stored_reads_as_itself)
{
    static const char *const pieces[] = {"&", "é",  "É",    "\"", "'",      "(",      ")",      "-", "_", "§",
                                         "!", "#",  "*",    "$",  "]",      "?",      "%",      "+", "ě", "E",
                                         "q", "no", "8",    "3",  "123",    "٣",      "У",      "Е", "ς", "ק",
                                         " ", "–",  "<CR>", "␍",  "\u064f", "\u0650", "\u0301", "Ｅ"};
    uint64_t seed = 5;
    for (int round = 0; round < 5000; round++) {
        const char *typed = "";
        for (unsigned n = 1 + roll(&seed, 7); n > 0; n--)
            typed = text_of("%s%s", typed, pieces[roll(&seed, round % 2 ? COUNT(pieces) : 14)]);
        const char *once = keep(tag_normalize(typed));
        if (once && !tag_is_filler(typed))
            assert_read(once, once, false);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(digits_of_any_script_and_a_scanner_s_wrapping_need_no_guess),
        cmocka_unit_test(a_scan_through_another_keyboard_is_read_back),
        cmocka_unit_test(what_the_text_alone_cannot_tell_is_left_as_typed),
        cmocka_unit_test(signs_that_people_write_for_no_tag_are_no_digits),
        cmocka_unit_test(any_scan_is_read_rightly_or_left_alone_and_is_never_no_tag),
        cmocka_unit_test(whatever_is_stored_reads_as_itself),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
