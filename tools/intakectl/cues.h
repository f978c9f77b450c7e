/* The timed commands that a scenario is made of. */
#pragma once

#include <stddef.h>
#include <stdint.h>

struct cue {
    int64_t time; /* from the start */
    int line;
    size_t order;
    char *text; /* a command and its arguments */
};

struct scenario {
    char *path;
    char *title;
    struct cue *cues; /* by time */
    size_t count;
};

void cues_add(struct scenario *scenario, int64_t time, int line, const char *format, ...)
    __attribute__((format(printf, 4, 5)));
