#include "http/tls.h"

#include "base/clock.h"
#include "base/log.h"
#include "base/memory.h"

#include <errno.h>
#include <gnutls/gnutls.h>
#include <gnutls/x509.h>
#include <string.h>

static gnutls_datum_t datum_of(const struct buffer *file)
{
    return (gnutls_datum_t){(unsigned char *)buffer_text(file), (unsigned)file->length};
}

/* An expired certificate only warns: clients that pin it still work, and a stopped daemon helps nobody. */
static char *check_certificate(const char *path, const gnutls_datum_t *pem, int64_t *end)
{
    gnutls_x509_crt_t certificate;
    gnutls_x509_crt_init(&certificate);
    int error = gnutls_x509_crt_import(certificate, pem, GNUTLS_X509_FMT_PEM);
    *end = error ? 0 : gnutls_x509_crt_get_expiration_time(certificate) * SECOND;
    gnutls_x509_crt_deinit(certificate);
    if (error)
        return xformat("%s is not a certificate in PEM format", path);
    if (*end < clock_now())
        log_warning("the certificate %s expired at %s; clients will refuse it", path,
                    clock_format(*end).text);
    return NULL;
}

static char *check_pair(const struct settings *settings, const gnutls_datum_t *certificate,
                        const gnutls_datum_t *key)
{
    gnutls_certificate_credentials_t credentials;
    gnutls_certificate_allocate_credentials(&credentials);
    int error = gnutls_certificate_set_x509_key_mem(credentials, certificate, key, GNUTLS_X509_FMT_PEM);
    gnutls_certificate_free_credentials(credentials);
    if (error == GNUTLS_E_CERTIFICATE_KEY_MISMATCH)
        return xformat("%s is not the key of the certificate %s", settings->key_path,
                       settings->certificate_path);
    return error < 0 ? xformat("%s is not an unencrypted private key in PEM format", settings->key_path)
                     : NULL;
}

char *tls_load(const struct settings *settings, struct tls_files *files)
{
    if (!buffer_add_file(&files->certificate, settings->certificate_path))
        return xformat("cannot read the certificate %s: %s", settings->certificate_path, strerror(errno));
    if (!buffer_add_file(&files->key, settings->key_path))
        return xformat("cannot read the key %s: %s", settings->key_path, strerror(errno));
    gnutls_datum_t certificate = datum_of(&files->certificate), key = datum_of(&files->key);
    char *why = check_certificate(settings->certificate_path, &certificate, &files->end);
    return why ? why : check_pair(settings, &certificate, &key);
}

void tls_free(struct tls_files *files)
{
    if (files->key.data)
        explicit_bzero(files->key.data, files->key.length);
    buffer_free(&files->key);
    buffer_free(&files->certificate);
}
