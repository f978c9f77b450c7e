#include "config/settings.h"

#include "base/buffer.h"
#include "base/clock.h"
#include "base/memory.h"
#include "config/fields.h"
#include "config/links.h"
#include "config/oidc.h"
#include "config/plan_file.h"
#include "domain/vocabulary.h"

#include <arpa/inet.h>
#include <stdlib.h>
#include <string.h>

static char *field_address(const struct parsing *parsing)
{
    struct in6_addr address;
    if (inet_pton(AF_INET, parsing->text, &address) != 1 && inet_pton(AF_INET6, parsing->text, &address) != 1)
        return xstrdup("an IP address, such as 0.0.0.0, 127.0.0.1 or ::");
    return field_text(parsing);
}

static char *field_zone(const struct parsing *parsing)
{
    return clock_zone_exists(parsing->text) ? field_text(parsing)
                                            : xstrdup("a zone such as America/Los_Angeles");
}

#define AT(member) offsetof(struct settings, member)

/* Every setting. A test holds config/intaked.conf.example, which explains them, to this table. */
static const struct group {
    const char *section;
    struct field fields[16];
} table[] = {
    {"server",
     {
         {"address", field_address, AT(address), "0.0.0.0"},
         {"port", field_integer, AT(port), "8443", 1, 65535},
         {"threads", field_integer, AT(threads), "2", 1, 64},
         {"max_connections", field_integer, AT(max_connections), "8000", 64, 100000},
         {"idle_seconds", field_integer, AT(idle_seconds), "60", 1, 3600},
         {"session_hours", field_integer, AT(session_hours), "14", 1, 720},
     }},
    {"tls",
     {
         {"certificate", field_path, AT(certificate_path), FIELD_REQUIRED},
         {"key", field_path, AT(key_path), FIELD_REQUIRED},
         {"client_ca_file", field_file, AT(client_ca_path)},
     }},
    {"oidc",
     {
         {"issuer", field_https_url, AT(oidc.issuer)},
         {"client_id", field_text, AT(oidc.client_id)},
         {"client_secret_file", field_secret, AT(oidc.client_secret)},
         {"name", field_text, AT(oidc.name), "your hospital account"},
         {"scopes", field_text, AT(oidc.scopes), "openid profile email"},
         {"groups_claim", field_text, AT(oidc.groups_claim), "groups"},
         {"admin_groups", field_groups, AT(oidc.groups[ROLE_PLACE(ROLE_ADMIN)])},
         {"staff_groups", field_groups, AT(oidc.groups[ROLE_PLACE(ROLE_STAFF)])},
         {"dispatch_groups", field_groups, AT(oidc.groups[ROLE_PLACE(ROLE_DISPATCH)])},
         {"field_groups", field_groups, AT(oidc.groups[ROLE_PLACE(ROLE_FIELD)])},
         {"board_groups", field_groups, AT(oidc.groups[ROLE_PLACE(ROLE_BOARD)])},
         {"graph_url", field_https_url, AT(oidc.graph_url)},
         {"ca_file", field_file, AT(oidc.ca_path)},
         {"proxy", field_url, AT(oidc.proxy)},
     }},
    {"database",
     {
         {"url", field_text, AT(database_url)},
         {"url_file", field_secret, AT(database_url)},
         {"owner_url", field_text, AT(owner_url)},
         {"readers", field_integer, AT(readers), "4", 1, 32},
         {"query_seconds", field_integer, AT(query_seconds), "15", 1, 600},
     }},
    {"spool",
     {
         {"directory", field_path, AT(spool_path)},
         {"megabytes", field_integer, AT(spool_megabytes), "64", 1, 4096},
     }},
    {"hospital",
     {
         {"id", field_id, AT(hospital.id), FIELD_REQUIRED},
         {"name", field_text, AT(hospital.name)},
         {"time_zone", field_zone, AT(time_zone), FIELD_REQUIRED},
         {"trauma_center", field_boolean, AT(hospital.trauma_center)},
         {"capabilities", field_words, AT(hospital.capabilities), ",", .words = NEEDS},
         {"plan", field_text, AT(plan_name)},
         {"family_phone", field_text, AT(family_phone)},
     }},
    {"capacity",
     {
         {"preset", field_places, AT(hospital.preset)},
         {"stale_minutes", field_integer, AT(stale_minutes), "60", 1, 720},
     }},
    {"patients",
     {
         {"pediatric_under", field_integer, AT(pediatric_under), "15", 1, 25},
         {"retention_days", field_integer, AT(retention_days), "0", 0, 36500},
         {"offload_minutes", field_integer, AT(offload_minutes), "30", 1, 240},
     }},
    {"region",
     {
         {"field_may_send", field_boolean, AT(field_may_send), "no"},
     }},
    {"hl7",
     {
         {"send_to", field_endpoint, AT(hl7.send_to)},
         {"send_tls", field_boolean, AT(hl7.send_tls), "no"},
         {"send_ca_file", field_file, AT(hl7.send_ca_path)},
         {"send_certificate", field_file, AT(hl7.send_certificate_path)},
         {"send_key", field_file, AT(hl7.send_key_path)},
         {"send_drills", field_boolean, AT(hl7.send_drills), "no"},
         {"sending_application", field_text, AT(hl7.application), "INTAKED"},
         {"sending_facility", field_text, AT(hl7.facility)},
         {"receiving_application", field_text, AT(hl7.receiving_application)},
         {"receiving_facility", field_text, AT(hl7.receiving_facility)},
         {"tag_authority", field_text, AT(hl7.tag_authority), "TRIAGE"},
         {"mrn_authority", field_text, AT(hl7.mrn_authority)},
         {"listen", field_endpoint, AT(hl7.listen)},
         {"allow", field_ranges, AT(hl7.allow), "127.0.0.1, ::1"},
         {"listen_ca_file", field_file, AT(hl7.listen_ca_path)},
     }},
};

/* Sections that come once for each of something: [kind.ID]. */
static const struct series {
    const char *kind;
    const struct field *fields;
    bool (*read)(struct settings *, const struct ini_section *);
} series[] = {
    {"peer", peer_fields, read_peer},
    {"webhook", webhook_fields, read_webhook},
};

static const struct series *series_of(const struct ini_section *section)
{
    for (size_t i = 0; section->id && fields_is_id(section->id) && i < COUNT(series); i++)
        if (!strcmp(series[i].kind, section->kind))
            return &series[i];
    return NULL;
}

static bool read_series(struct settings *settings, const struct ini_section *sections)
{
    size_t room = 1;
    for (const struct ini_section *section = sections; section; section = section->next)
        room++;
    settings->peers = ini_keep(&settings->store, xalloc(room * sizeof *settings->peers));
    settings->webhooks = ini_keep(&settings->store, xalloc(room * sizeof *settings->webhooks));
    for (const struct ini_section *section = sections; section; section = section->next)
        if (series_of(section) && !series_of(section)->read(settings, section))
            return false;
    return true;
}

static bool check_section(struct ini_store *store, const struct ini_section *section)
{
    auto_buffer struct buffer known = {0};
    for (const struct group *group = table; group < table + COUNT(table); group++) {
        if (!strcmp(group->section, section->kind) && !section->id)
            return true;
        buffer_join(&known, ", ", group->section);
    }
    for (size_t i = 0; i < COUNT(series); i++)
        buffer_format(&known, ", %s.ID", series[i].kind);
    return series_of(section) ||
           ini_fail(store, section->path, section->line, "there is no section [%s%s%s]; there are %s",
                    section->kind, section->id ? "." : "", section->id ? section->id : "",
                    buffer_text(&known));
}

static bool is_given(struct ini_section *sections, const char *section, const char *name)
{
    const struct ini_entry *entry = ini_find_entry(ini_find_section(sections, section, NULL), name);
    return entry && *entry->value;
}

/* What the file doesn't say of the hospital, the plan's roster does. */
static bool read_plan(struct settings *settings, struct ini_section *sections)
{
    const struct ini_section *section = ini_find_section(sections, "hospital", NULL);
    struct hospital *own = &settings->hospital;
    if (!plan_read(&settings->store, settings->plan_name, section->path, ini_line(section, "plan"),
                   &settings->plan))
        return false;
    const struct hospital *listed = plan_hospital(&settings->plan, own->id);
    if (!listed)
        return own->name || ini_fail(&settings->store, section->path, section->line,
                                     "[hospital] needs a name, since \"%s\" is on no plan's roster", own->id);
    if (!own->name)
        own->name = listed->name;
    if (!is_given(sections, "hospital", "trauma_center"))
        own->trauma_center = listed->trauma_center;
    if (!is_given(sections, "hospital", "capabilities"))
        own->capabilities = listed->capabilities;
    if (!is_given(sections, "capacity", "preset"))
        own->preset = listed->preset;
    return true;
}

const char *settings_default_path(void)
{
    const char *given = getenv("INTAKED_CONFIG");
    return given && *given ? given : DEFAULT_SETTINGS_PATH;
}

bool settings_read(struct settings *settings, const char *path)
{
    *settings = (struct settings){0};
    struct ini_store *store = &settings->store;
    struct ini_section *sections = ini_read_file(store, path);
    if (!sections)
        return false;
    for (const struct ini_section *section = sections; section; section = section->next)
        if (!check_section(store, section))
            return false;
    for (const struct group *group = table; group < table + COUNT(table); group++) {
        const struct ini_section *section = ini_find_section(sections, group->section, NULL);
        struct ini_section absent = {.kind = group->section, .path = path};
        if (!fields_fill(store, section ? section : &absent, group->fields, settings, NULL, NULL))
            return false;
    }
    const struct ini_section *database = ini_find_section(sections, "database", NULL);
    if (!settings->database_url)
        return ini_fail(store, path, database ? database->line : 0, "[database] needs a value for url");
    if (!settings->spool_path)
        settings->spool_path = getenv("STATE_DIRECTORY")
                                   ? ini_keep(store, xformat("%s/spool", getenv("STATE_DIRECTORY")))
                                   : ini_path_beside(store, path, "spool");
    return read_plan(settings, sections) && read_series(settings, sections) &&
           settle_oidc(settings, ini_find_section(sections, "oidc", NULL)) &&
           settle_hl7(settings, ini_find_section(sections, "hl7", NULL));
}

static bool differs(const struct field *field, const struct settings *a, const struct settings *b)
{
    const void *places[] = {(const char *)a + field->offset, (const char *)b + field->offset};
    if (field->parse == field_integer)
        return *(const int *)places[0] != *(const int *)places[1];
    const char *first = *(const char *const *)places[0], *second = *(const char *const *)places[1];
    return first && second ? strcmp(first, second) != 0 : first != second;
}

const char *settings_need_restart(const struct settings *running, const struct settings *fresh)
{
    static const size_t fixed[] = {
        AT(address),         AT(port),        AT(threads),  AT(max_connections), AT(idle_seconds),
        AT(database_url),    AT(owner_url),   AT(readers),  AT(query_seconds),   AT(spool_path),
        AT(spool_megabytes), AT(hospital.id), AT(time_zone)};
    for (const struct group *group = table; group < table + COUNT(table); group++)
        for (const struct field *field = group->fields; field->name; field++)
            for (size_t i = 0; i < COUNT(fixed); i++)
                if (field->offset == fixed[i] && differs(field, running, fresh))
                    return field->name;
    return NULL;
}

const struct peer *settings_peer(const struct settings *settings, const char *id)
{
    for (size_t i = 0; i < settings->peer_count; i++)
        if (!strcasecmp(settings->peers[i].hospital.id, id))
            return &settings->peers[i];
    return NULL;
}

void settings_free(struct settings *settings)
{
    ini_store_free(&settings->store);
}

void settings_each(void (*visit)(const char *section, const char *name, void *context), void *context)
{
    for (const struct group *group = table; group < table + COUNT(table); group++)
        for (const struct field *field = group->fields; field->name; field++)
            visit(group->section, field->name, context);
    for (size_t i = 0; i < COUNT(series); i++) {
        auto_free char *section = xformat("%s.example-%s", series[i].kind, series[i].kind);
        for (const struct field *field = series[i].fields; field->name; field++)
            visit(section, field->name, context);
    }
}
