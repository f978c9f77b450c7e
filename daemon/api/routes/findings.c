/* What a review found: each with an owner and a due date. */
#include "api/routes/handlers.h"
#include "api/values.h"
#include "base/clock.h"
#include "base/memory.h"

enum {
    LONGEST_OWNER = 200
};

static const char *const statuses[] = {"open", "done", "dropped", NULL};

static char *read_due(const struct member *member, json_t *value, json_t *out, struct reading *reading)
{
    (void)reading;
    int64_t midnight;
    const char *text = json_string_value(value);
    if (!text || text[0] != '2' || !clock_parse_date(text, 0, &midnight))
        return xstrdup("must be a date such as 2026-04-15");
    return member_set(member, out, json_incref(value));
}

void findings_add(struct call *call)
{
    static const struct member members[] = {{"text", read_text, REQUIRED},
                                            {"owner", read_text, REQUIRED, .max = LONGEST_OWNER},
                                            {"due", read_due, REQUIRED},
                                            AT_MEMBER,
                                            MORE(one_incident)};
    call_pass_command(call, "add_finding", members);
}

void findings_change(struct call *call)
{
    static const struct member members[] = {{"text", read_text}, {"owner", read_text, .max = LONGEST_OWNER},
                                            {"due", read_due},   {"status", read_word, .words = statuses},
                                            AT_MEMBER,           {0}};
    call_pass_command(call, "change_finding", members);
}

void findings_list(struct call *call)
{
    static const struct member query[] = {
        INCIDENT_MEMBER, DRILL_MEMBER, {"status", read_words, .words = statuses}, {0}};
    call_pass_query(call, "findings", query);
}
