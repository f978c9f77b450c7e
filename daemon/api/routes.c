#include "api/routes.h"

#include "api/routes/handlers.h"
#include "base/text.h"

#include <string.h>

const struct route routes[] = {
    {"GET", "/v1/capacity", MAY_ANY_ROLE, capacity_show},
    {"PATCH", "/v1/capacity", MAY_STAFF, capacity_report},
    {"GET", "/v1/locations", MAY_ANY_ROLE, locations_list},
    {"PUT", "/v1/locations", MAY_ADMIN, locations_set},

    {"POST", "/v1/notifications", MAY_FIELD, intake_notify},
    {"POST", "/v1/arrivals", MAY_STAFF, intake_arrive},

    {"GET", "/v1/patients", MAY_ANY_ROLE, patients_search},
    {"GET", "/v1/patients/{id}", MAY_ANY_ROLE, patients_show},
    {"GET", "/v1/patients/{id}/events", MAY_ANY_ROLE, patients_story},
    {"PATCH", "/v1/patients/{id}", MAY_STAFF, journey_change},
    {"POST", "/v1/patients/{id}/divert", MAY_FIELD, journey_divert},
    {"POST", "/v1/patients/{id}/cancel", MAY_FIELD, journey_cancel},
    {"POST", "/v1/patients/{id}/depart", MAY_STAFF, journey_depart},
    {"POST", "/v1/patients/{id}/merge", MAY_STAFF, journey_merge},
    {"POST", "/v1/patients/{id}/keep-apart", MAY_STAFF, journey_keep_apart},
    {"POST", "/v1/patients/{id}/undo", MAY_STAFF, journey_undo},

    {"GET", "/v1/trips", MAY_ANY_ROLE, trips_list},
    {"GET", "/v1/trips/{id}", MAY_ANY_ROLE, trips_show},
    {"PATCH", "/v1/trips/{id}", MAY_STAFF, trips_change},
    {"POST", "/v1/trips/{id}/empty", MAY_STAFF, trips_empty},
    {"POST", "/v1/trips/{id}/cancel", MAY_STAFF, trips_cancel},
    {"POST", "/v1/trips/{id}/join", MAY_STAFF, trips_join},
    {"POST", "/v1/trips/{id}/keep-apart", MAY_STAFF, trips_keep_apart},
    {"POST", "/v1/trips/{id}/undo", MAY_STAFF, trips_undo},
    {"GET", "/v1/units", MAY_BOARD, trips_list_units},

    {"POST", "/v1/incidents", MAY_FIELD, incidents_declare},
    {"GET", "/v1/incidents", MAY_ANY_ROLE, incidents_list},
    {"GET", "/v1/incidents/{id}", MAY_ANY_ROLE, incidents_show},
    {"PATCH", "/v1/incidents/{id}", MAY_PEER, incidents_change},
    {"POST", "/v1/incidents/{id}/merge", MAY_PEER, incidents_merge},
    {"PATCH", "/v1/incidents/{id}/duties/{duty}", MAY_FIELD, duties_tick},
    {"PATCH", "/v1/incidents/{id}/positions/{position}", MAY_FIELD, positions_change},
    {"POST", "/v1/incidents/{id}/notes", MAY_FIELD, notes_add},
    {"GET", "/v1/incidents/{id}/notes", MAY_FIELD, notes_list},
    {"POST", "/v1/incidents/{id}/messages", MAY_FIELD, messages_send},
    {"GET", "/v1/incidents/{id}/messages", MAY_FIELD, messages_list},
    {"POST", "/v1/incidents/{id}/requests", MAY_FIELD, requests_ask},
    {"GET", "/v1/incidents/{id}/requests", MAY_ANY_ROLE, requests_list},
    {"PATCH", "/v1/incidents/{id}/requests/{request}", MAY_FIELD, requests_change},

    {"GET", "/v1/incidents/{id}/report", MAY_ADMIN, review_report},
    {"GET", "/v1/incidents/{id}/review", MAY_ADMIN, review_show},
    {"PATCH", "/v1/incidents/{id}/review", MAY_ADMIN, review_change},
    {"GET", "/v1/incidents/{id}/forms/{form}", MAY_STAFF, sheets_form},
    {"POST", "/v1/incidents/{id}/imports", MAY_ADMIN, imports_create, .takes_file = true},
    {"GET", "/v1/forms/{form}", MAY_STAFF, sheets_form},
    {"GET", "/v1/history/totals", MAY_ADMIN, patients_totals},
    {"GET", "/v1/history/offload", MAY_ADMIN, offload_show},
    {"GET", "/v1/history/moment", MAY_ADMIN, review_moment},
    {"GET", "/v1/history/chain", MAY_ADMIN, review_chain},

    {"GET", "/v1/plan", MAY_ANY_ROLE, plan_show},
    {"POST", "/v1/triage", MAY_ANY_ROLE, triage_advise},
    {"GET", "/v1/triage", MAY_ANY_ROLE, triage_guide},

    {"POST", "/v1/polls", MAY_PEER, polls_open},
    {"GET", "/v1/polls", MAY_PEER | MAY_BOARD, polls_list},
    {"GET", "/v1/polls/{id}", MAY_PEER | MAY_BOARD, polls_show},

    {"GET", "/v1/region", MAY_DISPATCH, region_show, .for_sending = true},
    {"PATCH", "/v1/region/hospitals/{id}", MAY_DISPATCH, region_report},
    {"POST", "/v1/region/polls", MAY_DISPATCH, region_open_poll},
    {"GET", "/v1/region/polls", MAY_DISPATCH, region_list_polls},
    {"GET", "/v1/region/polls/{id}", MAY_DISPATCH, region_show_poll},
    {"GET", "/v1/region/scene", MAY_DISPATCH, scene_show},
    {"POST", "/v1/region/scene", MAY_DISPATCH, scene_list},
    {"POST", "/v1/region/scene/loads", MAY_DISPATCH, transports_send_load},
    {"POST", "/v1/region/advice", MAY_DISPATCH, advice_give, .for_sending = true},
    {"POST", "/v1/region/notifications", MAY_DISPATCH, transports_send, .for_sending = true},
    {"GET", "/v1/region/notifications/{id}", MAY_DISPATCH, transports_show_delivery, .for_sending = true},
    {"PATCH", "/v1/region/notifications/{id}", MAY_DISPATCH, transports_mark_radioed, .for_sending = true},
    {"GET", "/v1/region/transports", MAY_DISPATCH, transports_list, .for_sending = true},
    {"POST", "/v1/region/transports/{id}/divert", MAY_DISPATCH, transports_divert, .for_sending = true},
    {"POST", "/v1/region/transports/{id}/cancel", MAY_DISPATCH, transports_cancel, .for_sending = true},
    {"GET", "/v1/region/aboard", ROLE_FIELD | MAY_DISPATCH, transports_list_aboard},
    {"GET", "/v1/news", ROLE_PEER, news_show},
    {"GET", "/v1/region/patients", MAY_DISPATCH, finding_by_tag},
    {"POST", "/v1/region/inquiries", MAY_STAFF, inquiring_everywhere},
    {"POST", "/v1/inquiries", ROLE_PEER | MAY_STAFF, inquiring_here},
    {"POST", "/v1/family/inquiries", MAY_STAFF, families_save},
    {"GET", "/v1/family/inquiries", MAY_STAFF, families_list},
    {"GET", "/v1/family/inquiries/{id}", MAY_STAFF, families_show},
    {"PATCH", "/v1/family/inquiries/{id}", MAY_STAFF, families_change},
    {"POST", "/v1/family/inquiries/{id}/told", MAY_STAFF, families_tell},

    {"GET", "/v1/region/report", MAY_DISPATCH, county_report},
    {"GET", "/v1/region/share", MAY_PEER, county_share},
    {"GET", "/v1/region/review", MAY_DISPATCH, review_show},
    {"PATCH", "/v1/region/review", MAY_DISPATCH, review_change},
    {"POST", "/v1/region/findings", MAY_DISPATCH, findings_add},
    {"GET", "/v1/region/findings", MAY_DISPATCH, findings_list},
    {"PATCH", "/v1/region/findings/{id}", MAY_DISPATCH, findings_change},
    {"GET", "/v1/region/log-header", MAY_DISPATCH, review_show_log_header},
    {"PATCH", "/v1/region/log-header", MAY_DISPATCH, review_change_log_header},

    {"GET", "/v1/registration/doubts", MAY_STAFF, registration_list_doubts},
    {"POST", "/v1/registration/doubts/{id}/apply", MAY_STAFF, registration_apply},
    {"POST", "/v1/registration/doubts/{id}/dismiss", MAY_STAFF, registration_dismiss},

    {"GET", "/v1/outbox", MAY_ADMIN, outbox_show},
    {"PATCH", "/v1/outbox/{id}", MAY_ADMIN, outbox_change},

    {"GET", "/v1/events", MAY_BOARD, events_list},

    {"POST", "/v1/login", MAY_ANYONE, sessions_login},
    {"GET", "/v1/sign-on", MAY_ANYONE, sign_on_show},
    {"POST", "/v1/sign-on", MAY_ANYONE, sign_on_begin},
    {"POST", "/v1/sign-on/finish", MAY_ANYONE, sign_on_finish},
    {"GET", "/v1/sign-on/check", MAY_ADMIN, sign_on_check},
    {"POST", "/v1/logout", MAY_ANY_ROLE, sessions_logout},
    {"GET", "/v1/session", MAY_ANY_ROLE, sessions_show},
    {"POST", "/v1/tokens", MAY_ADMIN, tokens_create},
    {"GET", "/v1/tokens", MAY_ADMIN, tokens_list},
    {"DELETE", "/v1/tokens/{id}", MAY_ADMIN, tokens_revoke},
    {"POST", "/v1/users", MAY_ADMIN, users_create},
    {"GET", "/v1/users", MAY_ADMIN, users_list},
    {"PATCH", "/v1/users/{id}", MAY_ADMIN, users_change},
    {"DELETE", "/v1/users/{id}", MAY_ADMIN, users_remove},
    {"POST", "/v1/users/{id}/enable", MAY_ADMIN, users_enable},
    {"POST", "/v1/password", MAY_ANY_ROLE, users_change_own_password},
    {"GET", "/v1/system", MAY_ADMIN, system_show},
    {"POST", "/v1/qr", MAY_ADMIN, system_qr_code},
    {"POST", "/v1/erasures", MAY_ADMIN, erasure_run},
    {"GET", "/v1/tasks", MAY_ADMIN, progress_list},
    {"GET", "/v1/audit", MAY_ADMIN, audit_list},

    {"GET", "/v1/spool", MAY_BOARD, spooled_list},
    {"DELETE", "/v1/spool/{id}", MAY_STAFF, spooled_dismiss},
    {"GET", "/metrics", MAY_BOARD, metrics_show},
    {"GET", "/healthz", MAY_ANYONE, health_live},
    {"GET", "/readyz", MAY_ANYONE, health_ready},
    {"GET", "/v1/openapi.json", MAY_ANYONE, system_openapi},
    {0},
};

const struct route page_routes[] = {
    {"GET", "/", MAY_ANYONE, pages_page},
    {"GET", "/board", MAY_ANYONE, pages_page},
    {"GET", "/field", MAY_ANYONE, pages_page},
    {"GET", "/dispatch", MAY_ANYONE, pages_page},
    {"GET", "/family", MAY_ANYONE, pages_page},
    {"GET", "/county", MAY_ANYONE, pages_page},
    {"GET", "/admin", MAY_ANYONE, pages_page},
    {"GET", "/signed-in", MAY_ANYONE, pages_page},
    {"GET", "/field-worker.js", MAY_ANYONE, pages_file}, /* a service worker must lie beside its page */
    {"GET", "/static/{file}", MAY_ANYONE, pages_file},
    {0},
};

bool route_matches(const struct route *route, const char *path, json_t *parameters)
{
    const char *pattern = route->path;
    while (*pattern) {
        if (*pattern != '{') {
            if (*pattern++ != *path++)
                return false;
            continue;
        }
        size_t name_length = strcspn(++pattern, "}"), length = strcspn(path, "/");
        if (!length || !text_is_utf8(path, length))
            return false;
        if (parameters)
            json_object_setn_new(parameters, pattern, name_length, json_stringn(path, length));
        pattern += name_length + 1;
        path += length;
    }
    return !*path;
}
