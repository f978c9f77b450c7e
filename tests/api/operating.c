/* Reloading, limits, metrics, erasure and backups. */
#include "support/wire.h"

#include <openssl/ssl.h>
#include <signal.h>
#include <sys/socket.h>
#include <unistd.h>

#define here(...) shell("cd %s && %s", hospital.dir, text_of(__VA_ARGS__))
#define NEW_CERTIFICATE \
    "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -addext " \
    "subjectAltName=IP:127.0.0.1 "
#define postgres_tool(...) \
    here("PATH=%s:$PATH; %s", shell("tools/postgres-bin | tr -d '\\n'").text, text_of(__VA_ARGS__))

static const char *reload_with(const char *sed_script)
{
    size_t before = strlen(daemon_log());
    here("sed -i '%s' changed.conf", sed_script);
    kill(hospital.daemon, SIGHUP);
    eventually(strstr(daemon_log() + before, "reloaded"));
    return daemon_log() + before;
}

static int curl_with(const char *options)
{
    return here("curl -sf --noproxy '*' %s %s/healthz", options, hospital.url).status;
}

TEST(a_reload_is_whole_or_nothing_and_drops_no_stream)
{
    daemon_restart_with("");
    struct wire *stream =
        stream_open(hospital.port, BOARD, text_of("?after=%d", number_at(capacity(), "seq")), "");
    assert_contains(
        reload_with("s/^preset.*/preset = 9 9 9/; s/^plan.*/plan = oconto/; s/^key.*/key = ca.pem/"),
        "nothing was reloaded");
    assert_contains(reload_with("s/^key.*/key = server.key/; s/^address.*/address = 127.0.0.2/"),
                    "address has changed, which takes a restart");
    assert_contains(reload_with(text_of("s/^address.*/address = 127.0.0.1/; $a [hl7]\\nlisten = 127.0.0.1:%d",
                                        hospital.port)),
                    "cannot listen for HL7");
    assert_has(expect(200, BOARD, "GET /v1/plan"), "{'id': 'san-luis-obispo'}");
    assert_contains(expect_reply(200, BOARD, "GET /metrics").text, "\nintaked_reload_failed 1\n");
    assert_left(4, 3, 10);

    reload_with("/^listen/d");
    eventually(number_at(capacity(), "red/available") == 9);
    assert_has(expect(200, BOARD, "GET /v1/plan"), "{'id': 'oconto'}");
    offer(1, 1, 1);
    here(NEW_CERTIFICATE "-subj /CN=new -out new.pem -keyout new.key; " NEW_CERTIFICATE
                         "-subj /CN=client -out client.pem -keyout client.key");
    reload_with("s/server[.]/new./");
    assert_int_not_equal(curl_with("--cacert ca.pem"), 0);
    assert_int_equal(curl_with("--cacert new.pem"), 0);

    reload_with("s/^key.*/&\\nclient_ca_file = client.pem/");
    assert_int_not_equal(curl_with("--cacert new.pem"), 0);
    assert_int_not_equal(curl_with("--cacert new.pem --cert new.pem --key new.key"), 0);
    assert_int_equal(curl_with("--cacert new.pem --cert client.pem --key client.key"), 0);
    assert_contains(
        here("INTAKED_CA=new.pem INTAKED_CERTIFICATE=client.pem INTAKED_KEY=client.key intakectl doctor")
            .text,
        "days left");
    assert_has(stream_event(stream), "{'event': 'capacity.reported'}");
    wire_close(stream);
}

TEST(a_sender_that_trickles_is_cut_off_and_one_address_gets_only_half_the_connections)
{
    daemon_restart_with("s/^port.*/&\\nidle_seconds = 1\\nmax_connections = 64/");
    struct wire *slow = wire_open(hospital.port, 0);
    wire_send(slow, "GET /healthz HTTP/1.1\r\nX: ", 26);
    char byte;
    eventually(SSL_write(slow->tls, "x", 1) < 1 || !recv(slow->socket, &byte, 1, MSG_DONTWAIT));
    wire_close(slow);

    daemon_restart_with("s/^port.*/&\\nmax_connections = 64/");
    int hoard[64];
    for (size_t i = 0; i < COUNT(hoard); i++)
        hoard[i] = tcp_open(hospital.port);
    assert_int_equal(recv(hoard[63], &byte, 1, 0), 0);
    assert_int_equal(curl_with("--cacert ca.pem --interface 127.0.0.2"), 0);
    for (size_t i = 0; i < COUNT(hoard); i++)
        close(hoard[i]);
}

TEST(the_metrics_have_what_the_example_alerts_use_and_all_is_well)
{
    notify("{'patients': [{'triage': 'red', 'name': 'Ada Invented'}]}");
    const char *metrics = expect_reply(200, BOARD, "GET /metrics").text;
    assert_contains(metrics, "\nintaked_capacity_available{colour=\"red\"} 3\n");
    char *names = (char *)shell("grep -oE 'intaked_[a-z_]+' config/prometheus-alerts.yml").text;
    for (const char *name; *(name = strsep(&names, "\n"));)
        assert_contains(metrics, text_of("# TYPE %s ", name));
    assert_int_equal(shell("intakectl doctor").status, 0);
}

static const char *dump(void)
{
    return postgres_tool("pg_dump --data-only '%s'", hospital.db).text;
}

static void assert_nowhere(const char *const *secrets)
{
    for (const char *stored = dump(); *secrets; secrets++)
        if (strcasestr(stored, *secrets))
            fail_with("%.400s", strcasestr(stored, *secrets) - 200);
}

TEST(erasing_leaves_no_identity_anywhere_and_the_report_and_the_chain_whole)
{
    daemon_restart_with(text_of("$a [peer.marian]\\nurl = https://127.0.0.1:%d\\ntoken_file = "
                                "/etc/debian_version\\n[peer.french]\\n[hl7]\\nsend_to = 127.0.0.1:%d",
                                free_port(), free_port()));
    const char *who =
        "'name': 'Zelda Quixley', 'mrn': 'MR-70707', 'birth_date': '1961-07-17', 'phone': '555-7070', "
        "'address': '7 Xanadu Way', 'description': 'Xanadu tattoo', 'family': 'Quixley', 'odd': 'Zelda'";
    json_t *first = at(expect_reply(201, STAFF,
                                    text_of("POST /v1/notifications {'incident': 'Bus', 'patients': [{'tag': "
                                            "'E10001', 'complaint': 'Mrs Quixley: cut', %s}]}",
                                            who),
                                    {"Idempotency-Key: e"})
                           .json,
                       "patients/0");
    const char *incident = text_at(first, "incident");
    json_t *second = arrive("{'name': 'Zelda Misspelt', 'triage': 'red'}");
    change(second, "{'name': null}");
    step(second, "merge {'into': '%s'}", id_of(first));
    step(first, "depart {'outcome': 'discharged'}");
    expect(201, STAFF, "POST /v1/incidents/%s/notes {'text': 'Family of QUIXLEY is here'}", incident);
    expect(200, STAFF, "PATCH /v1/capacity {'note': 'Bay 2 is for Zelda'}");
    expect(201, DISPATCH,
           "POST /v1/region/notifications {'hospital': 'french', 'patients': [{'triage': 'red', %s}]}", who);
    json_t *sent = expect(202, DISPATCH,
                          "POST /v1/region/notifications {'hospital': 'marian', 'patients': [{%s}]}", who);
    expect(201, DISPATCH, "POST /v1/region/transports/%s/divert {'hospital': 'french'}",
           text_at(sent, "patients/0/id"));
    json_t *other = arrive("{'incident': 'Routine', 'name': 'Kept Person'}");
    json_t *report = expect(200, ADMIN, "GET /v1/incidents/%s/report", incident);

    assert_contains(shell("intakectl erase --incident Bus").text, "would erase the identity in 5 records");
    assert_contains(dump(), "Quixley");
    assert_contains(shell("intakectl erase --incident Bus --yes").text, "Erased the identity in 5 records");
    assert_nowhere((const char *[]){"zelda", "quixley", "misspelt", "mr-70707", "mr70707", "1961-07-17",
                                    "555-7070", "xanadu", NULL});
    assert_has(reread(first),
               "{'tag': 'E10001', 'complaint': 'Mrs [erased]: cut', 'name': null, 'unread': {}}");
    assert_has(reread(other), "{'name': 'Kept Person'}");
    json_t *after = expect(200, ADMIN, "GET /v1/incidents/%s/report", incident);
    for (const char *const *changing = (const char *[]){"log", "to", "timeline", NULL}; *changing;
         changing++) {
        json_object_del(report, *changing);
        json_object_del(after, *changing);
    }
    assert_same(after, report);
    assert_int_equal(shell("intakectl verify").status, 0);
    assert_has(step(first, "undo {}"), "{'status': 'arrived', 'name': null}");
}

TEST(retention_erases_the_old_and_only_them)
{
    json_t *old = arrive("{'name': 'Old Invented'}");
    let_pass(31 * DAY);
    json_t *recent = arrive("{'name': 'New Invented'}");
    daemon_restart_with("$a [patients]\\nretention_days = 30");
    eventually(!json_text(reread(old), "name"));
    assert_has(reread(recent), "{'name': 'New Invented'}");
}

TEST(a_backup_restores_whole_and_takes_new_patients)
{
    json_t *patient = arrive("{'tag': 'E10001', 'name': 'Ada Invented', 'triage': 'red'}");
    assert_int_equal(postgres_tool("pg_dump -Fc -f intaked.dump '%s'", hospital.db).status, 0);
    arrive("{'tag': 'E10002'}");
    daemon_stop(SIGTERM);
    sql("create database restored owner intaked_owner");
    assert_string_equal(
        postgres_tool("pg_restore --exit-on-error -d '%s dbname=restored' intaked.dump", hospital.db).text,
        "");
    daemon_restart_with("s/dbname=intaked/dbname=restored/");
    assert_has(all_patients(), "[{'id': '%s', 'name': 'Ada Invented'}]", id_of(patient));
    arrive("{'tag': 'E10003', 'triage': 'red'}");
    assert_left(2, 3, 10);
    assert_int_equal(shell("intakectl verify").status, 0);
    assert_string_equal(shell("intakectl doctor | grep -c WRONG").text, "1\n");
    assert_contains(shell("intakectl doctor").text, "went back to a backup");
}

TEST(a_stream_that_is_not_read_is_closed)
{
    daemon_restart_with("s/^port.*/&\\nidle_seconds = 1/");
    struct wire *deaf =
        stream_open(hospital.port, BOARD, text_of("?after=%d", number_at(capacity(), "seq")), "");
    assert_has(expect(200, ADMIN, "GET /v1/system"), "{'streams': 1}");
    /* More than any socket holds, in parts that the listener can read in its time. */
    for (int part = 0; part < 10; part++) {
        const char *head = sql(
            "select max(append_event(caller_from('{}', '{}'), 'capacity.reported', true, null, null,"
            "jsonb_build_object('padding', repeat('x', 40000)))) from lock_log(), generate_series(1, 40)");
        expect(200, STAFF, "PATCH /v1/capacity {}");
        assert_true(number_at(capacity(), "seq") >= strtol(head, NULL, 10));
    }
    eventually(number_at(expect(200, ADMIN, "GET /v1/system"), "streams") == 0);
    wire_close(deaf);
}

TEST(erasing_follows_a_patient_through_merges_and_moves)
{
    json_t *twin = arrive("{'incident': 'Fire', 'name': 'Zelda Misspelt'}"),
           *patient = arrive("{'incident': 'Coach', 'name': 'Quixley', 'complaint': 'Zelda fell'}");
    expect(201, STAFF, "POST /v1/incidents/%s/notes {'text': 'Here is:\\nQuixley'}",
           text_at(patient, "incident"));
    json_t *bus = declare("{'name': 'Bus'}"), *crash = declare("{'name': 'Crash'}");
    expect(200, ADMIN, "PATCH /v1/incidents/%s/review {'deviations': 'Quixley waited'}", id_of(crash));
    expect(200, STAFF, "POST /v1/incidents/%s/merge {'into': '%s'}", id_of(crash), id_of(bus));
    change(patient, "{'incident': 'Bus'}");
    step(twin, "merge {'into': '%s'}", id_of(patient));
    assert_int_equal(shell("intakectl erase --incident Bus --yes").status, 0);
    assert_nowhere((const char *[]){"zelda", "misspelt", "quixley", NULL});
}

int main(void)
{
    const struct CMUnitTest stories[] = {
        STORY(a_reload_is_whole_or_nothing_and_drops_no_stream),
        STORY(a_sender_that_trickles_is_cut_off_and_one_address_gets_only_half_the_connections),
        STORY(the_metrics_have_what_the_example_alerts_use_and_all_is_well),
        STORY(erasing_leaves_no_identity_anywhere_and_the_report_and_the_chain_whole),
        STORY(retention_erases_the_old_and_only_them),
        STORY(a_backup_restores_whole_and_takes_new_patients),
        STORY(a_stream_that_is_not_read_is_closed),
        STORY(erasing_follows_a_patient_through_merges_and_moves),
    };
    return RUN_STORIES(stories);
}
