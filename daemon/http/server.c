#include "http/http.h"

#include "base/clock.h"
#include "base/log.h"
#include "base/memory.h"
#include "base/network.h"
#include "http/connections.h"
#include "http/request.h"
#include "http/tls.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/resource.h>
#include <systemd/sd-daemon.h>
#include <unistd.h>

enum {
    SPARE_DESCRIPTORS = 200 /* for the database, and everything else that is not a client */
};

static struct {
    struct MHD_Daemon *daemon;
    http_handler *handler;
    struct tls *_Atomic tls;
    int listening;
} server;

char *http_check(const struct settings *settings, bool must_be_current)
{
    char *why;
    struct tls *tls = tls_load(settings, &why);
    if (tls && must_be_current)
        why = tls_out_of_date(tls, settings);
    tls_free(tls);
    return why;
}

char *http_reload(const struct settings *settings)
{
    char *why;
    struct tls *fresh = tls_load(settings, &why);
    if (fresh) {
        auto_free char *trouble = tls_out_of_date(fresh, settings);
        if (trouble)
            log_warning("%s", trouble);
        fresh->older = server.tls;
        server.tls = fresh;
    }
    return why;
}

static void note_connection(void *closure, struct MHD_Connection *connection, void **context,
                            enum MHD_ConnectionNotificationCode what)
{
    (void)closure;
    if (what == MHD_CONNECTION_NOTIFY_CLOSED) {
        connections_remove(*context);
        return;
    }
    connections_add(connection, context);
    tls_apply(server.tls,
              MHD_get_connection_info(connection, MHD_CONNECTION_INFO_GNUTLS_SESSION)->tls_session);
}

/* libmicrohttpd won't start without a certificate or a way to get one. Every session has been given its own.
 */
static int no_certificate(void)
{
    return -1;
}

/* systemd's socket outlives the daemon, so that those who connect during a restart only wait. */
static int open_socket(const struct settings *settings)
{
    if (sd_listen_fds(true) < 1)
        return network_listen(settings->address, settings->port, SOCK_NONBLOCK);
    errno = ENOTSOCK;
    bool usable = sd_is_socket(SD_LISTEN_FDS_START, AF_UNSPEC, SOCK_STREAM, true) > 0 &&
                  !fcntl(SD_LISTEN_FDS_START, F_SETFL, O_NONBLOCK);
    return usable ? SD_LISTEN_FDS_START : -1;
}

static unsigned connection_limit(const struct settings *settings)
{
    struct rlimit limit;
    getrlimit(RLIMIT_NOFILE, &limit);
    limit.rlim_cur = limit.rlim_max;
    setrlimit(RLIMIT_NOFILE, &limit);
    if (limit.rlim_max >= (rlim_t)settings->max_connections + SPARE_DESCRIPTORS)
        return (unsigned)settings->max_connections;
    unsigned allowed = (unsigned)limit.rlim_max * 3 / 4;
    log_warning("the limit on open files allows only %u connections", allowed);
    return allowed;
}

char *http_start(const struct settings *settings, http_handler *handler)
{
    char *why = http_reload(settings);
    if (why)
        return why;
    server.listening = open_socket(settings);
    if (server.listening < 0)
        return xformat("cannot listen on %s port %d: %s", settings->address, settings->port, strerror(errno));

    connections_start(2 * SECOND * settings->idle_seconds);
    unsigned most = connection_limit(settings);
    struct MHD_OptionItem options[] = {
        {MHD_OPTION_LISTEN_SOCKET, server.listening},
        {MHD_OPTION_HTTPS_CERT_CALLBACK, 0, (void *)no_certificate},
        {MHD_OPTION_NOTIFY_CONNECTION, (intptr_t)note_connection},
        {MHD_OPTION_HTTPS_PRIORITIES, 0, (void *)TLS_PRIORITIES},
        {MHD_OPTION_CONNECTION_LIMIT, most},
        {MHD_OPTION_PER_IP_CONNECTION_LIMIT, most / 2},
        {MHD_OPTION_CONNECTION_TIMEOUT, settings->idle_seconds},
        {MHD_OPTION_NOTIFY_COMPLETED, (intptr_t)request_completed},
        {MHD_OPTION_THREAD_POOL_SIZE, settings->threads > 1 ? settings->threads : 0},
        {MHD_OPTION_END},
    };
    /* poll, because with epoll libmicrohttpd 0.9.75 spins while any TLS handshake is half finished. Its own
     * log stays off, because it quotes URLs, and a search has a name in its URL. */
    server.handler = handler;
    server.daemon =
        MHD_start_daemon(MHD_USE_TLS | MHD_USE_POLL_INTERNAL_THREAD | MHD_ALLOW_SUSPEND_RESUME, 0, NULL, NULL,
                         request_step, (void *)&server.handler, MHD_OPTION_ARRAY, options, MHD_OPTION_END);
    return server.daemon ? NULL : xstrdup("cannot start the HTTPS server");
}

int64_t http_certificate_end(void)
{
    return server.tls->end;
}

void http_tick(void)
{
    connections_cut_overdue();
}

void http_quiesce(void)
{
    if (server.daemon)
        MHD_quiesce_daemon(server.daemon);
    /* A client opens another connection if an old one closes, but takes a new one that closes for a failure.
     */
    while (connections_any_new())
        clock_sleep(10);
}

void http_stop(void)
{
    if (server.daemon) {
        /* A client that has stopped reading must not hold up the stop. */
        for (int64_t deadline = clock_steady() + 2 * SECOND;
             requests_in_flight() && clock_steady() < deadline;)
            clock_sleep(10);
        MHD_stop_daemon(server.daemon);
        close(server.listening);
    }
    tls_free(server.tls);
}
