/* Colours and tags as people and spreadsheets write them. The caller frees each result. */
#pragma once

#include "base/json.h"

char *written_colour(const char *text);
char *written_tag(const char *text); /* NULL if it is none */
json_t *written_age_and_sex(const char *text);
