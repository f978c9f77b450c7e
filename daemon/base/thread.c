#include "base/thread.h"

#include "base/log.h"

#include <stdlib.h>
#include <string.h>

void thread_start(pthread_t *thread, const char *name, void *(*run)(void *))
{
    thread_start_with(thread, name, run, NULL);
}

void thread_start_with(pthread_t *thread, const char *name, void *(*run)(void *), void *argument)
{
    int error = pthread_create(thread, NULL, run, argument);
    if (error) {
        log_error("cannot start the %s thread: %s", name, strerror(error));
        abort();
    }
    pthread_setname_np(*thread, name);
}

pthread_mutex_t *thread_hold(pthread_mutex_t *mutex)
{
    pthread_mutex_lock(mutex);
    return mutex;
}

void thread_release(pthread_mutex_t **mutex)
{
    pthread_mutex_unlock(*mutex);
}
