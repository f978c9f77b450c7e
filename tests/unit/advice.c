#include "domain/advice.h"
#include "config/plan_file.h"
#include "support/check.h"

enum {
    MOST = 80
};

static struct ini_store store;
static struct plan plan;
static struct assignment assignments[MOST];

static const char *advised(int rank, const struct casualty *patients, size_t count,
                           struct receiver *hospitals, size_t hospital_count)
{
    advise(advice_table(&plan, rank), patients, count, hospitals, hospital_count, assignments);
    const char *initials = "";
    for (size_t i = 0; i < count; i++) {
        keep(assignments[i].reason);
        initials = text_of("%s%c", initials, *hospitals[assignments[i].hospital].name);
    }
    return initials;
}

#define PATIENT(...) ((struct casualty){__VA_ARGS__, .relatives_at = -1})

TEST(at_level_two_the_last_trauma_places_go_to_head_injury_then_shock)
{
    struct receiver hospitals[] = {{"Trauma", true, .offered = {{2}}}, {"Other", .offered = {{5}}}};
    struct casualty patients[] = {PATIENT(RED, 1, 0, need_bit("penetrating")),
                                  PATIENT(RED, 2, 0, need_bit("shock")), PATIENT(RED, 1),
                                  PATIENT(RED, 2, 6, need_bit("neuro"))};
    assert_string_equal(advised(2, patients, 4, hospitals, 2), "OTOT");
    assert_contains(assignments[0].reason, "no suitable trauma center has a red place left");
}

TEST(a_yellow_with_no_step_goes_elsewhere_at_level_one_and_to_a_trauma_center_at_two)
{
    for (int rank = 1; rank <= 2; rank++) {
        struct receiver hospitals[] = {{"Trauma", true, .offered = {{0, 5}}}, {"Other", .offered = {{0, 5}}}};
        assert_string_equal(advised(rank, &PATIENT(YELLOW), 1, hospitals, 2), rank == 1 ? "O" : "T");
    }
}

TEST(a_reason_names_the_plan_only_where_the_plan_requires_it)
{
    struct receiver hospitals[] = {{"Trauma", true, .offered = {{9}}}};
    advised(1, &PATIENT(RED, 1), 1, hospitals, 1);
    assert_string_equal(assignments[0].reason, "Trauma is a trauma center with room, as the plan requires.");
    advised(1, &PATIENT(RED), 1, hospitals, 1);
    assert_string_equal(assignments[0].reason, "Trauma is a trauma center with room.");
    advised(2, &PATIENT(RED, 1), 1, hospitals, 1);
    assert_string_equal(assignments[0].reason, "Trauma is a trauma center with room.");
}

TEST(a_burn_goes_to_the_burn_center_and_a_child_follows_its_mother)
{
    struct receiver hospitals[] = {{"Trauma", true, .offered = {{3, 3, 3}}},
                                   {"Burns", .capabilities = need_bit("burn"), .offered = {{1, 1, 9}}}};
    struct casualty patients[] = {PATIENT(GREEN, .family = "Lee"), PATIENT(RED, 1, .family = "lee"),
                                  PATIENT(RED, 1, 0, need_bit("burn")), PATIENT(GREEN)};
    assert_string_equal(advised(1, patients, 4, hospitals, 2), "TTBB");
}

TEST(a_load_goes_to_one_hospital_which_its_sickest_decide)
{
    struct receiver hospitals[] = {{"Other", .offered = {{2, 5, 5}}},
                                   {"Trauma", true, .offered = {{2, 0, 1}}}};
    struct casualty patients[] = {PATIENT(GREEN, .load = "a"),  PATIENT(GREEN, .load = "a"),
                                  PATIENT(RED, 1, .load = "a"), PATIENT(GREEN),
                                  PATIENT(RED, 2, .load = "b"), PATIENT(RED, 2, .load = "b")};
    /* One red place is left at the trauma center, so the two reds who ride together go where both have one.
     */
    assert_string_equal(advised(1, patients, 6, hospitals, 2), "TTTOOO");
    assert_string_equal(assignments[0].reason, "Trauma keeps the load together.");
    assert_string_equal(assignments[1].reason, "Trauma keeps the load together, but it has no place left.");
    assert_true(assignments[1].over_capacity);
    assert_contains(assignments[2].reason, "is a trauma center with room");
    assert_string_equal(assignments[4].reason, "Other keeps the load together.");
    assert_int_equal(hospitals[1].committed.of[GREEN], 2);
}

TEST(a_load_follows_a_choice_for_anyone_in_it_and_a_need_of_anyone_in_it)
{
    struct receiver hospitals[] = {{"Trauma", true, .offered = {{9, 9, 9}}},
                                   {"Burns", .capabilities = need_bit("burn"), .offered = {{1, 1, 1}}},
                                   {"Other", .offered = {{1, 1, 1}}}};
    struct casualty patients[] = {
        PATIENT(RED, 1, .load = "a"), PATIENT(GREEN, .chosen = &hospitals[2], .load = "a"),
        PATIENT(YELLOW, .load = "b"), PATIENT(GREEN, 0, 0, need_bit("burn"), .load = "b")};
    assert_string_equal(advised(1, patients, 4, hospitals, 3), "OOBB");
}

TEST(when_places_run_out_the_excess_is_even_and_is_named)
{
    struct receiver hospitals[] = {
        {"Trauma", true, .offered = {{1}}}, {"Other"}, {"Closed", .closed = true, .offered = {{9}}}};
    struct casualty patients[] = {PATIENT(RED), PATIENT(RED), PATIENT(RED), PATIENT(RED), PATIENT(RED)};
    assert_string_equal(advised(1, patients, 5, hospitals, 3), "TTOTO");
    assert_false(assignments[0].over_capacity);
    assert_true(assignments[4].over_capacity);
    assert_contains(assignments[4].reason, "goes 2 over: the red places have run out");
}

static bool suits(const struct receiver *hospital, const struct casualty *patient)
{
    return !hospital->closed && !(hospital->down & patient->needs);
}

static void check_placement(const struct casualty *patient, const struct assignment *assignment,
                            const struct receiver *hospitals, size_t count)
{
    enum colour colour = patient->colour == UNKNOWN ? YELLOW : patient->colour;
    assert_true(assignment->hospital < count);
    assert_contains(assignment->reason, hospitals[assignment->hospital].name);
    for (const struct receiver *other = hospitals; other < hospitals + count; other++) {
        if (!suits(other, patient))
            continue;
        assert_true(suits(&hospitals[assignment->hospital], patient));
        if (assignment->over_capacity)
            assert_true(other->committed.of[colour] >= other->offered.of[colour]);
    }
}

TEST(nobody_is_unplaced_and_no_hospital_goes_over_while_a_suitable_one_has_room)
{
    static const char *const names[] = {"A", "B", "C", "D", "E", "F"}, *const families[] = {NULL, NULL, "x",
                                                                                            "y"};
    uint64_t seed = 6;
    for (int round = 0; round < 1500; round++) {
        struct receiver hospitals[COUNT(names)], before[COUNT(names)];
        struct casualty patients[MOST];
        size_t hospital_count = 1 + roll(&seed, COUNT(names)),
               count = 1 + roll(&seed, round % 10 ? 20 : MOST);
        for (size_t i = 0; i < hospital_count; i++) {
            hospitals[i] =
                (struct receiver){names[i],        !roll(&seed, 3), !roll(&seed, 6),
                                  !roll(&seed, 5), roll(&seed, 16), roll(&seed, 3) ? 0 : roll(&seed, 16)};
            for (enum colour colour = RED; colour <= GREEN; colour++) {
                hospitals[i].offered.of[colour] = (int)roll(&seed, 6);
                hospitals[i].committed.of[colour] = (int)roll(&seed, 3);
            }
            before[i] = hospitals[i];
        }
        for (size_t i = 0; i < count; i++)
            patients[i] = PATIENT(roll(&seed, 8) ? roll(&seed, 3) : UNKNOWN, (int)roll(&seed, 5),
                                  3 + (int)roll(&seed, 13), roll(&seed, 2) ? 0 : roll(&seed, 16),
                                  families[roll(&seed, 4)]);
        advised((int)roll(&seed, 3), patients, count, hospitals, hospital_count);

        for (size_t i = 0; i < count; i++) {
            check_placement(&patients[i], &assignments[i], hospitals, hospital_count);
            struct receiver *chosen = &before[assignments[i].hospital];
            enum colour colour = patients[i].colour == UNKNOWN ? YELLOW : patients[i].colour;
            if (!assignments[i].over_capacity)
                assert_true(++chosen->committed.of[colour] <= chosen->offered.of[colour]);
        }
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(at_level_two_the_last_trauma_places_go_to_head_injury_then_shock),
        cmocka_unit_test(a_yellow_with_no_step_goes_elsewhere_at_level_one_and_to_a_trauma_center_at_two),
        cmocka_unit_test(a_reason_names_the_plan_only_where_the_plan_requires_it),
        cmocka_unit_test(a_burn_goes_to_the_burn_center_and_a_child_follows_its_mother),
        cmocka_unit_test(a_load_goes_to_one_hospital_which_its_sickest_decide),
        cmocka_unit_test(a_load_follows_a_choice_for_anyone_in_it_and_a_need_of_anyone_in_it),
        cmocka_unit_test(when_places_run_out_the_excess_is_even_and_is_named),
        cmocka_unit_test(nobody_is_unplaced_and_no_hospital_goes_over_while_a_suitable_one_has_room),
    };
    if (!plan_read(&store, "san-luis-obispo", "test", 0, &plan))
        return 1;
    return cmocka_run_group_tests(tests, NULL, NULL);
}
