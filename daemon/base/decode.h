/* Bytes as people save them, turned into UTF-8. Any thread may call. */
#pragma once

#include <stddef.h>

/* UTF-8, UTF-16 or UTF-32, with or without a byte-order mark. NULL if the bytes are none of these; else
 * the caller frees it. */
char *decode_unicode(const char *bytes, size_t length);

/* The same for Windows-1252. Nothing marks a file as this, so tell the user that it was assumed. */
char *decode_windows_1252(const char *bytes, size_t length);

/* The same for any encoding, by iconv's name for it. */
char *decode_from(const char *encoding, const char *bytes, size_t length);
