#include "api/routes/standards.h"

#include "api/running.h"
#include "base/clock.h"
#include "base/memory.h"
#include "formats/health/standards.h"

#include <stdlib.h>
#include <string.h>

/* The weight that an Accept header gives this very type, or 0. */
static double weight_of(const char *accept, const char *type)
{
    auto_free char *ranges = xstrdup(accept);
    for (char *rest = ranges, *range; (range = strsep(&rest, ","));) {
        range += strspn(range, " \t");
        if (strcspn(range, "; \t") != strlen(type) || strncasecmp(range, type, strlen(type)) != 0)
            continue;
        for (char *parameter; (parameter = strsep(&range, "; \t"));)
            if (!strncasecmp(parameter, "q=", 2))
                return strtod(parameter + 2, NULL);
        return 1;
    }
    return 0;
}

void standards_negotiate(struct call *call, json_t *args)
{
    const char *accept = http_header(call->http, "Accept");
    http_set_header(call->http, "Vary", "Accept");
    if (!accept || !strcasestr(accept, "fhir") || json_object_get(args, "format"))
        return;
    double weight = weight_of(accept, "application/fhir+json");
    if (weight > 0 && weight >= weight_of(accept, "application/json"))
        json_set_text(args, "format", "fhir");
}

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
