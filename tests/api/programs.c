/* intaked's command line, intakectl and tools/instance, as a person types them. */
#include "support/client.h"
#include "support/terminal.h"

TEST(the_daemon_checks_its_settings_and_keys)
{
    assert_runs(0, "Usage: intaked", "intaked --help");
    assert_runs(0, "intaked 0.", "intaked --version");
    assert_runs(64, "--help", "intaked --wrong");
    assert_runs(0, "is valid", "intaked --check");
    assert_runs(78, "nowhere.conf: cannot read it: No such file", "intaked -c nowhere.conf");
    static const char *const faults[][2] = {
        {"s/^port = .*/port = https/", "bad.conf:5: port must be 1–65535, not \"https\""},
        {"s/^key = .*/key = ca.pem/", "is not an unencrypted private key"},
        {"s/^certificate = .*/certificate = ca.pem/", "is not the key of the certificate"},
        {"s/^certificate = .*/certificate = env/", "is not a certificate in PEM format"},
        {"s/^key = .*/key = gone.key/", "cannot read the key"},
        {"s/^url = .*/url = Secret/", "[database] url is no connection string"},
    };
    for (size_t i = 0; i < COUNT(faults); i++)
        assert_lacks(assert_runs(78, faults[i][1],
                                 "cd %s; sed '%s' intaked.conf >bad.conf; intaked --check -c bad.conf",
                                 hospital.dir, faults[i][0]),
                     "Secret");
    assert_runs(69, "Address already in use", "intaked");
}

TEST(the_main_job_at_a_terminal)
{
    assert_runs(0, "PRESET", "intakectl capacity");
    assert_runs(0, "COLOUR  LEFT  OFFERED  TAKEN  OVER  ON THE WAY\nred     4     4        0      0     0\n",
                "intakectl capacity set 4 3 10");
    assert_runs(0, "ct down",
                "intakectl capacity set --red 2 --service ct=down --beds burn=1 --note 'Lift 2'");
    assert_runs(0, "waiting  2 red, 3 yellow, 10 green", "intakectl poll Highway 101 --estimate 10/2/3");
    assert_runs(0, "Highway 101", "intakectl polls");
    assert_runs(0, "Highway 101", "intakectl poll list");
    assert_runs(0, "Left: 1 red, 1 yellow, 10 green",
                "intakectl notify --unit 'Medic 31' --eta 8 red:E10004869 --counts 1/2/0 --name Zoë --vital "
                "pulse=130");
    assert_runs(0, "E10004869  red     arrived", "intakectl arrive 4869 --location 'Bay 1'");
    assert_runs(0, "warning: This patient had already arrived", "intakectl arrive E10004869");
    assert_runs(0, "1 yellow, 9 green", "intakectl arrive green");
    assert_runs(0, "counted only", "intakectl list --status inbound");
    assert_runs(0, "--cursor", "intakectl list --limit 1");
    assert_runs(0, "E10004869", "intakectl search zoe");
    assert_runs(0, "Zoë", "intakectl search 4869");
    assert_runs(0, "pulse 130", "intakectl show 4869");
    assert_runs(0, "search", "intakectl audit --patient 4869");
    assert_has(keep_json(json_loads(assert_runs(0, "", "intakectl --json capacity"), 0, NULL)),
               "{'red': {'available': 1}}");
}

TEST(a_patient_s_journey_at_a_terminal)
{
    assert_runs(0, "", "intakectl notify red:A10001 yellow:A10002 green");
    const char *untagged = text_of("%.8s", text_at(all_patients(), "0/id"));
    static const char *const steps[][2] = {
        {"ack A10001", "inbound"},
        {"retriage A10002 red", "A10002  red"},
        {"retag A10002 B20002", "B20002"},
        {"retag A10001 C30001", "C30001"},
        {"retag C30001 --wrong-tag C30001", "A10001"},
        {"divert A10002 Twin Cities --ordered-by Dispatch", "Twin Cities"},
        {"undo B20002", "inbound"},
        {"cancel B20002 refused care", "cancelled"},
        {"arrive A10001", "arrived"},
        {"handover A10001", "arrived"},
        {"update A10001 --name 'Li Na' --location CT --incident Bus", "Li Na"},
        {"depart A10001 admitted --to ICU", "admitted  ICU"},
        {"story A10001 --texts", "name Li Na"},
        {"triage --age 40 --walking no --respirations 35", "Over 30"},
        {"triage --age 4 --walking no --breathing no", "--breathing-after-airway"},
    };
    for (size_t i = 0; i < COUNT(steps); i++)
        assert_runs(0, steps[i][1], "intakectl %s", steps[i][0]);
    assert_runs(0, "", "intakectl apart %s A10001", untagged);
    assert_runs(0, "B20002", "intakectl merge %s B20002", untagged);
    assert_records(2);
}

TEST(an_incident_s_life_at_a_terminal)
{
    static const char *const steps[][2] = {
        {"incident declare Bus crash --estimate 10/1/0 --drill", "Ambulances needed 6"},
        {"incident declare Coach --drill", "DRILL"},
        {"incident update buscrash --drill --level II", "Declared level    II"},
        {"--drill incident merge coach buscrash", "Bus crash"},
        {"duty coach notify-mhoac --drill", "Trial admin"},
        {"position coach staging-manager Engine 4 --check check-in --drill", "Engine 4"},
        {"note coach Fuel leak --drill", "Fuel leak"},
        {"notes coach --drill", "Fuel leak"},
        {"message coach North entrance --unit 'Medic 1' --drill", "to Medic 1"},
        {"messages coach --drill", "North entrance"},
        {"request coach 4 als --staging Lot --drill", "asked"},
        {"request update coach $(intakectl requests coach --drill | awk 'NR == 2 {print $1}') filled --drill",
         "4      4       filled"},
        {"incident all-clear coach --drill", "all_clear"},
        {"incident show coach --drill", "after-action checklist"},
        {"incident close coach --drill", "closed"},
        {"incident reopen coach --drill", "active"},
        {"incident cancel coach --drill", "cancelled"},
        {"incidents", "No incidents."},
        {"incidents --drill", "Bus crash"},
        {"events --incident coach --drill", "Incident merged"},
        {"plan", "San Luis Obispo"},
    };
    for (size_t i = 0; i < COUNT(steps); i++)
        assert_runs(0, steps[i][1], "intakectl %s", steps[i][0]);
}

TEST(a_time_of_day_is_the_hospital_s)
{
    clock_set_zone("America/Los_Angeles");
    int64_t then = (clock_now() - 3 * HOUR) / MINUTE * MINUTE;
    const char *typed = text_of("%s", clock_format_local(then, "%H:%M").text);
    assert_runs(0, typed, "TZ=Asia/Tokyo intakectl arrive --at %s", typed);
    assert_int_equal(time_at(all_patients(), "0/arrived_at"), then);
}

TEST(each_failure_has_its_exit_status_and_says_what_to_do)
{
    assert_runs(2, "no command \"fly\"", "intakectl fly");
    assert_runs(2, "three whole numbers", "intakectl capacity set 4 3");
    assert_runs(2, "has no option --colour", "intakectl list --colour red");
    assert_runs(2, "INTAKED_TOKEN is not set", "INTAKED_TOKEN= intakectl capacity");
    assert_runs(3, "red must be a whole number from 0 to 9999", "intakectl capacity set --red -1");
    assert_runs(3, "\"code\":\"invalid\"", "intakectl capacity set --red 2.5 --json");
    assert_runs(4, "The role field may not", "INTAKED_TOKEN=%s intakectl arrive", FIELD);
    assert_runs(5, "none of the patients is", "intakectl show Z99999");
    assert_runs(6, "Is intaked running?", "INTAKED_URL=https://127.0.0.1:%d intakectl capacity", free_port());
    assert_runs(6, "Set INTAKED_CA", "INTAKED_CA= intakectl capacity");
    assert_runs(3, "fits 2 patients, and nothing was done",
                "intakectl notify A14869 B24869; intakectl cancel 4869");
    postgres_stop();
    eventually(try_request(NULL, "GET /readyz").status == 503);
    assert_runs(7, "NOT LIVE", "intakectl capacity");
    assert_runs(0, "Kept.", "intakectl notify red --incident 20260307");
}

TEST(users_text_cannot_steer_the_terminal_or_break_a_table)
{
    notify("{'patients': [{'tag': 'A', 'name': '李娜', 'complaint': 'a\\u001b[2J\\nb'}, {'tag': 'B', 'name': "
           "'Zoë', 'complaint': 'c'}]}");
    const char *table = assert_runs(0, "李娜  a [2J b\n", "intakectl list");
    assert_contains(table, "Zoë   c\n");
}

TEST(erasing_a_drill_never_reaches_a_real_patient)
{
    assert_runs(0, "", "intakectl arrive A10001 --name 'Li Na' --at 2020-01-01T12:00");
    assert_runs(2, "takes no --drill", "intakectl erase --drill --before 2021-01-01 --yes");
    assert_runs(0, "would erase the identity in 1 records", "intakectl erase --before 2021-01-01");
    assert_runs(0, "nothing to erase", "intakectl erase --before 2019-01-01");
}

TEST(a_mistyped_colour_is_no_tag)
{
    assert_runs(2, "nothing was sent. If it is a tag, write :purple", "intakectl notify red purple");
    assert_runs(2, "\"gren\" is not red, yellow", "intakectl arrive gren");
    assert_runs(2, "\"Medic\" is not", "intakectl notify Medic 31 red");
    assert_records(0);
    assert_runs(0, "PURPLE  unknown", "intakectl notify :purple");
    assert_runs(0, "PURPLE  red", "intakectl arrive red:purple");
    assert_records(1);
}

TEST(the_id_that_a_table_shows_names_its_incident_everywhere)
{
    assert_runs(
        0, "", "intakectl notify red:A10001 --incident Coach --drill; intakectl notify green --incident Bus");
    const char *drill = assert_runs(0, "", "intakectl incidents --drill | awk '/Coach/ {printf $1}'");
    const char *real = assert_runs(0, "", "intakectl incidents | awk '/Bus/ {printf $1}'");
    assert_runs(0, "Coach", "intakectl report %s", drill);
    assert_runs(0, "A10001", "intakectl export --incident %s", drill);
    assert_runs(0, "Incident: Bus", "intakectl notify yellow --incident %s", real);
    assert_runs(0, "Bus", "intakectl poll %s", real);
    assert_runs(5, "see intakectl incidents --drill", "intakectl incident close %s --drill", real);
    assert_runs(5, "none of the incidents is \"Buss\"", "intakectl export --incident Buss");
    assert_runs(0, "--drill", "intakectl report --help");
}

TEST(an_empty_word_is_wrong_usage)
{
    static const char *const slips[] = {"outbox resend ''",       "peer add ''",        "region cancel ''",
                                        "region log --output ''", "list --incident ''", "erase --patient ''"};
    for (size_t i = 0; i < COUNT(slips); i++)
        assert_runs(2, "is empty", "intakectl %s", slips[i]);
}

TEST(figures_come_in_order_with_their_date_and_their_standing)
{
    assert_runs(0, "red 10, yellow 4, green 6", "intakectl incident declare Bus --estimate 10/4/6");
    assert_runs(0, "From              2", "intakectl report Bus | grep -E '^From +[0-9]{4}-'");
    assert_runs(0, "  preset\n", "intakectl region poll Bus");
}

TEST(every_command_has_help)
{
    assert_runs(0, "--counts R/Y/G",
                "intakectl --help | sed -nE 's/^  ([a-z-]+( [a-z-]+)?)  .*/\\1/p' | xargs -I{} sh -c "
                "'intakectl {} --help'");
    assert_runs(0, "peer invite", "intakectl peer --help");
    assert_runs(2, "token revoke", "intakectl token");
}

TEST(watch_prints_what_happens_and_ends_with_its_token)
{
    const char *out = text_of("%s/watch.out", hospital.dir);
    assert_runs(0, "",
                "cd %s; intakectl token create board Wall >token 2>/dev/null; : >watch.out;"
                "(INTAKED_TOKEN=$(cat token) timeout 50 intakectl watch; echo status $?) >watch.out 2>&1 &",
                hospital.dir);
    eventually(strstr(file_text(out), "Watching"));
    notify("{'unit': 'Medic 1', 'patients': [{'tag': 'A10001', 'triage': 'red'}]}");
    eventually(strstr(file_text(out), "A10001 Announced: tag A10001, red, Medic 1"));
    assert_runs(0, "Revoked", "intakectl token revoke $(intakectl tokens | awk '/Wall/ {print $1}')");
    eventually(strstr(file_text(out), "status 4"));
}

TEST(a_first_admin_token_is_made_on_the_host)
{
    const char *token = assert_runs(
        0, "itk_", "INTAKED_TOKEN= intaked --new-token admin --name 'Night admin' 2>/dev/null | tr -d '\\n'");
    eventually(try_request(token, "GET /v1/session").status == 200);
    assert_runs(0, "Night admin (admin)", "INTAKED_TOKEN=%s intakectl whoami", token);
}

TEST(an_instance_lives_in_any_folder_and_keeps_its_data)
{
    const char *dir = text_of("\"%s/it's private/%s\"", hospital.dir, repeated("long", 30));
    assert_runs(1, "there is no plan", "tools/instance up %s --plan atlantis", dir);
    assert_runs(0, "", "tools/instance up %s --hospital twin-cities --port 1234", dir);
    const char *env = assert_runs(0, "INTAKED_URL='https://127.0.0.1:1234'", "cat %s/env", dir);
    assert_runs(0, "", "tools/instance down %s && tools/instance up %s", dir, dir);
    assert_string_equal(assert_runs(0, "", "cat %s/env", dir), env);
    struct output site =
        shell(". %s/env; $(tools/postgres-bin)/psql -XAt \"$INTAKED_DB\" -c \"select hospital ->> 'name', "
              "hospital -> 'trauma_center',"
              "preset -> 'green', current_setting('fsync'), current_setting('listen_addresses') from site\"",
              dir);
    assert_runs(0, "", "tools/instance down %s", dir);
    assert_string_equal(site.text, "Twin Cities|false|12|on|\n");
}

int main(void)
{
    const struct CMUnitTest stories[] = {
        STORY(the_daemon_checks_its_settings_and_keys),
        STORY(the_main_job_at_a_terminal),
        STORY(a_patient_s_journey_at_a_terminal),
        STORY(an_incident_s_life_at_a_terminal),
        STORY(a_time_of_day_is_the_hospital_s),
        STORY(each_failure_has_its_exit_status_and_says_what_to_do),
        STORY(users_text_cannot_steer_the_terminal_or_break_a_table),
        STORY(erasing_a_drill_never_reaches_a_real_patient),
        STORY(a_mistyped_colour_is_no_tag),
        STORY(the_id_that_a_table_shows_names_its_incident_everywhere),
        STORY(an_empty_word_is_wrong_usage),
        STORY(figures_come_in_order_with_their_date_and_their_standing),
        STORY(every_command_has_help),
        STORY(watch_prints_what_happens_and_ends_with_its_token),
        STORY(a_first_admin_token_is_made_on_the_host),
        STORY(an_instance_lives_in_any_folder_and_keeps_its_data),
    };
    return RUN_STORIES(stories);
}
