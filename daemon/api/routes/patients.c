/* Finding and reading patients. */
#include "api/routes/exports.h"
#include "api/routes/handlers.h"
#include "api/routes/standards.h"
#include "api/values.h"
#include "domain/vocabulary.h"

static const struct member one_colour = {"colour", read_colour};

static const struct member filters[] = {
    INCIDENT_MEMBER,
    {"status", read_words, .words = PATIENT_STATUSES},
    {"triage", read_words, .members = &one_colour},
    {"alerts", read_alerts},
    {"unit", read_label},
    {"tag", read_any_tag},
    {"whole_tag", read_any_tag},
    {"q", read_search},
    {"from", read_from},
    {"to", read_until},
    {"changed_after", read_integer, .max = MAX_SEQ},
    DRILL_MEMBER,
    {0},
};

void patients_search(struct call *call)
{
    static const char *const formats[] = {"json", "csv", "xlsx", NULL};
    static const struct member query[] = {
        LIMIT_MEMBER, CURSOR_MEMBER, {"format", read_word, .words = formats}, MORE(filters)};
    json_auto_t *args = call_read(call, query, NULL);
    if (asks_for_other_format(args))
        exports_send(call, "patients", args);
    else if (args)
        call_query(call, "patients", args);
}

void patients_totals(struct call *call)
{
    static const char *const groupings[] = {"day", "incident", "unit", NULL};
    static const struct member query[] = {{"by", read_word, REQUIRED, .words = groupings}, MORE(filters)};
    call_pass_query(call, "totals", query);
}

void patients_show(struct call *call)
{
    static const char *const formats[] = {"json", "fhir", NULL};
    static const struct member query[] = {{"format", read_word, .words = formats}, {0}};
    json_auto_t *args = call_read(call, query, NULL);
    if (!args)
        return;
    standards_negotiate(call, args);
    call->finish = json_text_is(args, "format", "fhir") ? standards_patient : NULL;
    call_query(call, "patient", args);
}

void patients_story(struct call *call)
{
    static const struct member query[] = {{"texts", read_boolean}, {0}};
    call_pass_query(call, "patient_events", query);
}
