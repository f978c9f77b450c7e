/* Reading a county plan. docs/plans.md gives the format. */
#pragma once

#include "config/ini.h"
#include "domain/plan.h"

/* `name` is a built-in plan's, or a path as seen from the file `named_in`, whose `line` says so. All that the
 * plan points to is the store's. */
bool plan_read(struct ini_store *store, const char *name, const char *named_in, int line, struct plan *plan);
