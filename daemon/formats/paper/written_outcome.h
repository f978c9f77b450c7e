/* Dispositions as forms and clerks write them. */
#pragma once

#include <stdbool.h>

struct written_outcome {
    const char *outcome; /* one of the API's, or NULL if the text is none, or leaves doubt */
    const char *to;      /* within the text, or static; NULL if it names no place */
};

/* "A", "Admit", "D/C home", "OR", "Transfer to Marian". The single letters are those of HICS 254. */
struct written_outcome written_outcome(const char *text);
