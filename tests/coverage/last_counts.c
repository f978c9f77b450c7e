/* Linked into the daemon that tests/coverage/run builds. A process that is killed loses gcov's counts, so a
 * test sends SIGUSR2 instead, which writes them and then kills it. */
#include <pthread.h>
#include <signal.h>
#include <unistd.h>

void gcov_dump(void) __asm__("__gcov_dump");

static sigset_t fatal;

static void *dump_and_die(void *unused)
{
    int signal_number;
    sigwait(&fatal, &signal_number);
    gcov_dump();
    kill(getpid(), SIGKILL);
    return unused;
}

/* The new thread takes none of the daemon's signals, and the daemon's threads don't take this one. */
__attribute__((constructor)) static void start_waiting(void)
{
    sigset_t all, before;
    pthread_t thread;
    sigemptyset(&fatal);
    sigaddset(&fatal, SIGUSR2);
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, &before);
    pthread_create(&thread, NULL, dump_and_die, NULL);
    sigaddset(&before, SIGUSR2);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
}
