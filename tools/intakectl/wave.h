/* A wave of invented patients. The same line always gives the same ones. */
#pragma once

#include "cues.h"

/* Adds their cues. `words` are the options of the line. */
void wave_add_cues(struct scenario *scenario, int64_t start, int line, char **words);
