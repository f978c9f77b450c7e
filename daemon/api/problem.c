#include "api/problem.h"

#include "base/json.h"
#include "base/log.h"
#include "base/memory.h"

#include <string.h>

const struct problem problems[] = {
    {"internal", 500, "Internal error"},
    {"unreadable", 400, "Unreadable request"},
    {"unauthenticated", 401, "No valid credential"},
    {"forbidden", 403, "Wrong role"},
    {"cross_origin", 403, "Write from another origin"},
    {"sign_on_refused", 403, "Single sign-on refused"},
    {"not_found", 404, "Not found"},
    {"method_not_allowed", 405, "Method not allowed"},
    {"wrong_state", 409, "Impossible in this state"},
    {"name_taken", 409, "Name taken"},
    {"tag_taken", 409, "Tag taken"},
    {"nothing_to_undo", 409, "Nothing to undo"},
    {"too_large", 413, "Body too large"},
    {"invalid", 422, "Invalid request"},
    {"no_patients", 422, "No patient"},
    {"too_many_patients", 422, "Too many patients"},
    {"divert_needs_authority", 422, "A diversion needs an authority"},
    {"idempotency_key_reused", 422, "Idempotency key reused"},
    {"busy", 429, "Too much is waiting"},
    {"too_many_guesses", 429, "Too many wrong passwords"},
    {"database_away", 503, "The database is away"},
    {"spool_full", 503, "The spool is full"},
    {"outcome_unknown", 503, "Outcome unknown"},
    {"too_slow", 503, "Too slow"},
    {"provider_unavailable", 503, "Single sign-on is unavailable"},
    {"stopping", 503, "The daemon is stopping"},
    {0},
};

static const struct problem *problem_of(const char *code)
{
    for (const struct problem *problem = problems; problem->code; problem++)
        if (!strcmp(problem->code, code))
            return problem;
    log_error("no problem has the code %s", code);
    return &problems[0];
}

void problem_respond(struct http_request *request, const char *code, const char *detail, json_t *errors)
{
    const struct problem *problem = problem_of(code);
    json_auto_t *document =
        json_pack("{ss+ ss si ss ss so}", "type", "urn:intaked:problem:", problem->code, "title",
                  problem->title, "status", problem->status, "code", problem->code, "detail", detail,
                  "errors", errors ? json_incref(errors) : json_array());
    if (problem->status == 401)
        http_set_header(request, "WWW-Authenticate", "Bearer");
    if (problem->status == 429 || problem->status == 503)
        http_set_header(request, "Retry-After", "1");
    char *body = json_write(document);
    http_respond(request, problem->status, "application/problem+json", body, strlen(body));
}
