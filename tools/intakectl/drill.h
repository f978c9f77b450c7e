#pragma once

#include "command.h"

/* Plays a scenario as a drill of its own. Returns its incident. */
json_t *drill_play(const struct command *command, json_t *members);
