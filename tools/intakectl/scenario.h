/* A drill's script: intakectl's own commands, each at a time. docs/drills.md gives the format. */
#pragma once

#include "cues.h"

/* A built-in one by name, or a file. Whatever is wrong ends the program. */
struct scenario scenario_read(const char *name);
void scenario_free(struct scenario *scenario);

/* Splits at spaces outside quotes. The list ends with NULL; one free releases it and its words. */
char **scenario_split(const char *text);
