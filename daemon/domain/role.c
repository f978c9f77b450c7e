#include "domain/role.h"

#include "base/text.h"

const char *const ROLES[] = {"board", "field", "peer", "dispatch", "staff", "admin", NULL};

const char *role_name(enum role role)
{
    return ROLES[__builtin_ctz(role)];
}

bool role_parse(const char *text, enum role *role)
{
    int index = text_index(ROLES, text);
    if (index >= 0)
        *role = 1 << index;
    return index >= 0;
}
