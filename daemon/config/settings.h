/* The settings file. Nothing changes once it is read, so any thread may look. */
#pragma once

#include "config/ini.h"
#include "domain/plan.h"
#include "domain/role.h"

#define DEFAULT_SETTINGS_PATH "/etc/intaked/intaked.conf"

/* Another hospital of the region. With no url it answers by radio. */
struct peer {
    struct hospital hospital;
    const char *url; /* with no slash at the end */
    const char *ca_path;
    const char *certificate_path, *key_path; /* ours, if it requires one */
    const char *token;
};

struct webhook {
    const char *name;
    const char *url, *ca_path, *proxy;
    const char *secret;
    const unsigned char *key; /* what the secret stands for */
    int key_length;
    const char *const *events; /* types, "patient.*" or "*" */
    const char *const *colours;
    const char *const *alerts;
    bool drills;
};

struct hl7_settings {
    const char *send_to; /* host:port */
    bool send_tls;
    const char *send_ca_path, *send_certificate_path, *send_key_path;
    bool send_drills;
    const char *application, *facility, *receiving_application, *receiving_facility;
    const char *tag_authority;
    const char *mrn_authority; /* NULL if it is not set */
    const char *listen;
    const char *const *allow; /* address ranges */
    const char *listen_ca_path;
};

/* Single sign-on. */
struct oidc_settings {
    const char *issuer; /* NULL if there is none */
    const char *client_id, *client_secret;
    const char *name; /* on the button */
    const char *scopes, *groups_claim;
    const char *const *groups[ROLE_PLACE(ROLE_ADMIN) + 1]; /* that give each role, or NULL */
    const char *graph_url, *ca_path, *proxy;
};

struct settings {
    const char *address;
    int port;
    int threads;
    int max_connections;
    int idle_seconds;
    int session_hours;

    const char *certificate_path;
    const char *key_path;
    const char *client_ca_path;

    struct oidc_settings oidc;

    const char *database_url;
    const char *owner_url;
    int readers;
    int query_seconds;
    const char *spool_path;
    int spool_megabytes;

    struct hospital hospital;
    const char *time_zone;
    const char *plan_name;
    struct plan plan; /* empty if none is named */

    const char *family_phone;

    struct peer *peers;
    size_t peer_count;
    bool field_may_send;
    struct webhook *webhooks;
    size_t webhook_count;
    struct hl7_settings hl7;

    int stale_minutes;
    int pediatric_under;
    int retention_days;
    int offload_minutes;

    struct ini_store store; /* owns all of the above; its `error` says why reading failed */
};

/* $INTAKED_CONFIG, or else the usual one. */
const char *settings_default_path(void);

/* Call settings_free afterwards, whatever the result. */
bool settings_read(struct settings *settings, const char *path);
void settings_free(struct settings *settings);

/* The name of a setting that differs, and that only a restart can change; or NULL. */
const char *settings_need_restart(const struct settings *running, const struct settings *fresh);

/* NULL if there is none of that id. */
const struct peer *settings_peer(const struct settings *settings, const char *id);

/* Calls `visit` with the section and name of every setting. */
void settings_each(void (*visit)(const char *section, const char *name, void *context), void *context);
