/* Addresses, and listening on one. Any thread may call. */
#pragma once

#include <netinet/in.h>
#include <stdbool.h>
#include <sys/socket.h>

/* The host of "host:port" or "[::1]:port", for the caller to free; NULL if it is neither. */
char *network_split(const char *endpoint, int *port);

/* A listening socket, or -1 with errno set. `flags` are socket(2)'s. */
int network_listen(const char *host, int port, int flags);

/* A range is an address, or one with a prefix length: 10.0.0.0/8. */
bool network_is_range(const char *range);
bool network_range_has(const char *range, const struct sockaddr *address);

char *network_address_text(const struct sockaddr *address); /* for the caller to free */
