/* Growing bytes. Start from {0}; once anything is added, `data` ends in a NUL. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

struct buffer {
    char *data;
    size_t length;
    size_t room;
};

#define auto_buffer __attribute__((cleanup(buffer_free)))

void buffer_add(struct buffer *buffer, const void *bytes, size_t length);
void buffer_add_text(struct buffer *buffer, const char *text);
void buffer_format(struct buffer *buffer, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Adds `item`, after `separator` unless it is the first. */
void buffer_join(struct buffer *buffer, const char *separator, const char *item);

/* Adds a whole file. False, with errno set, if it can't be read. */
bool buffer_add_file(struct buffer *buffer, const char *path);
bool buffer_add_file_in(struct buffer *buffer, int folder, const char *path);

/* The contents, never NULL. */
const char *buffer_text(const struct buffer *buffer);

/* Hands the contents to the caller to free, and leaves the buffer empty. */
char *buffer_take(struct buffer *buffer);
void buffer_free(struct buffer *buffer);
