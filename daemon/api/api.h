/* The REST API, between http/ and db/. */
#pragma once

#include "config/settings.h"
#include "http/http.h"

/* For the main thread. Start it before db/ and http/, and stop it before them too. */
void api_start(const struct settings *settings);
void api_tick(void); /* several times a second, from one other thread */
void api_stop(void); /* refuses new requests, and ends streams and long polls */

/* For any thread. */
void api_handle(struct http_request *request);
void api_changed(void); /* db/live.h has news */
