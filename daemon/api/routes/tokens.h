/* For the route that makes a token, and for main.c, which makes the first. */
#pragma once

#include <jansson.h>

/* Adds an id and a new secret's digest to the arguments of create_token. Returns the secret, to free. */
char *tokens_mint(json_t *args);
