#include "support/check.h"

#include "domain/start.h"

#define assert_verdict(expected, ...) \
    assert_string_equal(outcome_of(start_triage(&(struct observation){__VA_ARGS__})), expected)
#define BREATHS(n) .respirations = {true, n}
#define ADULT .method = START, .walking = NO
#define CHILD .method = JUMPSTART, .walking = NO

/* The colour, or "?member". */
static const char *outcome_of(struct verdict verdict)
{
    assert_true(strlen(verdict.text) > 0);
    return verdict.ask ? text_of("?%s", verdict.ask) : colour_name(verdict.colour);
}

TEST(the_first_questions_are_walking_and_age)
{
    assert_verdict("?walking", 0);
    assert_verdict("green", .walking = YES);
    assert_verdict("?age", .walking = NO);
    assert_verdict("?breathing", ADULT);
    assert_verdict("?breathing", CHILD);
}

TEST(not_breathing_outweighs_a_finding_that_contradicts_it)
{
    assert_verdict("?breathing_after_airway", .method = START, .walking = YES, .breathing = NO);
    assert_verdict("?breathing_after_airway", .method = START, .breathing = YES, BREATHS(0));
    assert_verdict("red", ADULT, .breathing_after_airway = YES, BREATHS(20));
}

TEST(start_for_an_adult_who_is_not_breathing)
{
    assert_verdict("?breathing_after_airway", ADULT, .breathing = NO);
    assert_verdict("red", ADULT, .breathing = NO, .breathing_after_airway = YES);
    assert_verdict("black", ADULT, .breathing = NO, .breathing_after_airway = NO, .pulse = YES);
}

TEST(start_for_an_adult_who_is_breathing)
{
    assert_verdict("?respirations", ADULT, .breathing = YES);
    assert_verdict("red", ADULT, BREATHS(31));
    assert_verdict("?pulse", ADULT, BREATHS(30));
    assert_verdict("red", ADULT, BREATHS(30), .pulse = NO);
    assert_verdict("red", ADULT, BREATHS(30), .pulse = YES, .capillary_refill_seconds = {true, 2.5});
    assert_verdict("?follows_commands", ADULT, BREATHS(30), .capillary_refill_seconds = {true, 2});
    assert_verdict("?follows_commands", ADULT, BREATHS(10), .pulse = YES);
    assert_verdict("red", ADULT, .breathing = YES, .follows_commands = NO);
    assert_verdict("yellow", ADULT, BREATHS(30), .pulse = YES, .follows_commands = YES);
}

TEST(jumpstart_for_a_child_who_is_not_breathing)
{
    assert_verdict("?breathing_after_airway", CHILD, .breathing = NO);
    assert_verdict("red", CHILD, .breathing_after_airway = YES);
    assert_verdict("?pulse", CHILD, .breathing_after_airway = NO);
    assert_verdict("black", CHILD, .breathing_after_airway = NO, .pulse = NO);
    assert_verdict("?breathing_after_rescue_breaths", CHILD, .breathing_after_airway = NO, .pulse = YES);
    assert_verdict("red", CHILD, .breathing_after_airway = NO, .pulse = YES,
                   .breathing_after_rescue_breaths = YES);
    assert_verdict("black", CHILD, .breathing_after_airway = NO, .pulse = YES,
                   .breathing_after_rescue_breaths = NO);
}

TEST(jumpstart_for_a_child_who_is_breathing)
{
    assert_verdict("?respirations", CHILD, .breathing = YES);
    assert_verdict("red", CHILD, BREATHS(14));
    assert_verdict("?pulse", CHILD, BREATHS(15));
    assert_verdict("?pulse", CHILD, BREATHS(45));
    assert_verdict("red", CHILD, BREATHS(46));
    assert_verdict("red", CHILD, BREATHS(40), .pulse = NO);
    assert_verdict("?responsiveness", CHILD, BREATHS(40), .pulse = YES);
    for (enum response response = RESPONSE_ALERT; response <= RESPONSE_TO_PAIN; response++)
        assert_verdict("yellow", CHILD, BREATHS(40), .pulse = YES, .responsiveness = response);
    for (enum response response = RESPONSE_INAPPROPRIATE; response <= RESPONSE_NONE; response++)
        assert_verdict("red", CHILD, BREATHS(40), .pulse = YES, .responsiveness = response);
}

TEST(jumpstart_is_for_eight_years_or_younger)
{
    assert_int_equal(start_method_for(&(struct age){true, 8.9, true}), JUMPSTART);
    assert_int_equal(start_method_for(&(struct age){true, 9, true}), START);
    assert_int_equal(start_method_for(&(struct age){.pediatric = true}), JUMPSTART);
    assert_int_equal(start_method_for(&(struct age){.pediatric = false}), START);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_first_questions_are_walking_and_age),
        cmocka_unit_test(not_breathing_outweighs_a_finding_that_contradicts_it),
        cmocka_unit_test(start_for_an_adult_who_is_not_breathing),
        cmocka_unit_test(start_for_an_adult_who_is_breathing),
        cmocka_unit_test(jumpstart_for_a_child_who_is_not_breathing),
        cmocka_unit_test(jumpstart_for_a_child_who_is_breathing),
        cmocka_unit_test(jumpstart_is_for_eight_years_or_younger),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
