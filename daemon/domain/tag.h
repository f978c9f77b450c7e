/* Triage tags. */
#pragma once

#include <stdbool.h>

enum {
    TAG_MAX_LENGTH = 64
};

/* A tag as it is stored and shown, from what a person typed or a scanner sent. NULL if nothing is left of
 * it, or it is too long; else the caller frees it. */
char *tag_normalize(const char *text);

/* Whether tag_normalize inferred that a keyboard bent the text: E&àààç'"è is E10009437 by way of a French
 * one. What two keyboards would read differently is left as typed. */
bool tag_is_reread(const char *text);

/* tag_normalize with nothing straightened, which is how release 0.1.0 stored a tag. */
char *tag_as_typed(const char *text);

/* Whether this stands where a tag should, to say that there is none: "unknown", "N/A", "no tag yet", "???",
 * "0000". Two patients who shared such a tag would become one. Nothing with a digit from 1 to 9 is one. */
bool tag_is_filler(const char *text);
#define TAG_FILLER_WARNING "means that there is no tag, so it is not used as one; saved as typed"
