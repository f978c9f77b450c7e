/* Triage tags. */
#pragma once

#include <stdbool.h>

enum {
    TAG_MAX_LENGTH = 64
};

/* A tag as it is stored and shown, from what a person typed or a scanner sent. NULL if nothing is left of
 * it, or it is too long; else the caller frees it. */
char *tag_normalize(const char *text);

/* Whether this stands where a tag should, to say that there is none: "unknown", "N/A", "no tag yet", "???",
 * "0000". Two patients who shared such a tag would become one. Nothing with a digit from 1 to 9 is one. */
bool tag_is_filler(const char *text);
#define TAG_FILLER_WARNING "means that there is no tag, so it is not used as one; saved as typed"
