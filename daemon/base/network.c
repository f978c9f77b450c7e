#include "base/network.h"

#include "base/memory.h"
#include "base/text.h"

#include <arpa/inet.h>
#include <errno.h>
#include <netdb.h>
#include <string.h>
#include <unistd.h>

char *network_split(const char *endpoint, int *port)
{
    const char *colon = strrchr(endpoint, ':');
    int64_t number;
    if (!colon || colon == endpoint || !text_to_integer(colon + 1, 1, 65535, &number))
        return NULL;
    bool bracketed = *endpoint == '[' && colon[-1] == ']';
    auto_free char *host = xstrndup(endpoint + bracketed, (size_t)(colon - endpoint) - 2 * (size_t)bracketed);
    *port = (int)number;
    return *host && !strpbrk(host, bracketed ? " /@?#[]" : " /@?#[]:") ? xstrdup(host) : NULL;
}

int network_listen(const char *host, int port, int flags)
{
    auto_free char *service = xformat("%d", port);
    struct addrinfo hints = {.ai_flags = AI_NUMERICSERV,
                             .ai_family = strchr(host, ':') ? AF_INET6 : AF_INET,
                             .ai_socktype = SOCK_STREAM},
                    *address;
    if (getaddrinfo(host, service, &hints, &address)) {
        errno = EADDRNOTAVAIL;
        return -1;
    }
    int listening = socket(address->ai_family, SOCK_STREAM | SOCK_CLOEXEC | flags, 0);
    bool good = listening >= 0 && !setsockopt(listening, SOL_SOCKET, SO_REUSEADDR, &(int){1}, sizeof(int)) &&
                !bind(listening, address->ai_addr, address->ai_addrlen) && !listen(listening, SOMAXCONN);
    int error = errno;
    freeaddrinfo(address);
    if (!good && listening >= 0)
        close(listening);
    errno = error;
    return good ? listening : -1;
}

/* IPv4 is taken as IPv6 maps it, since that is how it reaches a socket of both. */
static bool parse_range(const char *range, struct in6_addr *address, int64_t *bits)
{
    const char *slash = strchr(range, '/');
    auto_free char *text =
        xformat("%s%.*s", strchr(range, ':') ? "" : "::ffff:", (int)strcspn(range, "/"), range);
    int64_t most = strchr(range, ':') ? 128 : 32;
    *bits = most;
    bool good =
        inet_pton(AF_INET6, text, address) == 1 && (!slash || text_to_integer(slash + 1, 0, most, bits));
    *bits += 128 - most;
    return good;
}

bool network_is_range(const char *range)
{
    return parse_range(range, &(struct in6_addr){0}, &(int64_t){0});
}

bool network_range_has(const char *range, const struct sockaddr *address)
{
    auto_free char *text = network_address_text(address);
    text[strcspn(text, "%")] = '\0';
    struct in6_addr wanted, given;
    int64_t bits, all;
    if (!parse_range(range, &wanted, &bits) || !parse_range(text, &given, &all))
        return false;
    for (int64_t bit = 0; bit < bits; bit++)
        if ((wanted.s6_addr[bit / 8] ^ given.s6_addr[bit / 8]) & 0x80 >> bit % 8)
            return false;
    return true;
}

char *network_address_text(const struct sockaddr *address)
{
    socklen_t size =
        address->sa_family == AF_INET6 ? sizeof(struct sockaddr_in6) : sizeof(struct sockaddr_in);
    char text[NI_MAXHOST];
    return xstrdup(getnameinfo(address, size, text, sizeof text, NULL, 0, NI_NUMERICHOST) ? "unknown" : text);
}
