#include "service/service.h"

#include "api/api.h"
#include "api/running.h"
#include "base/clock.h"
#include "base/log.h"
#include "base/memory.h"
#include "base/version.h"
#include "db/db.h"
#include "http/http.h"
#include "link/link.h"
#include "service/ticker.h"

#include <inttypes.h>
#include <signal.h>
#include <stdlib.h>
#include <sysexits.h>
#include <systemd/sd-daemon.h>

/* A request may still be reading older settings, so all are kept to the end. */
struct reloaded {
    struct settings settings;
    struct reloaded *older;
};

char *service_check(struct settings *settings, const char *path, bool strictly)
{
    if (!settings_read(settings, path))
        return xstrdup(settings->store.error);
    auto_free char *why = db_check(settings);
    if (why)
        return xformat("%s: %s", path, why);
    char *fault = http_check(settings, strictly);
    return fault ? fault : link_check(settings);
}

/* Only the links can still fail after the check, on a port that is taken. They go first, and go back. */
static char *switch_to(const struct settings *fresh)
{
    const char *fixed = settings_need_restart(running_settings(), fresh);
    if (fixed)
        return xformat("%s has changed, which takes a restart", fixed);
    link_stop();
    char *why = link_start(fresh);
    why = why ? why : http_reload(fresh);
    if (!why) {
        db_reload(fresh);
        return NULL;
    }
    link_stop();
    auto_free char *worse = link_start(running_settings());
    if (worse)
        log_error("%s", worse);
    return why;
}

static void reload(const char *path, struct reloaded **kept)
{
    sd_notifyf(0, "RELOADING=1\nMONOTONIC_USEC=%" PRId64, clock_steady() * 1000);
    struct reloaded *fresh = xalloc(sizeof *fresh);
    auto_free char *why = service_check(&fresh->settings, path, true);
    why = why ? why : switch_to(&fresh->settings);
    running_reload(why ? NULL : &fresh->settings);
    if (why) {
        log_error("nothing was reloaded: %s", why);
        settings_free(&fresh->settings);
        free(fresh);
    } else {
        log_info("reloaded %s", path);
        fresh->older = *kept;
        *kept = fresh;
    }
    sd_notify(0, "READY=1");
}

static void run_until_signalled(const sigset_t *signals, const char *path, struct reloaded **kept)
{
    while (!db_is_unusable()) {
        int number = sigtimedwait(signals, NULL, &(struct timespec){.tv_nsec = 200L * 1000 * 1000});
        if (number == SIGTERM || number == SIGINT)
            return;
        if (number == SIGHUP)
            reload(path, kept);
        db_tick();
    }
}

static void changed(void)
{
    link_changed();
    api_changed();
}

int service_run(const struct settings *settings, const char *path)
{
    /* Blocked before any thread starts, so that only this one ever sees them. */
    sigset_t signals;
    sigemptyset(&signals);
    sigaddset(&signals, SIGTERM);
    sigaddset(&signals, SIGINT);
    sigaddset(&signals, SIGHUP);
    pthread_sigmask(SIG_BLOCK, &signals, NULL);

    api_start(settings);
    if (!db_start(settings, changed)) {
        api_stop();
        return EX_UNAVAILABLE;
    }
    ticker_start();
    struct reloaded *kept = NULL;
    auto_free char *why = link_start(settings);
    why = why ? why : http_start(settings, api_handle);
    if (why) {
        log_error("%s", why);
    } else {
        log_info("intaked %s is listening on %s port %d", INTAKED_VERSION, settings->address, settings->port);
        sd_notify(0, "READY=1");
        run_until_signalled(&signals, path, &kept);
        sd_notify(0, "STOPPING=1");
    }
    http_quiesce();
    api_stop();
    link_stop();
    db_stop();
    ticker_stop();
    http_stop();
    for (struct reloaded *older; kept; kept = older) {
        older = kept->older;
        settings_free(&kept->settings);
        free(kept);
    }
    log_info("stopped");
    return why || db_is_unusable() ? EX_UNAVAILABLE : EX_OK;
}
