/* Threads and their locks. */
#pragma once

#include <pthread.h>

/* Starts a named thread, or aborts. */
void thread_start(pthread_t *thread, const char *name, void *(*run)(void *));
void thread_start_with(pthread_t *thread, const char *name, void *(*run)(void *), void *argument);

/* Holds a mutex until the end of the enclosing block. */
// NOLINTBEGIN(bugprone-macro-parentheses): a declaration
#define HOLD(mutex) \
    pthread_mutex_t *held __attribute__((cleanup(thread_release), unused)) = thread_hold(mutex)
// NOLINTEND(bugprone-macro-parentheses)
pthread_mutex_t *thread_hold(pthread_mutex_t *mutex);
void thread_release(pthread_mutex_t **mutex);
