/* Random values and digests, from OpenSSL. Any thread may call. */
#pragma once

#include <stddef.h>

struct hex256 {
    char text[65];
};

struct uuid {
    char text[37];
};

struct hex256 secret_random(void);
struct hex256 secret_digest(const void *bytes, size_t length); /* SHA-256 */
struct hex256 secret_digest_text(const char *text);
struct uuid secret_uuid(void);

/* A new bearer token, for the caller to free. Only its digest is ever stored. */
char *secret_token(void);
