/* Imports, erasures, merges and upkeep go in short steps. Nothing here is timed: order shows it. */
#include "base/buffer.h"
#include "support/client.h"

#include <pthread.h>

#define HEADINGS "Tag,Color,Unit,Time,Arrived,Name\n"

struct background {
    struct request request;
    struct reply reply;
    pthread_t thread;
};

static void *send_it(void *argument)
{
    struct background *background = argument;
    background->reply = send_request(background->request);
    client_thread_end();
    return NULL;
}

static struct background *begin(struct request request)
{
    struct background *background = (void *)keep(xalloc(sizeof *background));
    background->request = request;
    pthread_create(&background->thread, NULL, send_it, background);
    return background;
}

static json_t *finish(struct background *background)
{
    pthread_join(background->thread, NULL);
    if (background->reply.status != 200)
        fail_with("%d %s", background->reply.status, background->reply.text);
    return background->reply.json;
}

static const char *imports_of(const json_t *incident, bool dry_run)
{
    return text_of("POST /v1/incidents/%s/imports?date=2026-03-07%s", id_of(incident),
                   dry_run ? "&dry_run=true" : "");
}

static json_t *import(const json_t *incident, bool dry_run, const char *log)
{
    return expect_reply(200, ADMIN, imports_of(incident, dry_run), .body = log).json;
}

static const char *long_log(int rows, const char *last_rows)
{
    struct buffer log = {0};
    buffer_add_text(&log, HEADINGS);
    for (int n = 0; n < rows; n++)
        buffer_format(&log, "P%d,yellow,Medic %d,1402,1417,Quixley%d\n", 100000 + n, n % 40, n);
    buffer_add_text(&log, last_rows);
    return keep(buffer_take(&log));
}

static long number_of(const char *query)
{
    return strtol(sql("%s", query), NULL, 10);
}

static void assert_before_last(const json_t *patient, const char *type)
{
    assert_string_equal(sql("select created_seq < (select max(seq) from events where type = '%s') "
                            "from patients where id = '%s'",
                            type, id_of(patient)),
                        "t");
}

TEST(patients_who_come_during_an_import_go_first_and_are_matched)
{
    json_t *bus = declare("{'name': 'Bus'}");
    const char *log = long_log(400, "Z900001,red,Medic 77,1500,,\n,green,Medic 78,1501,,\n"
                                    ",red,Medic 79,1502,,\n");
    struct request keyed = {ADMIN, imports_of(bus, false), {"Idempotency-Key: one"}, .body = log};
    struct background *first = begin(keyed);
    eventually(number_of("select count(*) from patients") > 0);
    json_t *tagged = arrive("{'tag': 'Z900001'}");
    json_t *untagged = notify("{'unit': 'Medic 78', 'at': '2026-03-07T15:01:20', 'counts': {'green': 1}}");
    json_t *unsure = notify("{'at': '2026-03-07T15:05', 'patients': [{'triage': 'red'}]}");
    assert_has(expect(200, ADMIN, "GET /v1/tasks"),
               "{'tasks': [{'kind': 'import', 'dry_run': false, 'own': true, 'total': 403}]}");
    struct background *retry = begin(keyed);
    struct background *twice = begin((struct request){ADMIN, keyed.line, .body = log});

    json_t *answer = finish(first);
    assert_has(answer, "{'created': 401, 'matched': 2}");
    assert_before_last(unsure, "incident.imported");
    assert_one_person(at(answer, "patients/400"), tagged);
    assert_one_person(at(answer, "patients/401"), untagged);
    assert_true(is_flagged(at(answer, "patients/402"), unsure));
    assert_same(finish(retry), answer);
    assert_has(finish(twice), "{'created': 0, 'matched': 403}");
    assert_records(404);
    assert_int_equal(number_of("select count(*) from task_items where line is not null"), 0);
    assert_has(expect(200, ADMIN, "GET /v1/tasks"), "{'tasks': []}");
    expect_reply(422, ADMIN, keyed.line, {"Idempotency-Key: one"}, .body = HEADINGS "A10001,red,,1402,,\n");
}

/* The usual reset leaves the log, with what earlier stories said. */
static int reset_with_texts(void **state)
{
    sql("delete from event_texts");
    return hospital_reset(state);
}

static void assert_no_name_anywhere(void)
{
    assert_string_equal(
        sql("select coalesce(string_agg(tablename, ' '), '') from pg_tables where schemaname in ('public', "
            "'rehearsal') and query_to_xml(format('select * from %%I.%%I', schemaname, tablename), false, "
            "false, '')::text ~* 'quixley'"),
        "");
}

TEST(an_erasure_reaches_an_import_under_way_and_gives_way_to_patients)
{
    json_t *bus = declare("{'name': 'Bus'}");
    expect(201, STAFF, "POST /v1/incidents/%s/notes {'text': 'Ask Quixley249'}", id_of(bus));
    expect(200, STAFF, "PATCH /v1/capacity {'note': 'Bed held for Quixley7'}");
    struct request keyed = {
        ADMIN, imports_of(bus, false), {"Idempotency-Key: two"}, .body = long_log(250, "")};
    struct background *importing = begin(keyed);
    eventually(number_of("select count(*) from task_items") > 0);
    struct background *erasing =
        begin((struct request){ADMIN, text_of("POST /v1/erasures {'incident': '%s'}", id_of(bus))});
    eventually(number_of("select count(*) from patients where erased") > 0);
    json_t *later = arrive("{'name': 'Vale'}");
    assert_has(finish(importing), "{'created': 250}");
    assert_has(finish(erasing), "{'erased': 250, 'remaining': 0}");
    assert_before_last(later, "identity.erased");
    assert_has(reread(later), "{'name': 'Vale'}");
    assert_no_name_anywhere();
    const char *repeat = send_request(keyed).text;
    assert_contains(repeat, "P100249");
    assert_lacks(repeat, "Quixley");
}

TEST(a_patient_who_is_not_moved_yet_is_found_during_a_merge_of_incidents)
{
    json_t *bus = declare("{'name': 'Bus'}"), *coach = declare("{'name': 'Coach'}");
    notify("{'incident': 'Bus', 'unit': 'Bus 1', 'counts': {'green': 500}}");
    json_t *red = notify("{'incident': 'Bus', 'patients': [{'tag': 'R500001', 'triage': 'red'}]}");
    struct background *merging = begin((struct request){
        ADMIN, text_of("POST /v1/incidents/%s/merge {'into': '%s'}", id_of(bus), id_of(coach))});
    eventually(number_of("select count(*) from incidents where merged_into is not null") > 0);
    assert_one_person(arrive("{'tag': 'R500001'}"), red);
    assert_has(finish(merging), "{'id': '%s'}", id_of(coach));
    assert_int_equal(number_of("select (max(seq) filter (where type = 'patient.arrived') < "
                               "max(seq) filter (where type = 'patient.moved'))::integer from events"),
                     1);
    assert_int_equal(number_of(text_of("select count(*) from patients where incident = '%s'", id_of(coach))),
                     501);
    assert_int_equal(number_of(text_of("select count(*) from trips where incident = '%s'", id_of(bus))), 0);
}

TEST(a_row_that_the_database_refuses_is_named_and_holds_up_nothing)
{
    sql("alter table patients add constraint refusing check (tag <> 'P100002')");
    json_t *answer = import(declare("{'name': 'Bus'}"), false, long_log(5, ""));
    sql("alter table patients drop constraint refusing");
    assert_has(answer, "{'created': 4, 'matched': 0, 'skipped': [{'row': 4}]}");
    assert_int_equal(count_at(answer, "patients"), 4);
    assert_contains(daemon_log(), "SQLSTATE 23514");
}

TEST(rows_whose_daemon_died_before_all_had_come_are_dropped_before_an_erasure_ends)
{
    json_t *bus = declare("{'name': 'Bus'}");
    sql("select run_command('import_rows', '{}', body || '{\"after\": 0, \"rows\": [{\"name\": "
        "\"Quixley\"}]}') "
        "from run_command('import', '{}', '{\"id\": \"%s\", \"total\": 2}')",
        id_of(bus));
    struct background *erasing =
        begin((struct request){ADMIN, text_of("POST /v1/erasures {'incident': '%s'}", id_of(bus))});
    eventually(number_of("select count(*) from tasks") == 2);
    assert_has(import(bus, false, HEADINGS), "{'created': 0}");
    let_pass(MINUTE);
    finish(erasing);
    assert_no_name_anywhere();
    assert_records(0);
}

TEST(upkeep_goes_in_steps_until_nothing_is_left)
{
    import(declare("{'name': 'Bus'}"), false, long_log(3, ""));
    let_pass(9 * 24 * HOUR);
    sql("insert into answers select gen_random_uuid(), '', '', 200, null, now() - interval '1 day' "
        "from generate_series(1, 19000)");
    const char *tidy = "select status from run_command('tidy', '{}', '{\"retention_days\": 5}')";
    assert_int_equal(number_of(tidy), 202);
    eventually(number_of(tidy) == 204);
    assert_int_equal(number_of("select count(*) from answers where expires_at < now()"), 0);
    assert_int_equal(number_of("select count(*) from task_items"), 0);
    eventually(number_of("select count(*) from patients where not erased") == 0);
}

/* Few tags, units and minutes, so that rows speak of one another and of the live patients. */
#define ANY(seed, ...) \
    ((const char *[]){__VA_ARGS__})[roll(seed, sizeof((const char *[]){__VA_ARGS__}) / sizeof(char *))]
#define ANY_TAG(seed) ANY(seed, "", "", "A101234", "B201234", "1234", "A101235", "0777", "C300777", "101234")
#define ANY_UNIT(seed) ANY(seed, "", "Medic 1", "M1", "Medic 2", "POV")
#define ANY_COLOUR(seed) ANY(seed, "red", "yellow", "green")

static void add_live_patient(uint64_t *seed)
{
    const char *tag = ANY_TAG(seed), *unit = ANY_UNIT(seed), *colour = ANY_COLOUR(seed);
    const char *call = text_of("'incident': '%s', 'unit': '%s', 'at': '2026-03-07T14:0%u'",
                               ANY(seed, "Bus", "Bus", "Other"), unit, roll(seed, 4));
    unsigned kind = roll(seed, 3);
    if (kind == 0)
        notify("{%s, 'counts': {'%s': 2}}", call, colour);
    else if (kind == 1)
        notify("{%s, 'patients': [{'tag': '%s', 'triage': '%s'}]}", call, tag, colour);
    else
        try_request(STAFF, "POST /v1/arrivals {%s, 'tag': '%s', 'triage': '%s'}", call, tag, colour);
}

static const char *any_rows(uint64_t *seed, int count)
{
    const char *rows = "";
    for (int n = 0; n < count; n++) {
        const char *tag = ANY_TAG(seed), *colour = ANY_COLOUR(seed), *unit = ANY_UNIT(seed);
        const char *times = ANY(seed, "1401,", "1402,", "1402,1410", ",1405", "1403,1412", "1440,1450");
        rows = text_of("%s%s,%s,%s,%s,%s\n", rows, tag, colour, unit, times, ANY(seed, "", "Ed Vale"));
    }
    return rows;
}

/* New ids differ from run to run, so each is replaced by the order in which it first appears. */
static json_t *without_new_ids(const json_t *answer, const char *old_ids)
{
    char *text = (char *)keep(json_dumps(answer, JSON_SORT_KEYS));
    json_t *numbers = keep_json(json_object());
    for (char *quote = text; (quote = strchr(quote, '"')); quote++) {
        if (strspn(quote + 1, "0123456789abcdef-") != 36)
            continue;
        const char *id = text_of("%.36s", quote + 1);
        if (strstr(old_ids, id))
            continue;
        if (!json_object_get(numbers, id))
            json_object_set_new(numbers, id, json_sprintf("%036zu", json_object_size(numbers)));
        memcpy(quote + 1, json_text(numbers, id), 36);
    }
    return keep_json(json_parse(text));
}

TEST(a_dry_run_stores_nothing_and_answers_as_the_import_does)
{
    const char *stored =
        "select md5(concat((select max(seq) from events), (select string_agg(p::text, '' order by "
        "id) from patients p), (select count(*) from trips), (select count(*) from task_items)))";
    const char *seed_text = getenv("SEED"), *rounds_text = getenv("ROUNDS");
    uint64_t first = seed_text ? strtoull(seed_text, NULL, 10) : 1;
    uint64_t rounds = rounds_text ? strtoull(rounds_text, NULL, 10) : 6;
    int matched = 0, warned = 0;
    for (uint64_t round = first; round < first + rounds; round++) {
        uint64_t seed = round;
        hospital_reset(NULL);
        json_t *bus = declare("{'name': 'Bus'}");
        for (int n = 0; n < 6; n++)
            add_live_patient(&seed);
        const char *earlier = any_rows(&seed, 3);
        import(bus, false, text_of(HEADINGS "%s", earlier));
        const char *log = text_of(HEADINGS "%s%s", any_rows(&seed, 16), earlier);
        const char *ids = sql("select string_agg(id::text, ' ') from (select id from patients union all "
                              "select id from trips union all select id from incidents) as old");
        const char *before = sql("%s", stored);
        json_t *dry = without_new_ids(import(bus, true, log), ids);
        assert_string_equal(sql("%s", stored), before);
        json_t *real = without_new_ids(import(bus, false, log), ids);
        if (!json_equal(dry, real))
            fail_with("SEED=%d\n%s\n%s", (int)round, dumped(dry), dumped(real));
        matched += number_at(real, "matched") - 3;
        warned += count_at(real, "warnings");
    }
    assert_true(matched > 0 && warned > 0);
}

TEST(a_dry_run_is_audited_shows_its_progress_and_lets_its_own_patients_arrive)
{
    json_t *bus = declare("{'name': 'Bus'}");
    json_t *red = notify("{'patients': [{'tag': 'P100000', 'triage': 'red'}]}");
    struct background *trying =
        begin((struct request){ADMIN, imports_of(bus, true), .body = long_log(600, "")});
    eventually(json_int(at(expect(200, ADMIN, "GET /v1/tasks"), "tasks/0"), "done") > 0);
    assert_one_person(arrive("{'tag': 'P100000'}"), red);
    assert_has(expect(200, ADMIN, "GET /v1/tasks"), "{'tasks': [{'dry_run': true, 'total': 600}]}");
    assert_has(finish(trying), "{'created': 599, 'matched': 1}");
    assert_has(expect(200, ADMIN, "GET /v1/audit?patient=%s", id_of(red)),
               "{'audit': [{'action': 'import'}]}");
    assert_no_name_anywhere();
}

TEST(a_long_list_takes_the_placeholders_that_its_entries_would_take_one_by_one)
{
    json_t *answer = radio("{'unit': 'Bus 1', 'counts': {'red': 6, 'green': 9, 'unknown': 4}, "
                           "'pediatric': {'red': 2, 'green': 3}}");
    sql("update patients set sex = (array['f', 'm'])[created_seq %% 4], "
        "last_notified_at = last_notified_at - created_seq %% 3 * interval '1 second'");
    for (int seed = 1; seed <= 20; seed++)
        assert_string_equal(sql("select setseed(%d / 100.0); with given as materialized (select i, "
                                "trip_placeholders('%s') as load, array(select new_entry(i, "
                                "jsonb_strip_nulls(jsonb_build_object("
                                "'field_triage', (array['red', 'green', 'yellow'])[(random() * 4)::integer], "
                                "'sex', (array['f', 'm'])[(random() * 3)::integer], "
                                "'age_group', (array['adult', 'pediatric'])[(random() * 3)::integer])), '') "
                                "from generate_series(1, 24)) as entries "
                                "from intake_for(caller_from('{}', '{}'), false, false, null) i) "
                                "select match_in_load(i, entries, load)::text = match_entries(i, entries, "
                                "load, '{unit_load}')::text "
                                "and cardinality(records_of(match_in_load(i, entries, load))) > 9 from given",
                                seed, trip_id(answer)),
                            "t");
}

int main(void)
{
    const struct CMUnitTest stories[] = {
        STORY(patients_who_come_during_an_import_go_first_and_are_matched),
        cmocka_unit_test_setup(an_erasure_reaches_an_import_under_way_and_gives_way_to_patients,
                               reset_with_texts),
        STORY(a_patient_who_is_not_moved_yet_is_found_during_a_merge_of_incidents),
        STORY(a_row_that_the_database_refuses_is_named_and_holds_up_nothing),
        cmocka_unit_test_setup(rows_whose_daemon_died_before_all_had_come_are_dropped_before_an_erasure_ends,
                               reset_with_texts),
        STORY(a_long_list_takes_the_placeholders_that_its_entries_would_take_one_by_one),
        STORY(upkeep_goes_in_steps_until_nothing_is_left),
        STORY(a_dry_run_stores_nothing_and_answers_as_the_import_does),
        cmocka_unit_test_setup(a_dry_run_is_audited_shows_its_progress_and_lets_its_own_patients_arrive,
                               reset_with_texts),
    };
    return RUN_STORIES(stories);
}
