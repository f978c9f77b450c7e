/* A request's life. Private to http/. */
#pragma once

#include "http/http.h"

#include <microhttpd.h>

/* The callbacks of libmicrohttpd. The closure of the first points to the http_handler. */
enum MHD_Result request_step(void *closure, struct MHD_Connection *connection, const char *path,
                             const char *method, const char *version, const char *upload, size_t *upload_size,
                             void **state);
void request_completed(void *closure, struct MHD_Connection *connection, void **state,
                       enum MHD_RequestTerminationCode reason);

/* Requests that have reached the handler, and whose answers are not yet sent whole. */
int requests_in_flight(void);

struct MHD_Connection *request_connection(const struct http_request *request);

/* Takes the response. */
void request_answer(struct http_request *request, int status, const char *type,
                    struct MHD_Response *response);
