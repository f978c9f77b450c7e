/* Ages, as crews and clerks write them. */
#include "domain/person.h"
#include "support/check.h"

/* "YEARS GROUP SEX", with - for what it doesn't say. */
static const char *reading_of(const char *text, int pediatric_under)
{
    struct age age;
    if (!age_parse(text, pediatric_under, &age))
        return "not read";
    return text_of("%s %s %s", age.has_years ? text_of("%g", age.years) : "-",
                   age.pediatric ? "child"
                   : age.adult   ? "adult"
                                 : "-",
                   age.sex ? age.sex : "-");
}

/* Each row is a reading, and the texts that must give it, between bars. */
static void check_readings(const char *const rows[][2], size_t count)
{
    const char *wrong = "";
    for (size_t i = 0; i < count; i++) {
        char *rest = NULL;
        for (char *text = strtok_r((char *)text_of("%s", rows[i][1]), "|", &rest); text;
             text = strtok_r(NULL, "|", &rest))
            if (strcmp(reading_of(text, 15), rows[i][0]) != 0)
                wrong = text_of("%s\n\"%s\": %s, not %s", wrong, text, reading_of(text, 15), rows[i][0]);
    }
    if (*wrong)
        fail_with("%s", wrong);
}

TEST(years_are_read_however_they_are_abbreviated)
{
    static const char *const rows[][2] = {
        {"4 child -",
         "4|4 y.o.|4y.o|4 Y.O.|4yo|4 y/o|4 y o|4y|4 yrs.|4 yr old|4-year-old|4 years old|four|4 años"},
        {"45 adult -",
         "45|45.|045|４５|~45|≈45|45?|approx. 45|approx.45|About 45 yrs|45ish|45-ish|est 45|45 (est.)"},
        {"45 adult -", "age 45|45 years of age|45 yoa|forty-five|Forty five years|ca. 45|adult, 45|45 adult"},
        {"2.5 child -",
         "2.5|2,5|2½|2 1/2|2 1/2 yrs|2y6m|2 y 6 mo|2 years, 6 months|2 yrs and 6 mos|30 months"},
        {"14 child -", "14"},
        {"15 adult -", "15"},
        {"0 child -", "0"},
    };
    check_readings(rows, COUNT(rows));
    assert_string_equal(reading_of("17", 18), "17 child -");
}

TEST(an_infant_s_age_is_never_taken_for_years)
{
    static const char *const rows[][2] = {
        {"0.5 child -",
         "6 mo|6mo|6 mos.|6 m/o|6 m.o.|6M/O|6 m old|6-month-old|six months|infant (6 mo)|6 meses"},
        {"1.5 child -", "18 Months|1 y 6 mo|1-year-6-month-old"},
        {"0.057 child -", "3 wks|3wk|3 weeks old|3 w/o|3w"},
        {"0.005 child -", "2 days|2d|2 d/o|2 d.o."},
        {"0 child -", "2 hours|2h|2 hrs old|10 min|20 minutes old|newborn, 2 hours"},
        {"0.004 child -", "36 hours"},
    };
    check_readings(rows, COUNT(rows));
}

TEST(a_range_gives_its_middle_and_a_group_only_if_all_of_it_has_one)
{
    static const char *const rows[][2] = {
        {"35 adult -", "30s|30's|30’s|mid 30s|mid-30s|thirties|in her 30s|30-40|~30s"},
        {"32 adult -", "early 30s"},
        {"38 adult -", "late 30's|Late thirties"},
        {"25 adult -", "20-30|20 - 30|20–30|20 to 30|20-30 y/o|20-30yrs|20y-30y|20~30|twenty to thirty"},
        {"30 adult -", "20s-30s|20s or 30s"},
        {"0.625 child -", "6-9 mo|6 mo - 9 mo|6 to 9 months"},
        {"1.75 child -", "18 mo-2 y"},
        {"1.25 child -", "1 y - 18 mo"},
        {"15 - -", "10-20"},
        {"- adult -", "18-65|65+|65+ yrs|>65|over 80"},
        {"- child -", "<1|< 6 mo|under 5|under 15"},
        {"- - -", "<18|teen|Teenager|5-50|>10"},
    };
    check_readings(rows, COUNT(rows));
    assert_string_equal(reading_of("teen", 21), "- child -");
}

TEST(a_word_for_an_age_gives_no_years)
{
    static const char *const rows[][2] = {
        {"- adult -", "Adult|elderly|young adult|middle-aged|older adult|senior"},
        {"- child -", "peds|Peds.|newborn|NB|neonate|infant|toddler|child|kid|child?"},
    };
    check_readings(rows, COUNT(rows));
}

TEST(a_sex_beside_the_age_is_read_too)
{
    static const char *const rows[][2] = {
        {"45 adult m",
         "45M|45 M|45m|45/M|M45|M/45|m 45|45 yom|45YOM|45 y/o M|45 y.o.m.|45 yo male|45 y/om|male, 45"},
        {"34 adult m", "34M|34 M|34/m|34, m|34 yo m|34-year-old man"},
        {"18 adult f", "18F|18 f|F18|18yof|18 y/o female"},
        {"18 adult m", "18 yo M|18/M|18 male"},
        {"0.5 child f", "6 mo F|6 m/o f|6mof|baby girl, 6 months"},
        {"25 adult m", "20-30M|20s M"},
        {"- adult f", "adult female|elderly F|female adult"},
    };
    check_readings(rows, COUNT(rows));
}

TEST(an_unclear_age_is_not_guessed)
{
    static const char *const rows[][2] = {
        {"not read", " |old|unknown|?|M|male|young|34 m|18M|6m|6 M|6-9m|18-24M|18 m F|45 M F|F 45M"},
        {"not read",
         "-3|45-|200|126|1992|45s|10s|6 mo 2 y|1.2.3|3 y 4|.5|~.5|1,000|4 5|30-20|20-20|20-30-40|40s-20s"},
        {"not read",
         "6/12|1/2|03-07|3/7/26|2026-03-07|14:30|1430 hrs|0130 hrs|5'10|5 ft|70 kg|32 weeks pregnant"},
        {"not read", "adult 4|child 45|newborn adult|<0|45 x|4😀|1e2|20-300|not 45|45 or so and more words "
                     "than any age has"},
    };
    check_readings(rows, COUNT(rows));
    assert_string_equal(reading_of("", 15), "not read");
}

/* Whatever is read has years within a life, and a group that fits them. */
TEST(no_jumble_of_an_age_s_words_gives_an_impossible_reading)
{
    static const char *const pieces[] = {
        "4",  "18", "45",  "120", "1/2", "-",   " ", " ", "/",  ".", ",",   "m", "M", "f", "y",     "o",
        "mo", "s",  "yom", "old", "to",  "mid", "+", "<", "of", "h", "ten", "½", "(", "'", "forty", "teen"};
    uint64_t seed = 1;
    int read = 0;
    for (int round = 0; round < 20000; round++) {
        char text[200] = "";
        for (unsigned n = 1 + roll(&seed, round % 10 ? 5 : 30); n; n--)
            snprintf(text + strlen(text), sizeof text - strlen(text), "%s",
                     pieces[roll(&seed, COUNT(pieces))]);
        struct age age;
        if (!age_parse(text, 15, &age))
            continue;
        read++;
        if (age.years < 0 || age.years > 125 || (age.pediatric && (age.adult || age.years >= 15)) ||
            (age.adult && age.has_years && age.years < 15))
            fail_with("\"%s\": %s", text, reading_of(text, 15));
    }
    assert_true(read > 500);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(years_are_read_however_they_are_abbreviated),
        cmocka_unit_test(an_infant_s_age_is_never_taken_for_years),
        cmocka_unit_test(a_range_gives_its_middle_and_a_group_only_if_all_of_it_has_one),
        cmocka_unit_test(a_word_for_an_age_gives_no_years),
        cmocka_unit_test(a_sex_beside_the_age_is_read_too),
        cmocka_unit_test(an_unclear_age_is_not_guessed),
        cmocka_unit_test(no_jumble_of_an_age_s_words_gives_an_impossible_reading),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
