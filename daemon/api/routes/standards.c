#include "api/routes/standards.h"

#include "api/running.h"
#include "base/clock.h"
#include "base/memory.h"
#include "formats/health/standards.h"

#include <string.h>

static void respond_with_bundle(struct call *call, json_t *bundle)
{
    char *text = json_write(bundle);
    json_decref(bundle);
    http_respond(call->http, 200, "application/fhir+json", text, strlen(text));
}

static json_t *capacity_for(const struct call *call)
{
    auto_free char *text = live_capacity(json_flag(call->kept, "drill"));
    return json_parse(text);
}

/* Capacity is answered even if the database can't give the census. */
static void respond_with_have(void *context, const struct db_answer *answer)
{
    struct call *call = context;
    json_auto_t *census = db_answer_json(answer);
    json_auto_t *capacity = capacity_for(call);
    char *text = have_write(capacity, census, clock_now());
    http_respond(call->http, 200, "application/xml; charset=utf-8", text, strlen(text));
}

void standards_capacity(struct call *call)
{
    if (json_text_is(call->kept, "format", "have1")) {
        json_auto_t *caller = call_caller(call);
        db_query("census", caller, call->kept, respond_with_have, call);
    } else {
        json_auto_t *capacity = capacity_for(call);
        respond_with_bundle(call, fhir_capacity(capacity, clock_now()));
    }
}

void standards_patient(struct call *call, int status, json_t *patient)
{
    (void)status;
    respond_with_bundle(call, fhir_patient(patient, running_settings()->hospital.id, clock_now()));
}
