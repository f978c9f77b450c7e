#include "base/buffer.h"

#include "base/memory.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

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
    return buffer_add_file_in(buffer, AT_FDCWD, path);
}

bool buffer_add_file_in(struct buffer *buffer, int folder, const char *path)
{
    int file = openat(folder, path, O_RDONLY | O_CLOEXEC);
    if (file < 0)
        return false;
    char block[16384];
    ssize_t length;
    while ((length = read(file, block, sizeof block)) > 0)
        buffer_add(buffer, block, (size_t)length);
    int error = errno;
    close(file);
    errno = error;
    return length == 0;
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
