#include "fail.h"

#include "base/memory.h"
#include "base/text.h"

#include <stdio.h>
#include <stdlib.h>

const char *failure_place;

void fail(enum exit_status status, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    auto_free char *message = xvformat(format, arguments);
    va_end(arguments);
    auto_free char *line = text_one_line(message);
    fflush(stdout);
    fprintf(stderr, "intakectl: %s%s\n", failure_place ? failure_place : "", line);
    _Exit(status); /* what the callers hold is no leak */
}
