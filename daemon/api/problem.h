/* Errors as RFC 9457 documents. */
#pragma once

#include "http/http.h"

#include <jansson.h>

struct problem {
    const char *code;
    int status;
    const char *title;
};

/* Every code, ended by an empty row. sql/functions refuses with the same ones. */
extern const struct problem problems[];

/* `errors` is a list of {pointer, detail}, or NULL. */
void problem_respond(struct http_request *request, const char *code, const char *detail, json_t *errors);
