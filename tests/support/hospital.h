/* A real daemon beside a real PostgreSQL, made by tools/instance for one test program. */
#pragma once

#include "support/check.h"

#include <sys/types.h>

struct instance {
    const char *dir, *url, *ca, *config, *db;
    int port;
    pid_t daemon;
};
extern struct instance hospital;
extern const char *BOARD, *FIELD, *PEER, *DISPATCH, *STAFF, *ADMIN; /* tokens */

/* Each story begins with no patient, incident or report. The program fails if the daemon doesn't stop cleanly
 * at the end, which under the sanitizers includes any leak. */
#define STORY(test) cmocka_unit_test_setup(test, hospital_reset)
#define RUN_STORIES(stories) (hospital_open(), hospital_close(cmocka_run_group_tests(stories, NULL, NULL)))
void hospital_open(void);
int hospital_reset(void **state);
int hospital_close(int failures);

void daemon_start(void);
int daemon_stop(int signal_number); /* returns the wait status */
const char *daemon_log(void);

/* Restarts it with the settings changed by a sed script. The next story gets the usual ones again. */
void daemon_restart_with(const char *sed_script);

pid_t spawn_daemon(const char *config, const char *log);
int free_port(void);

void postgres_start(void); /* and waits until the daemon is ready */
void postgres_stop(void);
void postgres_signal(int signal_number); /* all of its processes */

/* As the superuser. Returns the first value of the last result, or "". */
const char *sql(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* Moves all that is stored this far into the past, as if the time had gone by. */
void let_pass(int64_t duration);

struct output {
    int status;
    const char *text; /* standard output and error */
};
/* The programs under test are first on the PATH. */
struct output shell(const char *format, ...) __attribute__((format(printf, 1, 2)));
