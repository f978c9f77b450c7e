/* Running a command as a person types it. */
#pragma once

#include "support/check.h"

/* It must end with this status and say this, among other things. Returns all that it said. */
#define assert_runs(status, part, ...) check_run(status, part, text_of(__VA_ARGS__), __FILE__, __LINE__)
const char *check_run(int status, const char *part, const char *command, const char *file, int line);
