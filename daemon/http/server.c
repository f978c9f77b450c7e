#include "http/http.h"

#include "base/clock.h"
#include "base/log.h"
#include "base/memory.h"
#include "base/network.h"
#include "http/request.h"
#include "http/tls.h"

#include <errno.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

enum {
    SPARE_DESCRIPTORS = 200 /* for the database, and everything else that is not a client */
};

static struct {
    struct MHD_Daemon *daemon;
    http_handler *handler;
    struct tls_files files;
} server;

char *http_check(const struct settings *settings)
{
    struct tls_files files = {0};
    char *why = tls_load(settings, &files);
    tls_free(&files);
    return why;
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
    char *why = tls_load(settings, &server.files);
    if (why)
        return why;
    int listening = network_listen(settings->address, settings->port, SOCK_NONBLOCK);
    if (listening < 0)
        return xformat("cannot listen on %s port %d: %s", settings->address, settings->port, strerror(errno));

    struct MHD_OptionItem options[] = {
        {MHD_OPTION_LISTEN_SOCKET, listening},
        {MHD_OPTION_HTTPS_MEM_CERT, 0, server.files.certificate.data},
        {MHD_OPTION_HTTPS_MEM_KEY, 0, server.files.key.data},
        {MHD_OPTION_HTTPS_PRIORITIES, 0, (void *)TLS_PRIORITIES},
        {MHD_OPTION_CONNECTION_LIMIT, connection_limit(settings)},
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
    return server.files.end;
}

void http_stop(void)
{
    if (server.daemon) {
        /* A client that has stopped reading must not hold up the stop. */
        for (int64_t deadline = clock_steady() + 2 * SECOND;
             requests_in_flight() && clock_steady() < deadline;)
            clock_sleep(10);
        MHD_stop_daemon(server.daemon);
    }
    tls_free(&server.files);
}
