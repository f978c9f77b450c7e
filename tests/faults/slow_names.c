/* Preloaded into a daemon: a name under .invalid takes 5 seconds to look up, and is this machine. No name
 * server is asked. */
#include <dlfcn.h>
#include <netdb.h>
#include <string.h>
#include <unistd.h>

// NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name): glibc's are reserved
int getaddrinfo(const char *name, const char *service, const struct addrinfo *hints, struct addrinfo **found)
{
    __typeof__(getaddrinfo) *real;
    *(void **)&real = dlsym(RTLD_NEXT, "getaddrinfo");
    if (name && strstr(name, ".invalid")) {
        sleep(5);
        name = "127.0.0.1";
    }
    return real(name, service, hints, found);
}
