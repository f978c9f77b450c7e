#include "support/hospital.h"

#include "base/buffer.h"
#include "support/client.h"

#include <arpa/inet.h>
#include <fcntl.h>
#include <libgen.h>
#include <libpq-fe.h>
#include <signal.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

struct instance hospital;
const char *BOARD, *FIELD, *PEER, *DISPATCH, *STAFF, *ADMIN;
static const char *config_in_use;
static int unclean_stops;

static const char *build_dir(void)
{
    return dirname(dirname(dirname((char *)keep(realpath("/proc/self/exe", NULL)))));
}

struct output shell(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const char *command = keep(xvformat(format, arguments));
    va_end(arguments);
    FILE *pipe =
        popen(text_of("exec 2>&1; %s", command), "re"); // NOLINT(cert-env33-c): as a user would type it
    struct buffer text = {0};
    char block[4096];
    for (size_t length; (length = fread(block, 1, sizeof block, pipe)) > 0;)
        buffer_add(&text, block, length);
    int status = pclose(pipe);
    return (struct output){WIFEXITED(status) ? WEXITSTATUS(status) : -1, keep(buffer_take(&text))};
}

static void must(struct output output)
{
    if (output.status)
        fail_with("status %d: %s", output.status, output.text);
}

/* Below the range that the kernel hands to clients, so that none takes it while the daemon restarts. */
int free_port(void)
{
    static uint64_t seed;
    seed = seed ? seed : (uint64_t)getpid();
    for (;;) {
        int port = 20000 + (int)roll(&seed, 12000), probe = socket(AF_INET, SOCK_STREAM, 0);
        struct sockaddr_in address = {AF_INET, htons((uint16_t)port), {htonl(INADDR_LOOPBACK)}};
        bool bound = !bind(probe, (struct sockaddr *)&address, sizeof address);
        close(probe);
        if (bound)
            return port;
    }
}

pid_t spawn_daemon(const char *config, const char *log)
{
    const char *program = text_of("%s/intaked", build_dir());
    int out = open(log, O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC, 0600);
    pid_t child = fork();
    if (!child) {
        prctl(PR_SET_PDEATHSIG, SIGKILL);
        dup2(out, STDOUT_FILENO);
        dup2(out, STDERR_FILENO);
        execl(program, program, "-c", config, NULL);
        _exit(127);
    }
    close(out);
    return child;
}

void daemon_start(void)
{
    hospital.daemon = spawn_daemon(config_in_use, text_of("%s/daemon.log", hospital.dir));
    eventually(try_request(NULL, "GET /healthz").status == 200);
}

/* Under tests/coverage/run, a process has counts in memory that must be saved before it is killed. */
static bool would_lose_coverage(int signal_number)
{
    return signal_number == SIGKILL && getenv("COVERAGE_PROFILES");
}

int daemon_stop(int signal_number)
{
    int status = 0;
    if (would_lose_coverage(signal_number))
        signal_number = SIGUSR2; /* see tests/coverage/last_counts.c */
    if (hospital.daemon > 0 && !kill(hospital.daemon, signal_number))
        waitpid(hospital.daemon, &status, 0);
    hospital.daemon = 0;
    unclean_stops += signal_number == SIGTERM && status;
    return status;
}

const char *daemon_log(void)
{
    return file_text(text_of("%s/daemon.log", hospital.dir));
}

void daemon_restart_with(const char *sed_script)
{
    config_in_use = text_of("%s/changed.conf", hospital.dir);
    must(shell("sed '%s' %s >%s", sed_script, hospital.config, config_in_use));
    daemon_stop(SIGTERM);
    daemon_start();
}

void postgres_start(void)
{
    must(shell("tools/instance up %s", hospital.dir));
    eventually(!hospital.daemon || try_request(NULL, "GET /readyz").status == 200);
}

void postgres_stop(void)
{
    must(shell("tools/instance down %s", hospital.dir));
}

void postgres_signal(int signal_number)
{
    pid_t postmaster = (pid_t)strtol(file_text(text_of("%s/pg/postmaster.pid", hospital.dir)), NULL, 10);
    assert_true(postmaster > 1);
    if (would_lose_coverage(signal_number))
        must(shell("tests/coverage/save-profile %s", hospital.dir));
    kill(postmaster, SIGSTOP); /* so that it starts no more children meanwhile */
    const char *children = shell("grep -lsx 'PPid:.%d' /proc/[0-9]*/status | cut -d/ -f3", postmaster).text;
    char *end;
    for (long child; (child = strtol(children, &end, 10)) > 1; children = end)
        kill((pid_t)child, signal_number);
    kill(postmaster, signal_number);
}

const char *sql(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const char *statement = keep(xvformat(format, arguments));
    va_end(arguments);
    static PGconn *connection;
    if (connection)
        PQclear(PQexec(connection, "")); /* finds out whether it is still there */
    if (PQstatus(connection) != CONNECTION_OK) {
        PQfinish(connection);
        connection = PQconnectdb(
            text_of("%s options='-c search_path=rules,public -c client_min_messages=error'", hospital.db));
    }
    PGresult *result = PQexec(connection, statement);
    bool good = PQresultStatus(result) == PGRES_COMMAND_OK || PQresultStatus(result) == PGRES_TUPLES_OK;
    const char *value = keep(xstrdup(good && PQntuples(result) ? PQgetvalue(result, 0, 0) : ""));
    PQclear(result);
    if (!good)
        fail_with("%s", PQerrorMessage(connection));
    return value;
}

/* Any write makes the daemon's memory current. */
static void refresh_memory(void)
{
    expect(200, STAFF, "PATCH /v1/capacity {}");
}

void let_pass(int64_t duration)
{
    sql("select set_config('test.milliseconds', '%ld', false); %s", (long)duration,
        file_text("tests/support/let_pass.sql"));
    refresh_memory();
}

static const char *variable(const char *name)
{
    const char *value = shell(". %s/env; printf %%s \"$%s\"", hospital.dir, name).text;
    setenv(name, value, true);
    return value;
}

void hospital_open(void)
{
    signal(SIGPIPE, SIG_IGN);
    setenv("PATH", text_of("%s:%s", build_dir(), getenv("PATH")), true);
    if (getenv("ONLY_TEST"))
        cmocka_set_test_filter(getenv("ONLY_TEST"));
    hospital.dir =
        mkdtemp((char *)text_of("%s/intaked-XXXXXX", getenv("TEST_DIR") ? getenv("TEST_DIR") : "/tmp"));
    hospital.port = free_port();
    must(shell("tests/support/new-instance %s %d", hospital.dir, hospital.port));
    hospital.url = variable("INTAKED_URL");
    hospital.ca = variable("INTAKED_CA");
    hospital.config = config_in_use = variable("INTAKED_CONFIG");
    hospital.db = variable("INTAKED_DB");
    BOARD = variable("INTAKED_BOARD_TOKEN");
    FIELD = variable("INTAKED_FIELD_TOKEN");
    DISPATCH = variable("INTAKED_DISPATCH_TOKEN");
    STAFF = variable("INTAKED_STAFF_TOKEN");
    ADMIN = variable("INTAKED_TOKEN");
    daemon_start();
    PEER = new_token("peer");
}

int hospital_reset(void **state)
{
    (void)state;
    if (config_in_use != hospital.config || !hospital.daemon) {
        daemon_stop(SIGTERM);
        config_in_use = hospital.config;
        daemon_start();
    }
    if (try_request(NULL, "GET /readyz").status != 200)
        postgres_start();
    sql("%s", file_text("tests/support/reset.sql"));
    refresh_memory();
    return 0;
}

int hospital_close(int failures)
{
    daemon_stop(SIGTERM);
    if (failures || unclean_stops)
        fprintf(stderr, "%d unclean stops. The daemon's log:\n%s\nPostgreSQL's errors:\n%s", unclean_stops,
                daemon_log(), shell("grep -A2 ERROR %s/pg/server.log | tail -n 20", hospital.dir).text);
    postgres_stop();
    must(shell("rm -r %s", hospital.dir));
    return failures || unclean_stops;
}
