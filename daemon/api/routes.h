/* The table of routes. A test holds docs/openapi.yaml to it. */
#pragma once

#include "api/call.h"

struct route {
    const char *method;
    const char *path;
    unsigned roles;
    void (*handle)(struct call *call);
    bool takes_file;
    bool for_sending; /* also open to the field, where the settings let it choose among the hospitals */
};

/* Each ends with an empty row. */
extern const struct route routes[];
extern const struct route page_routes[]; /* no part of the API */

/* Where `parameters` isn't NULL, it gets the values of the route's {parameters}. */
bool route_matches(const struct route *route, const char *path, json_t *parameters);
