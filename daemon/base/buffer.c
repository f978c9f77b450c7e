#include "base/buffer.h"

#include "base/memory.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void buffer_add(struct buffer *buffer, const void *bytes, size_t length)
{
    if (buffer->length + length >= buffer->room) {
        buffer->room = buffer->length + length + buffer->room / 2 + 64;
        buffer->data = xrealloc(buffer->data, buffer->room);
    }
    if (length)
        memcpy(buffer->data + buffer->length, bytes, length);
    buffer->length += length;
    buffer->data[buffer->length] = '\0';
}

void buffer_add_text(struct buffer *buffer, const char *text)
{
    buffer_add(buffer, text, strlen(text));
}

void buffer_format(struct buffer *buffer, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    auto_free char *text = xvformat(format, arguments);
    va_end(arguments);
    buffer_add_text(buffer, text);
}

void buffer_join(struct buffer *buffer, const char *separator, const char *item)
{
    if (buffer->length)
        buffer_add_text(buffer, separator);
    buffer_add_text(buffer, item);
}

bool buffer_add_file(struct buffer *buffer, const char *path)
{
    FILE *file = fopen(path, "rbe");
    if (!file)
        return false;
    char block[8192];
    for (size_t length; (length = fread(block, 1, sizeof block, file)) > 0;)
        buffer_add(buffer, block, length);
    int error = ferror(file) ? errno : 0;
    fclose(file);
    errno = error;
    return !error;
}

const char *buffer_text(const struct buffer *buffer)
{
    return buffer->data ? buffer->data : "";
}

char *buffer_take(struct buffer *buffer)
{
    char *text = buffer->data ? buffer->data : xstrdup("");
    *buffer = (struct buffer){0};
    return text;
}

void buffer_free(struct buffer *buffer)
{
    free(buffer->data);
    *buffer = (struct buffer){0};
}
