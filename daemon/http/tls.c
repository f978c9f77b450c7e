#include "http/tls.h"

#include "base/buffer.h"
#include "base/clock.h"
#include "base/memory.h"

#include <errno.h>
#include <gnutls/x509.h>
#include <stdlib.h>
#include <string.h>

static gnutls_datum_t datum_of(const struct buffer *file)
{
    return (gnutls_datum_t){(unsigned char *)buffer_text(file), (unsigned)file->length};
}

static char *check_certificate(const char *path, const gnutls_datum_t *pem, struct tls *tls)
{
    gnutls_x509_crt_t certificate;
    gnutls_x509_crt_init(&certificate);
    int error = gnutls_x509_crt_import(certificate, pem, GNUTLS_X509_FMT_PEM);
    tls->start = error ? 0 : gnutls_x509_crt_get_activation_time(certificate) * SECOND;
    tls->end = error ? 0 : gnutls_x509_crt_get_expiration_time(certificate) * SECOND;
    gnutls_x509_crt_deinit(certificate);
    return error ? xformat("%s is not a certificate in PEM format", path) : NULL;
}

char *tls_out_of_date(const struct tls *tls, const struct settings *settings)
{
    if (tls->end < clock_now())
        return xformat("the certificate %s expired at %s; clients refuse it", settings->certificate_path,
                       clock_format(tls->end).text);
    if (tls->start > clock_now() + 5 * MINUTE)
        return xformat("the certificate %s is not valid before %s; clients refuse it",
                       settings->certificate_path, clock_format(tls->start).text);
    return NULL;
}

static char *load_pair(const struct settings *settings, struct tls *tls, struct buffer *key_file)
{
    auto_buffer struct buffer certificate_file = {0};
    if (!buffer_add_file(&certificate_file, settings->certificate_path))
        return xformat("cannot read the certificate %s: %s", settings->certificate_path, strerror(errno));
    if (!buffer_add_file(key_file, settings->key_path))
        return xformat("cannot read the key %s: %s", settings->key_path, strerror(errno));
    gnutls_datum_t certificate = datum_of(&certificate_file), key = datum_of(key_file);
    char *why = check_certificate(settings->certificate_path, &certificate, tls);
    if (why)
        return why;
    int error =
        gnutls_certificate_set_x509_key_mem(tls->credentials, &certificate, &key, GNUTLS_X509_FMT_PEM);
    if (error == GNUTLS_E_CERTIFICATE_KEY_MISMATCH)
        return xformat("%s is not the key of the certificate %s", settings->key_path,
                       settings->certificate_path);
    return error < 0 ? xformat("%s is not an unencrypted private key in PEM format", settings->key_path)
                     : NULL;
}

struct tls *tls_load(const struct settings *settings, char **why)
{
    struct tls *tls = xalloc(sizeof *tls);
    auto_buffer struct buffer key_file = {0};
    gnutls_certificate_allocate_credentials(&tls->credentials);
    *why = load_pair(settings, tls, &key_file);
    if (key_file.data)
        explicit_bzero(key_file.data, key_file.length);
    tls->checks_clients = settings->client_ca_path != NULL;
    if (!*why && tls->checks_clients &&
        gnutls_certificate_set_x509_trust_file(tls->credentials, settings->client_ca_path,
                                               GNUTLS_X509_FMT_PEM) < 1)
        *why = xformat("%s is not a certificate in PEM format", settings->client_ca_path);
    if (!*why)
        return tls;
    tls_free(tls);
    return NULL;
}

void tls_free(struct tls *tls)
{
    for (struct tls *older; tls; tls = older) {
        older = tls->older;
        gnutls_certificate_free_credentials(tls->credentials);
        free(tls);
    }
}

void tls_apply(const struct tls *tls, gnutls_session_t session)
{
    gnutls_credentials_set(session, GNUTLS_CRD_CERTIFICATE, tls->credentials);
    if (tls->checks_clients) {
        gnutls_certificate_server_set_request(session, GNUTLS_CERT_REQUIRE);
        gnutls_session_set_verify_cert(session, NULL, 0);
    }
}
