/* Session cookies. There is a general one, and one for each page: a request names its page in the header
 * Intaked-Page, and that page's cookie goes first. So one browser can be a field device and a board at once.
 */
#pragma once

#include "api/call.h"

/* The page that the request names, or NULL. */
const char *cookies_page(const struct call *call);

/* With `page` NULL, the general cookie. NULL if the request has none. */
const char *cookies_get(const struct call *call, const char *page);
void cookies_set(struct call *call, const char *page, const char *value, int64_t lifetime);

/* Removes every page's own cookie from the browser. */
void cookies_drop_pages(struct call *call);
