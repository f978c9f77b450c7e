/* A drill's script: intakectl's own commands, each at a time. docs/drills.md gives the format. */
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

/* A built-in one by name, or a file. Whatever is wrong ends the program. */
struct scenario scenario_read(const char *name);
void scenario_free(struct scenario *scenario);

/* Splits at spaces outside quotes. The list ends with NULL; one free releases it and its words. */
char **scenario_split(const char *text);

/* For wave.c. */
void scenario_add(struct scenario *scenario, int64_t time, int line, const char *format, ...)
    __attribute__((format(printf, 4, 5)));

/* Adds the cues of many invented patients. `words` are the options of the line. */
void scenario_add_wave(struct scenario *scenario, int64_t start, int line, char **words);
