#include "base/memory.h"
#include "db/jobs.h"
#include "support/check.h"

static int refusals;

static void note(void *context, const struct db_answer *answer)
{
    (void)context;
    refusals += answer->outcome == DB_BUSY;
}

static void add(struct queue *queue, const char *credential, int number)
{
    queue_add(queue,
              job_new("notify", json_of("{'id': '%s'}", credential), json_of("[%d]", number), note, NULL));
}

TEST(a_flood_is_bounded_keeps_its_order_and_holds_nobody_else_up)
{
    struct queue queue = QUEUE_EMPTY;
    for (int i = 0; i < 1200; i++)
        add(&queue, "runaway", i);
    assert_int_equal(refusals, 200);
    add(&queue, "medic", -1);
    queue_close(&queue);
    int taken = 0;
    for (struct job *job; queue_take(&queue, &job, 1); taken++) {
        assert_string_equal(job->args, text_of("[%d]", taken == 1 ? -1 : taken - (taken > 1)));
        job_fail(job, DB_AWAY);
    }
    assert_int_equal(taken, 1001);
}

static void add_counts(struct queue *queue, const char *credential, int reds)
{
    queue_add(queue, job_new("notify", json_of("{'id': '%s'}", credential),
                             json_of("{'counts': {'red': %d}}", reds), note, NULL));
}

/* The sizes of the jobs in the next batch. */
static const char *take(struct queue *queue)
{
    struct job *jobs[60];
    const char *sizes = "";
    for (size_t count = queue_take(queue, jobs, COUNT(jobs)), i = 0; i < count; i++) {
        sizes = text_of("%s%s%d", sizes, i ? " " : "", (int)jobs[i]->patients);
        job_fail(jobs[i], DB_AWAY);
    }
    return sizes;
}

TEST(large_notifications_run_alone_and_give_way_but_not_for_ever)
{
    struct queue queue = QUEUE_EMPTY;
    for (int i = 0; i < 3; i++)
        add_counts(&queue, i == 1 ? "other" : "runaway", 500 - i);
    assert_string_equal(take(&queue), "500");
    add_counts(&queue, "medic", 1);
    add_counts(&queue, "runaway", 2);
    assert_string_equal(take(&queue), "1 2");
    add_counts(&queue, "medic", 3);
    queue.bulk_due = 1;
    assert_string_equal(take(&queue), "499");
    assert_string_equal(take(&queue), "3");
    assert_string_equal(take(&queue), "498");
}

TEST(a_flood_of_middling_notifications_is_taken_a_few_at_a_time)
{
    struct queue queue = QUEUE_EMPTY;
    for (int i = 0; i < 3; i++)
        add_counts(&queue, "runaway", 40);
    assert_string_equal(take(&queue), "40 40");
    assert_string_equal(take(&queue), "40");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_flood_is_bounded_keeps_its_order_and_holds_nobody_else_up),
        cmocka_unit_test(large_notifications_run_alone_and_give_way_but_not_for_ever),
        cmocka_unit_test(a_flood_of_middling_notifications_is_taken_a_few_at_a_time),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
