#include "base/secret.h"

#include "base/memory.h"

#include <openssl/rand.h>
#include <openssl/sha.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static struct hex256 in_hex(const unsigned char bytes[32])
{
    static const char digits[] = "0123456789abcdef";
    struct hex256 hex = {""};
    for (size_t i = 0; i < 32; i++) {
        hex.text[2 * i] = digits[bytes[i] >> 4];
        hex.text[2 * i + 1] = digits[bytes[i] & 15];
    }
    return hex;
}

struct hex256 secret_random(void)
{
    unsigned char bytes[32];
    if (RAND_bytes(bytes, sizeof bytes) != 1) {
        fputs("the system has no random numbers\n", stderr);
        abort();
    }
    return in_hex(bytes);
}

struct hex256 secret_digest(const void *bytes, size_t length)
{
    unsigned char digest[SHA256_DIGEST_LENGTH];
    SHA256(bytes, length, digest);
    return in_hex(digest);
}

struct hex256 secret_digest_text(const char *text)
{
    return secret_digest(text, strlen(text));
}

struct uuid secret_uuid(void)
{
    struct hex256 random = secret_random();
    const char *hex = random.text;
    struct uuid id;
    snprintf(id.text, sizeof id.text, "%.8s-%.4s-4%.3s-8%.3s-%.12s", hex, hex + 8, hex + 12, hex + 15,
             hex + 18);
    return id;
}

char *secret_token(void)
{
    return xformat("itk_%.48s", secret_random().text);
}
