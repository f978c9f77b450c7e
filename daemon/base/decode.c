#include "base/decode.h"

#include "base/memory.h"
#include "base/text.h"

#include <iconv.h>
#include <string.h>

char *decode_from(const char *encoding, const char *bytes, size_t length)
{
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1)
        return NULL;
    size_t room = length * 4;
    auto_free char *text = xalloc(room + 1);
    char *in = (char *)bytes, *out = text;
    bool whole = iconv(converter, &in, &length, &out, &room) != (size_t)-1;
    iconv_close(converter);
    return whole && text_is_utf8(text, (size_t)(out - text)) ? xstrdup(text) : NULL;
}

char *decode_unicode(const char *bytes, size_t length)
{
    static const struct {
        const char *mark;
        size_t size;
        const char *encoding;
    } marks[] = {
        {"\xEF\xBB\xBF", 3, "UTF-8"}, {"\xFF\xFE\0\0", 4, "UTF-32LE"}, {"\0\0\xFE\xFF", 4, "UTF-32BE"},
        {"\xFF\xFE", 2, "UTF-16LE"},  {"\xFE\xFF", 2, "UTF-16BE"},
    };
    for (size_t i = 0; i < COUNT(marks); i++)
        if (length >= marks[i].size && !memcmp(bytes, marks[i].mark, marks[i].size))
            return decode_from(marks[i].encoding, bytes + marks[i].size, length - marks[i].size);

    /* With no mark, UTF-16 shows by the zero byte of its first character. */
    if (length >= 2 && !bytes[0] != !bytes[1])
        return decode_from(bytes[0] ? "UTF-16LE" : "UTF-16BE", bytes, length);
    return text_is_utf8(bytes, length) ? xstrndup(bytes, length) : NULL;
}

char *decode_windows_1252(const char *bytes, size_t length)
{
    return decode_from("WINDOWS-1252", bytes, length);
}
