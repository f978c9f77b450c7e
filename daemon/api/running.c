#include "api/running.h"

#include "base/clock.h"

#include <stdatomic.h>

static struct {
    const struct settings *_Atomic settings;
    atomic_bool stopping, reload_failed;
    int64_t since;
} running;

void running_begin(const struct settings *settings)
{
    running.settings = settings;
    running.since = clock_now();
}

void running_reload(const struct settings *settings)
{
    running.reload_failed = !settings;
    if (settings)
        running.settings = settings;
}

void running_stop(void)
{
    running.stopping = true;
}

const struct settings *running_settings(void)
{
    return running.settings;
}

bool running_reload_failed(void)
{
    return running.reload_failed;
}

bool running_is_stopping(void)
{
    return running.stopping;
}

int64_t running_since(void)
{
    return running.since;
}
