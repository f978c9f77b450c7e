#include "base/password.h"

#include "base/memory.h"
#include "base/secret.h"
#include "base/text.h"

#include <openssl/crypto.h>
#include <openssl/evp.h>
#include <stdlib.h>
#include <string.h>

/* N, r and p. Each hash names its own, so these can be raised later. */
#define METHOD "scrypt$16384$8$5$"

/* `setting` is a hash up to its last "$". A phone and a desktop may encode one accent in two ways. */
static char *hash_with(const char *password, const char *setting)
{
    char *rest = (char *)setting + strlen("scrypt");
    uint64_t cost[3];
    for (int i = 0; i < 3; i++)
        cost[i] = *rest == '$' ? strtoull(rest + 1, &rest, 10) : 0;
    auto_free char *plain = text_plain(password);
    unsigned char key[32];
    if (!EVP_PBE_scrypt(plain, strlen(plain), (const unsigned char *)rest, strlen(rest), cost[0], cost[1],
                        cost[2], 256 * 1024 * 1024, key, sizeof key))
        return NULL;
    return xformat("%s$%s", setting, secret_digest(key, sizeof key).text);
}

char *password_hash(const char *password)
{
    auto_free char *setting = xformat(METHOD "%.32s", secret_random().text);
    char *hash = hash_with(password, setting);
    if (!hash)
        abort(); /* out of memory */
    return hash;
}

bool password_matches(const char *password, const char *hash)
{
    const char *end = hash && !strncmp(hash, "scrypt$", 7) ? strrchr(hash, '$') : NULL;
    auto_free char *setting = end ? xstrndup(hash, (size_t)(end - hash)) : xstrdup(METHOD "nobody");
    auto_free char *tried = hash_with(password, setting);
    return end && tried && strlen(tried) == strlen(hash) && !CRYPTO_memcmp(tried, hash, strlen(hash));
}
