/* The pages' files, which are built into the binary. */
#include "api/routes/handlers.h"
#include "base/assets.h"
#include "base/memory.h"
#include "base/text.h"

#include <string.h>

/* The barcode reader is WebAssembly. */
#define POLICY \
    "default-src 'self'; script-src 'self' 'wasm-unsafe-eval'; object-src 'none'; base-uri 'none'; " \
    "form-action 'none'; frame-ancestors 'none'"

static const char *type_of(const char *path)
{
    static const char *const types[][2] = {
        {".html", "text/html; charset=utf-8"},
        {".js", "text/javascript; charset=utf-8"},
        {".css", "text/css; charset=utf-8"},
        {".svg", "image/svg+xml"},
        {".png", "image/png"},
        {".woff2", "font/woff2"},
        {".wasm", "application/wasm"},
        {".webmanifest", "application/manifest+json"},
        {0},
    };
    const char *type = text_lookup(types, strrchr(path, '.'));
    return type ? type : "text/plain; charset=utf-8";
}

static void serve(struct call *call, const char *path)
{
    const struct asset *file = asset_find(path);
    if (!file) {
        call_refuse(call, "not_found",
                    "There is no such file. Reload the page: the daemon may have been upgraded.");
        return;
    }
    auto_free char *packed_path = xformat("%s.gz", path);
    const char *encodings = http_header(call->http, "Accept-Encoding");
    const struct asset *packed = encodings && strstr(encodings, "gzip") ? asset_find(packed_path) : NULL;
    auto_free char *tag = xformat("W/\"%s\"", asset_find("web/version")->data);
    const char *cached = http_header(call->http, "If-None-Match");

    http_set_header(call->http, "ETag", tag);
    http_set_header(call->http, "Cache-Control", "no-cache");
    http_set_header(call->http, "Vary", "Accept-Encoding");
    http_set_header(call->http, "Content-Security-Policy", POLICY);
    http_set_header(call->http, "Referrer-Policy", "no-referrer");
    if (packed)
        http_set_header(call->http, "Content-Encoding", "gzip");
    file = packed ? packed : file;
    http_respond_static(call->http, cached && strstr(cached, tag) ? 304 : 200, type_of(path), file->data,
                        (size_t)(file->end - file->data));
}

void pages_page(struct call *call)
{
    const char *name = http_path(call->http) + 1;
    auto_free char *path = xformat("web/%s.html", *name ? name : "index");
    serve(call, path);
}

void pages_file(struct call *call)
{
    auto_free char *path = xformat("web%s", http_path(call->http));
    serve(call, path);
}
