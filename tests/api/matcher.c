/* One table of cases, through the two callers of the matcher: this hospital's intake, and the transport log
 * of a hospital that has no daemon to correct it. */
#include "support/region.h"

#include "base/buffer.h"

struct matching_case {
    const char *rule;
    const char *calls[4]; /* each may begin with how many minutes ago it was made */
    const char *records;  /* oldest first */
    bool in_doubt;        /* the last call warns of a tag that may be another record's */
};

#define LIST(...) "'patients': [" __VA_ARGS__ "]"
#define RED(tag) "{'tag': '" tag "', 'triage': 'red'}"
#define GREEN(tag) "{'tag': '" tag "', 'triage': 'green'}"
#define BARE(tag) "{'tag': '" tag "'}"
#define M1 "'unit': 'M1', "
#define M2 "'unit': 'M2', "

static const struct matching_case cases[] = {
    {"a full tag is one person", {LIST(GREEN("C11234")), M2 LIST(RED("c-11234"))}, "C11234 red"},
    {"also twice in one call", {LIST(BARE("C11234") "," RED("C11234"))}, "C11234 red"},
    {"also in another incident",
     {"'incident': 'Bus', " LIST(GREEN("C11234")), "'incident': 'Fire', " LIST(RED("C11234"))},
     "C11234 red"},
    {"two full tags are two people",
     {LIST(RED("C11234")), LIST(GREEN("D21234"))},
     "C11234 red, D21234 green"},
    {"four digits find a full tag", {LIST(GREEN("C11234")), LIST(RED("1234"))}, "C11234 red"},
    {"a full tag completes four digits", {LIST(RED("234")), LIST(BARE("C10234"))}, "C10234 red"},
    {"four digits that fit two are neither",
     {LIST(RED("C11234")), LIST(RED("D21234")), LIST(GREEN("1234"))},
     "C11234 red, D21234 red, 1234 green",
     true},
    {"of several an identical tag wins",
     {LIST(RED("C11234") "," RED("D21234")), LIST(GREEN("1234")), LIST(RED("1234"))},
     "C11234 red, D21234 red, 1234 red"},
    {"the unit tells two apart",
     {M1 LIST(RED("C11234")), M2 LIST(RED("D21234")), M1 LIST(GREEN("1234"))},
     "C11234 green, D21234 red"},
    {"a short tag passes over another unit",
     {M1 LIST(RED("C11234")), M2 LIST(GREEN("1234"))},
     "C11234 red, 1234 green",
     true},
    {"and another sex",
     {LIST("{'tag': 12, 'sex': 'f'}"), LIST("{'tag': 12, 'sex': 'm'}")},
     "12 unknown, 12 unknown",
     true},
    {"and another age group",
     {LIST("{'tag': 12, 'age': 80}"), LIST("{'tag': 12, 'age': 4}")},
     "12 unknown, 12 unknown",
     true},
    {"and another incident",
     {"'incident': 'Bus', " LIST(RED("12")), "'incident': 'Fire', " LIST(GREEN("12"))},
     "12 red, 12 green"},
    {"one short tag twice in a call is two people", {LIST(RED("12") "," GREEN("12"))}, "12 red, 12 green"},
    {"each rule runs for all entries before the next",
     {LIST(RED("E14869")), LIST(GREEN("4869") "," BARE("E14869"))},
     "E14869 red, 4869 green"},
    {"a previous tag re-tags",
     {LIST(RED("A10001")), LIST("{'tag': 'B20002', 'previous_tag': '0001'}"), LIST(BARE("A10001"))},
     "B20002 red"},
    {"a previous tag that fits two is neither",
     {LIST(RED("C11234") "," RED("D21234")),
      LIST("{'tag': 'B20002', 'previous_tag': 1234, 'triage': 'green'}")},
     "C11234 red, D21234 red, B20002 green",
     true},
    {"additional people take nothing",
     {M1 LIST(RED("12")) ", 'counts': {'red': 2}", M1 "'additional': true, " LIST(RED("12"))},
     "12 red, - red, 12 red"},
    {"a tag takes the count of its color",
     {M1 "'counts': {'red': 1, 'green': 1}", M1 LIST(GREEN("C11234"))},
     "- red, C11234 green"},
    {"and not another unit's", {M1 "'counts': {'red': 1}", M2 LIST(RED("C11234"))}, "- red, C11234 red"},
    {"with no color it takes one only if all share one",
     {M1 "'counts': {'red': 1, 'green': 1}", M1 LIST(BARE("C11234"))},
     "- red, - green, C11234 unknown"},
    {"as these do", {M1 "'counts': {'red': 2}", M1 LIST(BARE("C11234"))}, "C11234 red, - red"},
    {"a recount makes a placeholder more urgent",
     {M1 "'counts': {'yellow': 1}", M1 "'counts': {'red': 1}"},
     "- red"},
    {"and never milder", {M1 "'counts': {'red': 1}", M1 "'counts': {'yellow': 1}"}, "- red, - yellow"},
    {"two private cars are two",
     {"'unit': 'POV', 'counts': {'red': 1}", "'unit': 'POV', 'counts': {'red': 1}"},
     "- red, - red"},
    {"repeated counts add nobody", {M1 "'counts': {'red': 2}", M1 "'counts': {'red': 2}"}, "- red, - red"},
    {"someone with no color uses up the mildest count, so the red stays in sight",
     {M1 LIST(BARE("C11234")) ", 'counts': {'red': 1, 'yellow': 1, 'green': 1}"},
     "C11234 unknown, - red, - yellow"},
    {"their color corrects that guess",
     {M1 LIST(BARE("C11234")) ", 'counts': {'red': 1, 'green': 1}", LIST(RED("C11234"))},
     "C11234 red, - green"},
    {"and frees a count for another entry of the call",
     {M1 LIST(BARE("A10001")) ", 'counts': {'red': 1, 'green': 1}",
      M1 LIST(GREEN("B20002") "," RED("A10001"))},
     "A10001 red, B20002 green"},
    {"a record that gains a unit absorbs its placeholder",
     {LIST(BARE("C11234")), M1 "'counts': {'red': 1}", M1 LIST(BARE("C11234"))},
     "C11234 red"},
    {"an overdue load is not the next one",
     {"40 " M1 "'eta_minutes': 10, 'counts': {'red': 1}", M1 LIST(RED("C11234"))},
     "- red, C11234 red"},
    {"nor is a much later load that of a late report",
     {M1 "'counts': {'red': 1}", "50 " M1 "'eta_minutes': 10, " LIST(RED("C11234"))},
     "- red, C11234 red"},
};

static json_t *make_call(const char *start, const char *call)
{
    char *rest;
    long minutes = strtol(call, &rest, 10);
    return expect(201, DISPATCH, "%s%s%s}", start, minutes ? text_of("'at': '%s', ", ago((int)minutes)) : "",
                  rest);
}

static const char *listing(const json_t *records, bool newest_first)
{
    auto_buffer struct buffer text = {0};
    size_t count = json_array_size(records);
    for (size_t i = 0; i < count; i++) {
        const json_t *record = json_array_get(records, newest_first ? count - 1 - i : i);
        buffer_format(&text, "%s%s %s", i ? ", " : "", json_text(record, "tag") ?: "-",
                      json_text(record, "triage"));
    }
    return text_of("%s", buffer_text(&text));
}

static void run_cases(bool in_log)
{
    const char *start =
        in_log ? "POST /v1/region/notifications {'hospital': 'clinic', " : "POST /v1/notifications {";
    for (const struct matching_case *each = cases; each < cases + COUNT(cases); each++) {
        sql("%s", file_text("tests/support/reset.sql"));
        json_t *answer = NULL;
        for (const char *const *call = each->calls; *call; call++)
            answer = make_call(start, *call);
        const char *records = in_log ? listing(transports(), false) : listing(all_patients(), true);
        if (strcmp(records, each->records) != 0)
            fail_with("%s: expected \"%s\", but there is \"%s\"", each->rule, each->records, records);
        if (each->in_doubt)
            assert_has(answer, "{'warnings': [{'code': 'possible_duplicate', 'pointer': '/patients/0'}]}");
    }
}

TEST(every_case_holds_at_intake)
{
    run_cases(false);
}

TEST(every_case_holds_in_the_transport_log)
{
    daemon_restart_with("$a [peer.clinic]");
    run_cases(true);
}

TEST(events_give_the_rule_by_number)
{
    json_t *counted = notify("{'unit': 'M1', 'counts': {'red': 1}}");
    notify("{'unit': 'M1', 'patients': [{'tag': '1234'}]}");
    notify("{'patients': [{'tag': 'C11234'}]}");
    notify("{'patients': [{'tag': 'C11234'}]}");
    notify("{'patients': [{'patient': '%s'}]}", id_of(counted));
    assert_has(expect(200, STAFF, "GET /v1/patients/%s/events", id_of(counted)),
               "{'events': [{}, {'data': {'rule': 4}}, {'data': {'rule': 3}}, {'data': {'rule': 2}},"
               "{'data': {'rule': 1}}]}");
}

int main(void)
{
    const struct CMUnitTest stories[] = {
        STORY(every_case_holds_at_intake),
        STORY(every_case_holds_in_the_transport_log),
        STORY(events_give_the_rule_by_number),
    };
    return RUN_STORIES(stories);
}
