/* The certificate, its key, and whose certificates clients must show. Private to http/. */
#pragma once

#include "config/settings.h"

#include <gnutls/gnutls.h>

#define TLS_PRIORITIES "NORMAL:-VERS-ALL:+VERS-TLS1.3:+VERS-TLS1.2:-RSA:-AES-128-CBC:-AES-256-CBC"

struct tls {
    gnutls_certificate_credentials_t credentials;
    bool checks_clients;
    int64_t start, end; /* of the certificate's validity */
    struct tls *older;  /* kept for the connections that began under it */
};

/* NULL, with the reason in *why for the caller to free, unless all is good and belongs together. */
struct tls *tls_load(const struct settings *settings, char **why);
char *tls_out_of_date(const struct tls *tls, const struct settings *settings); /* NULL, or why, to free */
void tls_free(struct tls *tls);                                                /* and all older ones */

/* Before a connection's handshake. */
void tls_apply(const struct tls *tls, gnutls_session_t session);
