#include "config/oidc.h"

#include "base/memory.h"
#include "base/text.h"

#include <string.h>

/* A group's name may have spaces, and a comma that is written as "\,". */
char *field_groups(const struct parsing *parsing)
{
    const char **list = ini_keep(parsing->store, xalloc((strlen(parsing->text) + 2) * sizeof(char *)));
    *(const char ***)parsing->out = list;
    for (const char *at = parsing->text; *at; at += *at == ',') {
        auto_buffer struct buffer name = {0};
        for (; *at && *at != ','; at++) {
            at += !strncmp(at, "\\,", 2);
            buffer_add(&name, at, 1);
        }
        *list = ini_keep(parsing->store, text_trim(buffer_text(&name)));
        if (!**list || strchr(*list, '"'))
            return xstrdup("groups with commas between them, and no quotes around each");
        list++;
    }
    return NULL;
}

static bool has_word(const char *text, const char *word)
{
    auto_free char *all = xformat(" %s ", text);
    auto_free char *wanted = xformat(" %s ", word);
    return strstr(all, wanted);
}

bool settle_oidc(struct settings *settings, const struct ini_section *section)
{
    const struct oidc_settings *oidc = &settings->oidc;
    struct ini_store *store = &settings->store;
    bool has_groups = false;
    for (size_t i = 0; i < COUNT(oidc->groups); i++)
        has_groups |= oidc->groups[i] != NULL;
    if (!oidc->issuer && !oidc->client_id && !oidc->client_secret && !has_groups)
        return true;
    if (!oidc->issuer || !oidc->client_id || !oidc->client_secret)
        return ini_fail(store, section->path, section->line,
                        "[oidc] needs issuer, client_id and client_secret_file");
    if (strpbrk(oidc->issuer, "?#") || strstr(oidc->issuer, "/.well-known/"))
        return ini_fail(store, section->path, ini_line(section, "issuer"),
                        "issuer must end before any /.well-known/, ? or #");
    if (!has_word(oidc->scopes, "openid") || strchr(oidc->scopes, ','))
        return ini_fail(store, section->path, ini_line(section, "scopes"),
                        "scopes must be words with spaces between them, one of which is openid");
    return has_groups || ini_fail(store, section->path, section->line,
                                  "[oidc] gives nobody a role; name a group in staff_groups, for example");
}
