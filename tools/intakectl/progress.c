#include "progress.h"

#include "base/memory.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

static char shown[80];

static const char *doing(const json_t *task)
{
    if (json_text_is(task, "kind", "import"))
        return json_flag(task, "dry_run") ? "Trying" : "Importing";
    return json_text_is(task, "kind", "erasure") ? "Erasing" : "Merging";
}

void progress_show(const json_t *tasks)
{
    const json_t *task = NULL;
    for (size_t i = 0; i < json_array_size(tasks); i++)
        if (json_flag(json_array_get(tasks, i), "own"))
            task = json_array_get(tasks, i);
    if (!task)
        return;
    auto_free char *line =
        xformat("%s: %" PRId64 " of %" PRId64 " %s", doing(task), json_int(task, "done"),
                json_int(task, "total"), json_text_is(task, "kind", "import") ? "rows" : "records");
    if (strcmp(line, shown) != 0)
        fprintf(stderr, isatty(STDERR_FILENO) ? "\r%s\033[K" : "%s\n", line);
    snprintf(shown, sizeof shown, "%s", line);
}

void progress_end(void)
{
    if (*shown && isatty(STDERR_FILENO))
        fputs("\r\033[K", stderr);
    *shown = 0;
}
