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

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_flood_is_bounded_keeps_its_order_and_holds_nobody_else_up)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
