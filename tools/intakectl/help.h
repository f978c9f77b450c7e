/* What --help prints. intakectl.bash reads it, so keep its columns. */
#pragma once

#include "command.h"

void help_usage(FILE *out);
void help_command(const struct command *command);

/* Lists the commands whose names go on from `head`. False if there are none. */
bool help_list_under(const char *head, FILE *out);
