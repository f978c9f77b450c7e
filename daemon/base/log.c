#include "base/log.h"

#include "base/clock.h"
#include "base/memory.h"
#include "base/text.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* The variable is inherited by programs whose stderr is something else. */
static bool goes_to_journal(void)
{
    const char *stream = getenv("JOURNAL_STREAM");
    struct stat file;
    if (!stream || fstat(STDERR_FILENO, &file))
        return false;
    auto_free char *ours = xformat("%ju:%ju", (uintmax_t)file.st_dev, (uintmax_t)file.st_ino);
    return !strcmp(stream, ours);
}

void log_at(int priority, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    auto_free char *message = xvformat(format, arguments);
    va_end(arguments);
    auto_free char *line = text_one_line(message);

    /* The journal adds the time itself, and reads the priority from the prefix. */
    if (goes_to_journal()) {
        fprintf(stderr, "<%d>%s\n", priority, line);
        return;
    }
    const char *word = priority == LOG_ERR ? "error: " : priority == LOG_WARNING ? "warning: " : "";
    fprintf(stderr, "%s %s%s\n", clock_format(clock_machine()).text, word, line);
}
