/* Whatever goes wrong ends the program, with one line and a status. */
#pragma once

enum exit_status {
    EXIT_DONE,
    EXIT_FAILED,
    EXIT_USAGE,
    EXIT_REFUSED,
    EXIT_NOT_ALLOWED,
    EXIT_NOT_FOUND,
    EXIT_UNAVAILABLE,
    EXIT_NOT_LIVE,
};

/* If set, a failure says this first: the place in a file. */
extern const char *failure_place;

_Noreturn void fail(enum exit_status status, const char *format, ...) __attribute__((format(printf, 2, 3)));
