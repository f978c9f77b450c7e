/* Who may do what. A role is one bit; a MAY_ set is the roles that are allowed something. */
#pragma once

#include <stdbool.h>

enum role {
    ROLE_BOARD = 1 << 0,
    ROLE_FIELD = 1 << 1,
    ROLE_PEER = 1 << 2,
    ROLE_DISPATCH = 1 << 3,
    ROLE_STAFF = 1 << 4,
    ROLE_ADMIN = 1 << 5,
};

enum {
    MAY_ADMIN = ROLE_ADMIN,
    MAY_STAFF = ROLE_STAFF | MAY_ADMIN,
    MAY_DISPATCH = ROLE_DISPATCH | MAY_STAFF,
    MAY_PEER = ROLE_PEER | MAY_DISPATCH,
    MAY_FIELD = ROLE_FIELD | MAY_PEER,
    MAY_BOARD = ROLE_BOARD | MAY_DISPATCH,
    MAY_ANY_ROLE = MAY_FIELD | MAY_BOARD,
    MAY_ANYONE = 0, /* needs no credential */
};

extern const char *const ROLES[]; /* in the order of the bits, ending with NULL */
#define ROLE_PLACE(role) __builtin_ctz(role)

const char *role_name(enum role role);
bool role_parse(const char *text, enum role *role);
