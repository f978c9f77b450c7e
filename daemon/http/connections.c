#include "http/connections.h"

#include "base/clock.h"
#include "base/memory.h"
#include "base/thread.h"
#include "http/http.h"

#include <stdatomic.h>
#include <stdlib.h>
#include <sys/queue.h>

enum {
    SLOWEST = 1000, /* bytes a second */
    TIME_TO_SPEAK = 2 * SECOND,
};

struct connection {
    int socket;
    _Atomic int64_t deadline;  /* 0 while it is being answered */
    _Atomic int64_t new_until; /* 0 once it has sent a request */
    LIST_ENTRY(connection) link;
};

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static LIST_HEAD(, connection) connections;
static atomic_int count;
static int64_t patience;

void connections_start(int64_t time_for_a_request)
{
    patience = time_for_a_request;
}

void connections_add(struct MHD_Connection *connection, void **context)
{
    struct connection *added = *context = xalloc(sizeof *added);
    added->socket = MHD_get_connection_info(connection, MHD_CONNECTION_INFO_CONNECTION_FD)->connect_fd;
    added->deadline = clock_steady() + patience;
    added->new_until = clock_steady() + TIME_TO_SPEAK;
    HOLD(&lock);
    LIST_INSERT_HEAD(&connections, added, link);
    count++;
}

void connections_remove(void *context)
{
    struct connection *removed = context;
    HOLD(&lock);
    LIST_REMOVE(removed, link);
    count--;
    free(removed);
}

static struct connection *ours(struct MHD_Connection *connection)
{
    return MHD_get_connection_info(connection, MHD_CONNECTION_INFO_SOCKET_CONTEXT)->socket_context;
}

void connections_await_request(struct MHD_Connection *connection)
{
    ours(connection)->deadline = clock_steady() + patience;
}

void connections_credit(struct MHD_Connection *connection, size_t bytes)
{
    ours(connection)->deadline += (int64_t)bytes * SECOND / SLOWEST;
}

void connections_have_request(struct MHD_Connection *connection)
{
    ours(connection)->deadline = 0;
    ours(connection)->new_until = 0;
}

bool connections_any_new(void)
{
    HOLD(&lock);
    struct connection *each;
    LIST_FOREACH (each, &connections, link)
        if (each->new_until > clock_steady())
            return true;
    return false;
}

/* libmicrohttpd closes a socket only after it has said so, and then sees this as the client's doing. */
void connections_cut_overdue(void)
{
    int64_t now = clock_steady();
    HOLD(&lock);
    struct connection *each;
    LIST_FOREACH (each, &connections, link) {
        int64_t deadline = each->deadline;
        if (deadline && deadline < now)
            shutdown(each->socket, SHUT_RDWR);
    }
}

int http_connections(void)
{
    return count;
}
