#pragma once

#include "command.h"

/* Hashes the whole log afresh. Ends the program at the first bad row. */
json_t *verify_log(const struct command *command, json_t *members);
