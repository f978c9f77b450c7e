/* Talking to the daemon that the environment names. Whatever fails ends the program. */
#pragma once

#include "base/buffer.h"
#include "base/json.h"
#include "fail.h"

#include <curl/curl.h>

/* Set by --json: answers, and problems too, go to standard output as they came. */
extern bool output_json;

/* If set, a 409 is answered as it is, and doesn't end the program. */
extern bool tolerate_conflicts;

/* `members` is the body, or for a GET the query; it may be NULL. A request that the link or the daemon drops
 * is tried again, a write under the same idempotency key. */
json_t *client_request(const char *method, const char *path, const json_t *members);

/* The next request may take as long as the daemon works at it, and its progress is shown. */
void client_expect_long_work(void);

/* A GET that gives NULL where the daemon refuses, or lacks its database. */
json_t *client_try(const char *path, const json_t *query);

/* A POST with a file as the body. */
json_t *client_upload(const char *path, const json_t *query, const struct buffer *file);

/* Writes the answer to a file as it comes, or with NULL to standard output. Leaves no partial file. */
void client_download(const char *path, const json_t *query, const char *file_name);

/* For those who read an answer as it comes. The handle is reused; free the headers after the transfer. */
CURL *client_prepare(const char *path, const json_t *query, struct curl_slist **headers);
_Noreturn void client_fail(long status, const char *body);

/* Makes local times the hospital's. */
void client_use_hospital_zone(void);
