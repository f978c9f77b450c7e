/* Which patient a message from the registration system is about. */
#include "support/wire.h"

#include <unistd.h>

static int hl7_port;

static void listen_for_registration(void)
{
    hl7_port = free_port();
    daemon_restart_with(text_of("$a [hl7]\\nlisten = 127.0.0.1:%d", hl7_port));
}

/* `processing` is P for a real patient and T for a drill's. `pid` runs from PID-3 on. */
static void register_as(const char *processing, const char *event, const char *pid)
{
    const char *message =
        text_of("\vMSH|^~\\&|EHR|H|INTAKED|H|20260308094107||ADT^%s|C1|%s|2.5.1\rPID|1||%s\r\x1c\r", event,
                processing, pid);
    int connection = tcp_open(hl7_port);
    assert_int_equal(write(connection, message, strlen(message)), strlen(message));
    char ack[1024] = "";
    for (size_t length = 0; !strchr(ack, '\x1c');) {
        ssize_t got = read(connection, ack + length, sizeof ack - 1 - length);
        assert_true(got > 0);
        length += (size_t)got;
    }
    close(connection);
    assert_contains(ack, "MSA|AA|C1");
}

TEST(a_short_tag_that_two_patients_carry_names_neither)
{
    listen_for_registration();
    json_t *bus = arrive("{'incident': 'Bus', 'tag': '12'}"),
           *fire = arrive("{'incident': 'Fire', 'tag': '12'}"),
           *alone = arrive("{'incident': 'Fire', 'tag': '13'}");
    register_as("P", "A08", "12^^^TRIAGE~7001^^^H^MR||Stone^Ben");
    register_as("P", "A08", "13^^^TRIAGE~7002^^^H^MR||Vale^Ann");
    assert_has(reread(bus), "{'name': null, 'mrn': null}");
    assert_has(reread(fire), "{'name': null, 'mrn': null}");
    assert_has(reread(alone), "{'name': 'Vale, Ann', 'mrn': '7002'}");
}

TEST(a_training_message_never_reaches_a_real_patient_by_their_tag)
{
    listen_for_registration();
    json_t *patient = arrive("{'tag': 'E10001'}");
    register_as("T", "A03", "E10001^^^TRIAGE||Drill^Only");
    assert_has(reread(patient), "{'name': null, 'status': 'arrived'}");
    register_as("P", "A03", "E10001^^^TRIAGE||Vale^Ann");
    assert_has(reread(patient), "{'name': 'Vale, Ann', 'status': 'departed'}");
}

TEST(a_tag_or_an_mrn_from_over_a_week_ago_names_nobody)
{
    listen_for_registration();
    json_t *patient = arrive("{'tag': 'E10001', 'mrn': '7001'}");
    let_pass(HOUR * 24 * 6);
    register_as("P", "A08", "E10001^^^TRIAGE||Vale^Ann");
    let_pass(25 * HOUR);
    register_as("P", "A08", "E10001^^^TRIAGE||Stone^Ben");
    register_as("P", "A08", "7001^^^H^MR||Stone^Ben");
    assert_has(reread(patient), "{'name': 'Vale, Ann'}");
}

TEST(a_cancelled_discharge_takes_back_no_arrival)
{
    listen_for_registration();
    json_t *patient = arrive("{'tag': 'E10001'}");
    register_as("P", "A13", "E10001^^^TRIAGE||Vale^Ann");
    assert_has(reread(patient), "{'name': 'Vale, Ann', 'status': 'arrived'}");
}

int main(void)
{
    const struct CMUnitTest stories[] = {
        STORY(a_short_tag_that_two_patients_carry_names_neither),
        STORY(a_training_message_never_reaches_a_real_patient_by_their_tag),
        STORY(a_tag_or_an_mrn_from_over_a_week_ago_names_nobody),
        STORY(a_cancelled_discharge_takes_back_no_arrival),
    };
    return RUN_STORIES(stories);
}
