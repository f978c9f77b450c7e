#include "base/assets.h"
#include "domain/vocabulary.h"
#include "support/check.h"

#include "config/settings.h"

#include <unistd.h>

#define NEEDED "[tls]\ncertificate = c.pem\nkey = /k.pem\n[database]\nurl = dbname=x\n"
#define HOSPITAL "[hospital]\nid = example\nname = Example\ntime_zone = UTC\n"

static struct settings settings;

/* "", or the error from its line on. */
static const char *read_text(const char *text)
{
    char path[] = "/tmp/intaked-settings-XXXXXX";
    close(mkstemp(path));
    write_file(path, text);
    settings_free(&settings);
    bool good = settings_read(&settings, path);
    unlink(path);
    return good ? "" : settings.store.error + strlen(path);
}

TEST(what_is_not_given_has_a_default)
{
    assert_string_equal(read_text(NEEDED HOSPITAL), "");
    assert_int_equal(settings.port, 8443);
    assert_int_equal(settings.pediatric_under, 15);
    assert_int_equal(settings.plan.poll_deadline_seconds, 300);
    assert_string_equal(settings.certificate_path, "/tmp/c.pem");
    assert_string_equal(settings.key_path, "/k.pem");
}

TEST(an_error_names_the_line_and_what_is_right)
{
    static const char *const cases[][2] = {
        {"[server]\nport = https\n" NEEDED HOSPITAL, ":2: port must be 1–65535, not \"https\""},
        {"[server]\nprot = 1\n" NEEDED HOSPITAL, ":2: [server] has no \"prot\"; it has address, port"},
        {"[server]\nport = 1\nPort = 2\n", ":3: Port is already set on line 2"},
        {"[sever]\n" NEEDED HOSPITAL, ":1: there is no section [sever]"},
        {"port = 1\n", ":1: \"port\" stands before any [section]"},
        {"[hospital]\nid = x\ntime_zone = Pacific\n" NEEDED, ":3: time_zone must be a zone such as"},
        {"[hospital]\nid = x\ntime_zone = UTC\n" NEEDED, ":1: [hospital] needs a name"},
        {HOSPITAL "plan = atlantis\n" NEEDED,
         ":5: there is no plan \"atlantis\"; give a file's path, or one of central-california, inyo-mono, "
         "oconto, san-luis-obispo, san-mateo"},
        {HOSPITAL, ": [tls] needs a value for certificate"},
        {"", ": the file has no [section]"},
    };
    for (size_t i = 0; i < COUNT(cases); i++)
        assert_contains(read_text(cases[i][0]), cases[i][1]);
}

TEST(a_file_as_windows_saves_it_reads_like_a_clean_one)
{
    assert_string_equal(read_text("\xEF\xBB\xBF[Hospital]\r\n  ID=x\r\n\tName: Ward #2 ; the annex\r\n"
                                  "time_zone = \"UTC\"  # here\r\ntrauma_center = Yes\r\n" NEEDED),
                        "");
    assert_string_equal(settings.hospital.name, "Ward #2");
    assert_string_equal(settings.time_zone, "UTC");
    assert_true(settings.hospital.trauma_center);
    assert_string_equal(read_text("[hospital]\nid = x\nname = Ca\xF1"
                                  "ada\ntime_zone = UTC\n" NEEDED),
                        "");
    assert_string_equal(settings.hospital.name, "Cañada");
}

TEST(the_roster_fills_in_what_the_file_leaves_out)
{
    assert_string_equal(
        read_text(NEEDED "[hospital]\nid = marian\ntime_zone = UTC\nplan = san-luis-obispo\n"), "");
    assert_string_equal(settings.hospital.name, "Marian");
    assert_true(settings.hospital.trauma_center);
    assert_int_equal(settings.hospital.preset.of[YELLOW], 6);
    assert_string_equal(read_text(NEEDED
                                  "[capacity]\npreset = 0/0/0\n[hospital]\nid = marian\ntime_zone = UTC\n"
                                  "plan = san-luis-obispo\ntrauma_center = no\n"),
                        "");
    assert_false(settings.hospital.trauma_center);
    assert_int_equal(settings.hospital.preset.of[YELLOW], 0);
}

static void find_in_example(const char *section, const char *name, void *example)
{
    const char *start = strstr(example, text_of("\n[%s]\n", section));
    assert_non_null(start);
    const char *end = strstr(start + 1, "\n[");
    assert_contains(end ? text_of("%.*s", (int)(end - start), start) : start, text_of("\n%s =", name));
}

TEST(the_example_file_has_every_setting_and_no_other)
{
    /* With the defaults, which it shows commented out, switched on. */
    char *example = (char *)file_text("config/intaked.conf.example");
    for (char *mark; (mark = strstr(example, "\n;"));)
        memmove(mark + 1, mark + 2, strlen(mark + 1));
    settings_each(find_in_example, example);
    char *secret = strstr(example, "/etc/intaked/pager.secret");
    assert_string_equal(read_text(text_of("%.*s/etc/debian_version%s", (int)(secret - example), example,
                                          strchr(secret, '\n'))),
                        "");
}

TEST(a_webhook_can_name_every_event_type_of_the_api_and_no_other)
{
    json_t *types = at(keep_json(json_loads(asset_find("openapi.json")->data, 0, NULL)),
                       "components/schemas/Event/properties/type/enum");
    assert_same(keep_json(json_words(EVENT_TYPES)), types);
    assert_contains(read_text(NEEDED
                              "[hospital]\nid = a\nname = A\ntime_zone = UTC\n[webhook.x]\nurl = "
                              "http://127.0.0.1/\nsecret_file = /etc/debian_version\nevents = poll.open\n"),
                    "events must be a list of event types");
}

#define CLIENT "issuer = https://a/b\nclient_id = c\nclient_secret_file = /etc/debian_version\n"

TEST(single_sign_on_is_set_up_whole_or_not_at_all)
{
    static const char *const cases[][2] = {
        {"staff_groups = ED\n", ":1: [oidc] needs issuer, client_id and client_secret_file"},
        {CLIENT, ":1: [oidc] gives nobody a role"},
        {CLIENT "staff_groups = ED,,IT\n", ":5: staff_groups must be groups with commas between them"},
        {CLIENT "staff_groups = \"ED\", \"IT\"\n", ":5: staff_groups must be groups with commas"},
        {CLIENT "staff_groups = ED\nscopes = profile\n", ":6: scopes must be words"},
        {"issuer = http://a\n", ":2: issuer must be an address that begins with https://"},
        {"issuer = https://a/.well-known/openid-configuration\nclient_id = c\n"
         "client_secret_file = /etc/debian_version\n",
         ":2: issuer must end before any /.well-known/"},
    };
    for (size_t i = 0; i < COUNT(cases); i++)
        assert_contains(read_text(text_of("[oidc]\n%s" NEEDED HOSPITAL, cases[i][0])), cases[i][1]);
}

TEST(an_error_quotes_nothing_that_may_be_a_secret)
{
    static const char *const cases[][2] = {
        {NEEDED "url_file = postgresql://intaked:hunter2@db/intaked\n" HOSPITAL,
         ":6: url_file must be a file"},
        {"[oidc]\nclient_secret_file = hunter2\n" NEEDED HOSPITAL, ":2: client_secret_file must be a file"},
        {"[peer.a]\ntoken_file = itk_hunter2\n" NEEDED HOSPITAL, ":2: token_file must be a file"},
        {"[peer.a]\nurl = http://me:hunter2@a\n" NEEDED HOSPITAL, ":2: url must be an address"},
        {"[webhook.a]\nurl = a/hooks/hunter2\n" NEEDED HOSPITAL, ":2: url must be an address"},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        const char *error = read_text(cases[i][0]);
        assert_contains(error, cases[i][1]);
        assert_lacks(error, "hunter2");
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(what_is_not_given_has_a_default),
        cmocka_unit_test(an_error_names_the_line_and_what_is_right),
        cmocka_unit_test(a_file_as_windows_saves_it_reads_like_a_clean_one),
        cmocka_unit_test(the_roster_fills_in_what_the_file_leaves_out),
        cmocka_unit_test(a_webhook_can_name_every_event_type_of_the_api_and_no_other),
        cmocka_unit_test(the_example_file_has_every_setting_and_no_other),
        cmocka_unit_test(single_sign_on_is_set_up_whole_or_not_at_all),
        cmocka_unit_test(an_error_quotes_nothing_that_may_be_a_secret),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
