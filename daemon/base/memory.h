/* Allocation that never returns NULL. A daemon out of memory aborts and is restarted: nothing that it
 * acknowledged lives only in memory. */
#pragma once

#include <stdarg.h>
#include <stddef.h>

#define COUNT(array) (sizeof(array) / sizeof((array)[0]))

/* Frees a pointer variable when it leaves scope. */
#define auto_free __attribute__((cleanup(free_variable)))
void free_variable(void *variable);

void *xalloc(size_t size) __attribute__((returns_nonnull)); /* zeroed */
void *xrealloc(void *memory, size_t size) __attribute__((returns_nonnull));
char *xstrdup(const char *text) __attribute__((returns_nonnull));
char *xstrndup(const char *text, size_t length) __attribute__((returns_nonnull));
char *xformat(const char *format, ...) __attribute__((format(printf, 1, 2), returns_nonnull));
char *xvformat(const char *format, va_list arguments) __attribute__((format(printf, 1, 0), returns_nonnull));

/* Makes jansson allocate the same way. Call once, before any thread starts. */
void memory_start(void);
