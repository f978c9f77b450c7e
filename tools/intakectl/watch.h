#pragma once

#include "command.h"

/* Prints events as they happen, and never returns. */
json_t *watch_events(const struct command *command, json_t *members);
