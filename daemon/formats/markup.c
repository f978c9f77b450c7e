#include "formats/markup.h"

#include "base/assets.h"
#include "base/memory.h"
#include "base/text.h"

#include <string.h>

/* Also leaves out what XML can't hold. */
static void add_escaped(struct buffer *out, const char *text)
{
    for (int32_t c; (c = text_next(&text));) {
        if (c < 0x80 && strchr("&<>\"'\r", c))
            buffer_format(out, "&#%d;", c);
        else if ((c >= ' ' || c == '\n' || c == '\t') && c != 0xFFFE && c != 0xFFFF)
            text_add_character(out, c);
    }
}

void markup_add(struct buffer *out, const char *template, const char *name, ...)
{
    auto_free char *path = xformat("daemon/formats/%s", template);
    auto_free char *heading = xformat("\n@%s\n", name);
    const char *fragment = strstr(asset_find(path)->data, heading) + strlen(heading);
    va_list texts;
    va_start(texts, name);
    while (*fragment && strncmp(fragment, "\n@", 2) != 0) {
        if (!strncmp(fragment, "{}", 2)) {
            add_escaped(out, va_arg(texts, const char *));
            fragment += 2;
        } else if (*fragment == '\n') {
            fragment += strspn(fragment + 1, " ") + 1;
        } else {
            size_t length = strcspn(fragment + 1, "{\n") + 1;
            buffer_add(out, fragment, length);
            fragment += length;
        }
    }
    va_end(texts);
}
