#include "api/auth/cookies.h"

#include "api/running.h"
#include "base/clock.h"
#include "base/memory.h"
#include "base/text.h"

#include <inttypes.h>

static const char *const pages[] = {"board", "wall", "field", "dispatch", NULL};

/* Browsers share cookies among the ports of a host, so each hospital has names of its own. */
static char *name_for(const char *page)
{
    return xformat("__Host-intaked-%s%s%s", running_settings()->hospital.id, page ? "." : "",
                   page ? page : "");
}

const char *cookies_page(const struct call *call)
{
    const char *header = http_header(call->http, "Intaked-Page");
    int index = header ? text_index(pages, header) : -1;
    return index < 0 ? NULL : pages[index];
}

const char *cookies_get(const struct call *call, const char *page)
{
    auto_free char *name = name_for(page);
    return http_cookie(call->http, name);
}

void cookies_set(struct call *call, const char *page, const char *value, int64_t lifetime)
{
    auto_free char *name = name_for(page);
    auto_free char *header = xformat("%s=%s; Max-Age=%" PRId64 "; Path=/; Secure; HttpOnly; SameSite=Strict",
                                     name, value, lifetime / SECOND);
    http_set_header(call->http, "Set-Cookie", header);
}

void cookies_drop_pages(struct call *call)
{
    for (const char *const *page = pages; *page; page++)
        if (cookies_get(call, *page))
            cookies_set(call, *page, "", 0);
}
