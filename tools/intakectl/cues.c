#include "cues.h"

#include "base/memory.h"

void cues_add(struct scenario *scenario, int64_t time, int line, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    scenario->cues = xrealloc(scenario->cues, (scenario->count + 1) * sizeof *scenario->cues);
    scenario->cues[scenario->count] = (struct cue){time, line, scenario->count, xvformat(format, arguments)};
    scenario->count++;
    va_end(arguments);
}
