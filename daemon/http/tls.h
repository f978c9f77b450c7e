/* The certificate and its key. Private to http/. */
#pragma once

#include "base/buffer.h"
#include "config/settings.h"

#define TLS_PRIORITIES "NORMAL:-VERS-ALL:+VERS-TLS1.3:+VERS-TLS1.2:-RSA:-AES-128-CBC:-AES-256-CBC"

struct tls_files {
    struct buffer certificate, key;
    int64_t end; /* of the certificate's validity */
};

/* NULL if both are good and belong together; else why not, for the caller to free. */
char *tls_load(const struct settings *settings, struct tls_files *files);
void tls_free(struct tls_files *files);
