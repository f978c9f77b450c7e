/* What --help prints. intakectl.bash reads it, so keep its columns. */
#pragma once

#include "command.h"

void help_usage(FILE *out);
void help_command(const struct command *command);
void help_list_under(const struct command *head);
