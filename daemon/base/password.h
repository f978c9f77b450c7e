/* Passwords, as salted scrypt hashes. Each call takes 16 MB and a noticeable part of a second, so keep it off
 * the threads that serve requests. */
#pragma once

#include <stdbool.h>

/* "scrypt$N$r$p$salt$hash", for the caller to free. */
char *password_hash(const char *password);

/* With `hash` NULL it takes just as long, and is false. */
bool password_matches(const char *password, const char *hash);
