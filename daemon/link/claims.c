#include "link/claims.h"

#include "base/memory.h"
#include "base/text.h"
#include "domain/role.h"

#include <ctype.h>
#include <string.h>

enum {
    LONGEST_NAME = 200 /* characters */
};

/* Any dot may be part of a name, as in resource_access.intake.example.org.roles. */
// NOLINTNEXTLINE(misc-no-recursion): as deep as the setting has dots
const json_t *claims_find(const json_t *claims, const char *name)
{
    const json_t *found = json_object_get(claims, name);
    for (const char *dot = name; claims && !found && (dot = strchr(dot, '.')); dot++)
        found = claims_find(json_object_getn(claims, name, (size_t)(dot - name)), dot + 1);
    return json_is_null(found) ? NULL : found;
}

bool claims_have_overage(const json_t *claims, const char *groups_claim)
{
    return json_object_get(json_object_get(claims, "_claim_names"), groups_claim) ||
           (!strcmp(groups_claim, "groups") && json_flag(claims, "hasgroups"));
}

static bool is_object_id(const char *text)
{
    static const char shape[] = "xxxxxxxx-xxxx-xxxx-xxxx-xxxxxxxxxxxx";
    for (size_t i = 0; i < sizeof shape; i++)
        if (shape[i] == 'x' ? !isxdigit((unsigned char)text[i]) : text[i] != shape[i])
            return false;
    return true;
}

json_t *claims_group_ids(const struct oidc_settings *oidc)
{
    json_t *ids = json_array();
    for (size_t i = 0; i < COUNT(oidc->groups); i++)
        for (const char *const *group = oidc->groups[i]; group && *group; group++)
            if (is_object_id(*group))
                json_array_append_new(ids, json_string(*group));
    return ids;
}

/* Letter case counts in a name: a provider may let anyone make a group that differs only in that. */
static bool is_group(const json_t *claimed, const char *group)
{
    const char *text = json_string_value(claimed);
    return text && !(is_object_id(group) ? strcasecmp(text, group) : strcmp(text, group));
}

static bool has_group(const json_t *groups, const char *group)
{
    size_t i;
    json_t *each;
    json_array_foreach (groups, i, each)
        if (is_group(each, group))
            return true;
    return is_group(groups, group);
}

const char *claims_role(const struct oidc_settings *oidc, const json_t *groups)
{
    for (size_t i = COUNT(oidc->groups); i--;)
        for (const char *const *group = oidc->groups[i]; group && *group; group++)
            if (has_group(groups, *group))
                return ROLES[i];
    return NULL;
}

static void add_name(json_t *person, const char *member, const char *text)
{
    auto_free char *line = text_one_line(text ? text : "");
    auto_free char *name = text_trim(line);
    const char *end = name;
    for (int i = 0; i < LONGEST_NAME && *end; i++)
        text_next(&end);
    if (*name && !json_text(person, member))
        json_object_set_new(person, member, json_stringn(name, (size_t)(end - name)));
}

void claims_add_names(json_t *person, const json_t *claims)
{
    add_name(person, "user", json_text(claims, "preferred_username"));
    add_name(person, "user", json_text(claims, "email"));
    add_name(person, "name", json_text(claims, "name"));
}
