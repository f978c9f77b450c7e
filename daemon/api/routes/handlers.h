/* The handler of each row in api/routes.c. */
#pragma once

#include "api/call.h"

typedef void handler(struct call *call);

handler health_live, health_ready, metrics_show, erasure_run;
handler sessions_login, sessions_logout, sessions_show;
handler sign_on_show, sign_on_begin, sign_on_finish, sign_on_check;
handler tokens_create, tokens_list, tokens_revoke, audit_list;
handler users_create, users_list, users_change, users_remove, users_enable, users_change_own_password;
handler pages_page, pages_file, system_show, system_qr_code, system_openapi;
handler spooled_list, spooled_dismiss;
handler capacity_show, capacity_report;
handler locations_list, locations_set;
handler incidents_declare, incidents_list, incidents_show, incidents_change, incidents_merge;
handler plan_show, duties_tick, positions_change, triage_advise, triage_guide;
handler notes_add, notes_list, messages_send, messages_list;
handler requests_ask, requests_list, requests_change;
handler polls_open, polls_list, polls_show;
handler intake_notify, intake_arrive;
handler patients_search, patients_show, patients_story;
handler journey_change, journey_divert, journey_cancel, journey_depart, journey_merge, journey_keep_apart,
    journey_undo;
handler trips_list, trips_show, trips_change, trips_empty, trips_cancel, trips_join, trips_keep_apart,
    trips_undo, trips_list_units;
handler events_list;
handler review_report, review_show, review_change, review_moment, review_chain, patients_totals;
handler review_show_log_header, review_change_log_header, county_report, county_share;
handler findings_add, findings_list, findings_change;
handler offload_show, sheets_form, imports_create, progress_list;
handler region_show, region_report, region_open_poll, region_show_poll, region_list_polls, advice_give;
handler transports_send, transports_show_delivery, transports_mark_radioed, transports_list,
    transports_divert, transports_cancel, transports_list_aboard;
handler news_show;
handler scene_show, scene_list, transports_send_load;
handler finding_by_tag, inquiring_here, inquiring_everywhere;
handler families_save, families_list, families_show, families_change, families_tell;
handler registration_list_doubts, registration_apply, registration_dismiss;
handler outbox_show, outbox_change;
