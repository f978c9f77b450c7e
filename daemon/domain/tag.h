/* Triage tags. */
#pragma once

enum {
    TAG_MAX_LENGTH = 64
};

/* A tag as it is stored and shown, from what a person typed or a scanner sent. NULL if nothing is left of
 * it, or it is too long; else the caller frees it. */
char *tag_normalize(const char *text);
