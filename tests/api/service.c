/* The daemon as systemd runs it. The test plays systemd's part, by the protocols of sd_notify and
 * sd_listen_fds. */
#include "base/network.h"
#include "support/wire.h"

#include <pthread.h>
#include <signal.h>
#include <sys/un.h>
#include <unistd.h>

static int notices;

static bool hears(const char *word, int seconds)
{
    char text[200];
    setsockopt(notices, SOL_SOCKET, SO_RCVTIMEO, &(struct timeval){seconds}, sizeof(struct timeval));
    for (ssize_t length; (length = recv(notices, text, sizeof text, 0)) > 0;)
        if (memmem(text, (size_t)length, word, strlen(word)))
            return true;
    return false;
}

static void start_on(int listening, const char *environment)
{
    const char *script = text_of(
        "export LISTEN_PID=$$ LISTEN_FDS=1 NOTIFY_SOCKET=%s/notices %s; exec intaked 2>>%s/daemon.log",
        hospital.dir, environment, hospital.dir);
    if (!(hospital.daemon = fork())) {
        dup2(dup(listening), 3);
        execl("/bin/sh", "sh", "-c", script, NULL);
        _exit(127);
    }
    assert_true(hears("READY=1", 30));
}

static int take_over(void)
{
    struct sockaddr_un address = {AF_UNIX};
    snprintf(address.sun_path, sizeof address.sun_path, "%s/notices", hospital.dir);
    unlink(address.sun_path);
    notices = socket(AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC, 0);
    assert_int_equal(bind(notices, (struct sockaddr *)&address, sizeof address), 0);
    daemon_stop(SIGTERM);
    return network_listen("127.0.0.1", hospital.port, 0);
}

static void *notify_once(void *reply)
{
    *(struct reply *)reply = try_request(FIELD, "POST /v1/notifications {'counts': {'red': 1}}");
    client_thread_end();
    return NULL;
}

TEST(whoever_connects_during_a_restart_only_waits)
{
    int listening = take_over();
    start_on(listening, "");
    assert_int_equal(daemon_stop(SIGTERM), 0);
    assert_true(hears("STOPPING=1", 30));
    struct reply reply;
    pthread_t sender;
    pthread_create(&sender, NULL, notify_once, &reply);
    clock_sleep(200);
    start_on(listening, "");
    pthread_join(sender, NULL);
    assert_int_equal(reply.status, 201);
    daemon_stop(SIGTERM);
    close(listening);
}

TEST(whoever_connected_just_before_a_stop_is_still_served)
{
    int listening = take_over();
    start_on(listening, "");
    struct wire *wire = wire_open(hospital.port, 0);
    kill(hospital.daemon, SIGTERM);
    assert_true(hears("STOPPING=1", 30));
    clock_sleep(200);
    const char *request = text_of("POST /v1/arrivals HTTP/1.1\r\nHost: h\r\nAuthorization: Bearer %s\r\n"
                                  "Content-Length: 2\r\n\r\n{}",
                                  STAFF);
    wire_send(wire, request, strlen(request));
    assert_contains(wire_read_until(wire, "\r\n"), " 201 ");
    wire_close(wire);
    assert_int_equal(daemon_stop(SIGTERM), 0);
    close(listening);
}

TEST(the_log_is_for_the_journal_only_if_that_is_where_it_goes)
{
    const char *upgrade = text_of("intaked -c %s/away.conf --upgrade 2>>%s/lines; cat %s/lines; rm %s/lines",
                                  hospital.dir, hospital.dir, hospital.dir, hospital.dir);
    shell("cd %s; touch lines; sed s/port=5432/port=1/ intaked.conf >away.conf", hospital.dir);
    assert_contains(shell("JOURNAL_STREAM=$(stat -c %%d:%%i %s/lines) %s", hospital.dir, upgrade).text,
                    "<3>");
    assert_lacks(shell("JOURNAL_STREAM=1:1 %s", upgrade).text, "<3>");
}

TEST(the_watchdog_is_fed_without_the_database_but_not_with_a_stuck_writer)
{
    int listening = take_over();
    start_on(listening, "WATCHDOG_USEC=1000000");
    postgres_stop();
    eventually(try_request(NULL, "GET /readyz").status == 503);
    for (int i = 0; i < 6; i++)
        assert_true(hears("WATCHDOG=1", 30));

    /* A disk that hangs: opening this blocks until someone reads. */
    shell("mkfifo %s/spool/example/entry-%d.draft", hospital.dir, hospital.port);
    struct reply reply;
    pthread_t sender;
    pthread_create(&sender, NULL, notify_once, &reply);
    eventually(strstr(daemon_log(), "the writer is stuck"));
    while (recv(notices, (char[200]){0}, 200, MSG_DONTWAIT) > 0)
        continue;
    assert_false(hears("WATCHDOG=1", 1));
    daemon_stop(SIGKILL);
    close(listening);
    pthread_join(sender, NULL);
    shell("rm %s/spool/example/*.draft", hospital.dir);
}

/* Opening a pipe blocks until someone opens its other end. */
TEST(the_watchdog_is_fed_and_polls_end_while_the_main_thread_waits)
{
    int listening = take_over();
    start_on(listening, "WATCHDOG_USEC=1000000");
    shell("cd %s; mv intaked.conf kept.conf; mkfifo intaked.conf", hospital.dir);
    kill(hospital.daemon, SIGHUP);
    bool reloading = hears("RELOADING=1", 30), fed = true;
    for (int i = 0; i < 6; i++)
        fed = fed && hears("WATCHDOG=1", 10);
    json_t *poll = expect(201, DISPATCH, "POST /v1/polls {'deadline_seconds': 1}");
    if (fed)
        poll = expect(200, DISPATCH, "GET /v1/polls/%s?wait=20", json_text(poll, "id"));
    daemon_stop(SIGKILL);
    close(listening);
    shell("cd %s; mv kept.conf intaked.conf", hospital.dir);
    assert_true(reloading && fed);
    assert_has(poll, "{'state': 'timed_out'}");
}

TEST(a_certificate_that_has_expired_replaces_no_good_one)
{
    shell("cd %s; cp server.pem good.pem; openssl x509 -in good.pem -signkey server.key -days -1 -out "
          "server.pem",
          hospital.dir);
    struct output check = shell("intaked -c %s --check", hospital.config);
    kill(hospital.daemon, SIGHUP);
    eventually(strstr(daemon_log(), "nothing was reloaded: the certificate"));
    int status = shell("curl -fsS --cacert %s %s/healthz", hospital.ca, hospital.url).status;
    shell("cd %s; mv good.pem server.pem", hospital.dir);
    assert_int_equal(check.status, 78);
    assert_contains(check.text, "expired at");
    assert_int_equal(status, 0);
}

TEST(a_secret_may_be_a_credential)
{
    shell(
        "cd %s; mkdir credentials; cp server.key credentials/tls; echo postgresql:///intaked >credentials/db;"
        "sed 's/^key.*/key = tls/; s/^url.*/url_file = db/' intaked.conf >sealed.conf",
        hospital.dir);
    assert_int_equal(shell("intaked -c %s/sealed.conf --check", hospital.dir).status, 78);
    assert_int_equal(shell("CREDENTIALS_DIRECTORY=%s/credentials intaked -c %s/sealed.conf --check",
                           hospital.dir, hospital.dir)
                         .status,
                     0);
}

/* The plain build, since the sanitizers make calls of their own. */
TEST(the_unit_s_sandbox_allows_all_that_the_daemon_does)
{
    daemon_stop(SIGTERM);
    int hl7 = free_port();
    const char *config = text_of("%s/all.conf", hospital.dir);
    write_file(config, text_of("%s[hl7]\nlisten = localhost:%d\nsend_to = localhost:%d\n[peer.french]\nurl = "
                               "https://localhost:%d\nca_file = ca.pem\ntoken_file = /etc/debian_version\n",
                               file_text(hospital.config), hl7, hl7, hospital.port));
    const char *script = text_of("exec strace -D -f -o %s/trace build/intaked -c %s 2>>%s/daemon.log",
                                 hospital.dir, config, hospital.dir);
    if (!(hospital.daemon = fork())) {
        execl("/bin/sh", "sh", "-c", script, NULL);
        _exit(127);
    }
    eventually(try_request(NULL, "GET /readyz").status == 200);
    arrive("{'tag': 'E10001'}");
    expect(201, ADMIN,
           "POST /v1/users {'user': 'nurse', 'password': 'an invented password', 'role': 'staff'}");
    expect(200, ADMIN, "GET /v1/region");
    expect_reply(200, ADMIN, "GET /v1/patients?format=xlsx");
    eventually(!strcmp(sql("select state from outbox where channel = 'hl7'"), "delivered"));
    kill(hospital.daemon, SIGHUP);
    postgres_stop();
    eventually(try_request(FIELD, "POST /v1/notifications {'counts': {'red': 1}}").status == 202);
    postgres_start();
    assert_int_equal(daemon_stop(SIGTERM), 0);
    assert_string_equal(
        shell("tests/support/check-sandbox %s/trace %s/spool", hospital.dir, hospital.dir).text, "");
}

int main(void)
{
    const struct CMUnitTest stories[] = {
        STORY(whoever_connects_during_a_restart_only_waits),
        STORY(whoever_connected_just_before_a_stop_is_still_served),
        STORY(the_log_is_for_the_journal_only_if_that_is_where_it_goes),
        STORY(the_watchdog_is_fed_without_the_database_but_not_with_a_stuck_writer),
        STORY(the_watchdog_is_fed_and_polls_end_while_the_main_thread_waits),
        STORY(a_certificate_that_has_expired_replaces_no_good_one),
        STORY(a_secret_may_be_a_credential),
        STORY(the_unit_s_sandbox_allows_all_that_the_daemon_does),
    };
    return RUN_STORIES(stories);
}
