#include "api/routes/handlers.h"

#include "api/routes/standards.h"
#include "api/values.h"
#include "api/waiting.h"
#include "base/clock.h"
#include "domain/vocabulary.h"

static void respond_with_capacity(struct call *call)
{
    if (asks_for_other_format(call->kept))
        standards_capacity(call);
    else
        call_respond_text(call, 200, live_capacity(json_flag(call->kept, "drill")));
}

static bool is_known(const struct call *call)
{
    return trust_is_answered((uint64_t)json_int(call->kept, "ask")) || live_is_degraded();
}

static void respond_after_waiting(struct call *call)
{
    if (is_known(call))
        respond_with_capacity(call);
    else
        call_refuse_stopping(call);
}

/* Another daemon may have just taken a patient, of whom memory knows nothing yet. */
void capacity_show(struct call *call)
{
    static const char *const formats[] = {"json", "have1", "fhir", NULL};
    static const struct member query[] = {{"format", read_word, .words = formats}, DRILL_MEMBER, {0}};
    call->kept = call_read(call, query, NULL);
    if (!call->kept)
        return;
    standards_negotiate(call, call->kept);
    if (!trust_has_company() || live_is_degraded()) {
        respond_with_capacity(call);
        return;
    }
    json_object_set_new(call->kept, "ask", json_integer((json_int_t)trust_ask()));
    waiting_add(call, (struct wait){0, MINUTE, is_known, respond_after_waiting});
}

static const struct member service_state = {"", read_word, REMOVABLE, .words = SERVICE_STATES};
static const struct member bed_count = {"", read_integer, REMOVABLE, 0, MAX_PLACES};

static const struct member report_members[] = {
    {"red", read_integer, .max = MAX_PLACES},
    {"yellow", read_integer, .max = MAX_PLACES},
    {"green", read_integer, .max = MAX_PLACES},
    {"as_of_seq", read_integer, .max = MAX_SEQ},
    {"status", read_word, .words = HOSPITAL_STATUSES},
    {"reason", read_text, REMOVABLE, .max = 200},
    {"until", read_time, REMOVABLE},
    {"services", read_map, REMOVABLE, .words = SERVICES, .members = &service_state},
    {"beds", read_map, REMOVABLE, .words = BED_TYPES, .members = &bed_count},
    {"note", read_text, REMOVABLE},
    DRILL_MEMBER,
    {0},
};

void capacity_report(struct call *call)
{
    call->is_report = true;
    json_auto_t *args = call_read(call, drill_only, report_members);
    if (args)
        call_command(call, "report_capacity", args);
}
