/* Each connection has a time by which its next request must be whole. libmicrohttpd's own limit is only on
 * silence, which a byte now and then defeats. Private to http/; any thread may call. */
#pragma once

#include <microhttpd.h>
#include <stdbool.h>
#include <stdint.h>

void connections_start(int64_t time_for_a_request);
void connections_add(struct MHD_Connection *connection, void **context);
void connections_remove(void *context);

void connections_await_request(struct MHD_Connection *connection);
void connections_credit(struct MHD_Connection *connection, size_t bytes); /* a large body earns more time */
void connections_have_request(struct MHD_Connection *connection);

bool connections_any_new(void); /* just accepted, and its first request is still to come */
void connections_cut_overdue(void);
