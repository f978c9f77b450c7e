#include "support/check.h"

#include "config/plan_file.h"

#include <unistd.h>

static struct ini_store store;

static struct plan built_in(const char *name)
{
    struct plan plan;
    ini_store_free(&store);
    if (!plan_read(&store, name, "test", 1, &plan))
        fail_with("%s", store.error);
    return plan;
}

/* "LEVEL/AMBULANCES" */
static const char *response(const struct plan *plan, struct extent extent, int declared)
{
    int rank = plan_rank(plan, &extent, declared);
    return text_of("%s/%d", rank ? keep(plan_level_name(plan, rank)) : "none",
                   plan_ambulances(plan, &extent, rank));
}

#define assert_response(plan, expected, ...) \
    assert_string_equal(response(&(plan), (struct extent){__VA_ARGS__}, 0), expected)

TEST(san_luis_obispo_counts_patients_and_halves_the_reds)
{
    struct plan plan = built_in("san-luis-obispo");
    assert_response(plan, "none/1", .patients = 4);
    assert_response(plan, "I/3", .patients = 5, .red = 3);
    assert_response(plan, "I/6", .patients = 10, .red = 10);
    assert_response(plan, "II/1", .patients = 11);
    assert_int_equal(plan.poll_deadline_seconds, 300);
    assert_false(plan.has_precommitment);
}

TEST(san_luis_obispo_has_its_roster_and_destinations)
{
    struct plan plan = built_in("san-luis-obispo");
    int total[3] = {0}, trauma_centers = 0;
    for (size_t i = 0; i < plan.roster_count; i++) {
        trauma_centers += plan.roster[i].trauma_center;
        for (int colour = 0; colour < 3; colour++)
            total[colour] += plan.roster[i].preset.of[colour];
    }
    assert_memory_equal(total, ((int[]){12, 16, 38}), sizeof total);
    assert_int_equal(trauma_centers, 2);
    assert_int_equal(plan.tables[0].by_step[YELLOW][2], TO_TRAUMA);
    assert_int_equal(plan.tables[0].by_step[YELLOW][3], TO_OTHER);
    assert_int_equal(plan.tables[0].by_step[GREEN][2], TO_CONSIDER_TRAUMA);
    assert_int_equal(plan.tables[1].from_level, 2);
    assert_int_equal(plan.tables[1].by_step[YELLOW][4], TO_PREFER_TRAUMA);
    assert_string_equal(plan.tables[1].trauma_priority[1], "shock");
}

TEST(san_mateo_declares_its_levels)
{
    struct plan plan = built_in("san-mateo");
    assert_response(plan, "none/1", .patients = 80);
    assert_string_equal(response(&plan, (struct extent){0}, plan_rank_of(&plan, "Level 2")), "2/5");
    assert_string_equal(response(&plan, (struct extent){0}, plan_rank_of(&plan, "7")), "7/15");
    assert_memory_equal(plan_precommitment(&plan, false).of, ((int[]){0, 2, 4}), sizeof(struct places));
    assert_memory_equal(plan_precommitment(&plan, true).of, ((int[]){4, 2, 4}), sizeof(struct places));
    assert_int_equal(plan_duty(&plan, "join-review")->within.business_days, 7);
}

TEST(inyo_mono_has_four_ways_to_be_an_mci)
{
    struct plan plan = built_in("inyo-mono");
    assert_response(plan, "none/-1", .patients = 4, .units = 2, .hospitals = 1);
    assert_response(plan, "MCI/-1", .patients = 5);
    assert_response(plan, "MCI/-1", .units = 3);
    assert_response(plan, "MCI/-1", .hospitals = 2);
    assert_response(plan, "MCI/-1", .tags_in_use = true);
    assert_false(
        duty_applies(plan_duty(&plan, "notify-mhoac"), &(struct extent){.patients = 9, .units = 2}, 1));
    assert_true(duty_applies(plan_duty(&plan, "notify-mhoac"), &(struct extent){.units = 3}, 1));
    assert_int_equal(delay_end(&plan_duty(&plan, "situation-report")->within, HOUR), 3 * HOUR);
}

TEST(central_california_hands_over_from_ten)
{
    struct plan plan = built_in("central-california");
    assert_response(plan, "none/-1", .patients = 5);
    assert_response(plan, "MCI/-1", .patients = 9);
    assert_response(plan, "DCF/-1", .patients = 10);
}

TEST(oconto_counts_down_from_five)
{
    struct plan plan = built_in("oconto");
    static const struct {
        int from, to;
        const char *expected;
    } cases[] = {{0, 4, "none/-1"},  {5, 9, "V/4"},     {10, 15, "IV/7"},
                 {16, 24, "III/11"}, {25, 34, "II/16"}, {35, 900, "I/16"}};
    for (size_t i = 0; i < COUNT(cases); i++) {
        assert_response(plan, cases[i].expected, .patients = cases[i].from);
        assert_response(plan, cases[i].expected, .patients = cases[i].to);
    }
    assert_int_equal(plan_rank_of(&plan, "plan iii"), 3);
    assert_int_equal(plan_rank_of(&plan, "2"), 4);
    assert_int_equal(plan_rank_of(&plan, "VI"), 0);
    assert_int_equal(plan.position_count, 15);
}

static const char *error_of(const char *text)
{
    char path[] = "/tmp/intaked-plan-XXXXXX";
    close(mkstemp(path));
    write_file(path, text);
    struct plan plan;
    ini_store_free(&store);
    bool good = plan_read(&store, path, "test", 1, &plan);
    unlink(path);
    return good ? "" : store.error + strlen(path);
}

TEST(a_wrong_plan_is_refused_with_its_line)
{
    static const char *const cases[][2] = {
        {"[level.A]\nfrom_patients = five\n", ":4: from_patients must be 1–9999, not \"five\""},
        {"[level.A]\n", ":3: a counted level needs from_patients"},
        {"[level.A]\nfrom_patients = 9\n[level.B]\nfrom_patients = 5\n",
         ":6: from_patients must be above level A's 9"},
        {"[level.A]\nfrom_patients = 9\n\n[level.a]\n", ":6: this section already began on line 3"},
        {"[level]\n", ":3: write this section as [level.NAME]"},
        {"[levels.A]\n", ":3: a plan has no [levels]"},
        {"levels = declared\n[level.A]\n", ":4: declared levels are 1, 2, 3"},
        {"[duty.x]\ntext = Call\nfrom_level = II\n", ":5: from_level must be a level of this plan"},
        {"[duty.x]\ntext = Call\nwithin = soon\n", ":5: within must be 1–999 minutes"},
        {"[duty.x]\ntxt = Call\n", ":4: [duty] has no \"txt\""},
        {"[duty.x]\n", ":3: [duty] needs a value for text"},
        {"[hospital.x]\nname = X\npreset = 1/2\n", ":5: preset must be red/yellow/green"},
        {"[destinations]\nred = trauma other\n", ":4: red must be one word, or five"},
        {"[destinations.II]\n", ":3: this plan has no level \"II\""},
        {"[position.x]\ntitle = X\ncheck.a b = Do\n", ":5: write a checklist item as"},
        {"include = oconto\n", ":3: include takes a file of shared sections"},
        {"include = nothing\n", ":3: there is no plan \"nothing\""},
        {"just words\n", ":3: expected [section], name = value"},
    };
    for (size_t i = 0; i < COUNT(cases); i++)
        assert_contains(error_of(text_of("[plan]\ntitle = Test\n%s", cases[i][0])), cases[i][1]);
}

TEST(the_example_in_the_manual_is_a_valid_plan)
{
    const char *example = strstr(file_text("docs/plans.md"), "```ini\n");
    assert_non_null(example);
    example += strlen("```ini\n");
    assert_string_equal(error_of(text_of("%.*s", (int)(strstr(example, "```") - example), example)), "");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(san_luis_obispo_counts_patients_and_halves_the_reds),
        cmocka_unit_test(san_luis_obispo_has_its_roster_and_destinations),
        cmocka_unit_test(san_mateo_declares_its_levels),
        cmocka_unit_test(inyo_mono_has_four_ways_to_be_an_mci),
        cmocka_unit_test(central_california_hands_over_from_ten),
        cmocka_unit_test(oconto_counts_down_from_five),
        cmocka_unit_test(a_wrong_plan_is_refused_with_its_line),
        cmocka_unit_test(the_example_in_the_manual_is_a_valid_plan),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
