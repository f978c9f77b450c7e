/* Seeded storms of reports and commands. SEED=n runs one seed; ROUNDS=n runs more of them. */
#include "support/client.h"

#include "base/buffer.h"

/* The two builds try different seeds. */
#ifdef __SANITIZE_ADDRESS__
#define FIRST_SEED 1001
#else
#define FIRST_SEED 1
#endif

static const char *const colours[] = {"red", "yellow", "green", "unknown", "gray", "black"};
static uint64_t seed;
static struct buffer trace;

static bool chance(unsigned percent)
{
    return roll(&seed, 100) < percent;
}

static struct reply act(const char *line)
{
    struct reply reply = try_request(STAFF, "%s", line);
    buffer_format(&trace, "%d %s\n", reply.status, line);
    if (reply.status < 200 || (reply.status > 201 && reply.status != 409))
        fail_with("%s\n%s", line, reply.text);
    return reply;
}

#define require(condition, ...) \
    do { \
        if (!(condition)) { \
            fputs(buffer_text(&trace), stderr); \
            fail_with(__VA_ARGS__); \
        } \
    } while (0)

static void for_each_seed(int rounds, void (*storm)(void))
{
    const char *one = getenv("SEED"), *many = getenv("ROUNDS");
    int first = one ? (int)strtol(one, NULL, 10) : FIRST_SEED;
    rounds = many ? (int)strtol(many, NULL, 10) : one ? 1 : rounds;
    for (int n = first; n < first + rounds; n++) {
        hospital_reset(NULL);
        seed = (uint64_t)n * 7919;
        buffer_free(&trace);
        buffer_format(&trace, "SEED=%d\n", n);
        storm();
    }
}

static int place_of(const json_t *patient)
{
    const char *status = json_text(patient, "status"), *colour = json_text(patient, "triage");
    if (!status || !strstr("inbound arrived departed", status))
        return -1;
    return !strcmp(colour, "red")             ? 0
           : !strcmp(colour, "green")         ? 2
           : strstr("yellow unknown", colour) ? 1
                                              : -1;
}

/* A plain count over the patients' documents. With `took`, only of those who took their colour after its
 * report. */
static void require_ledger(const json_t *patients, const json_t *took, const int reported[3])
{
    int committed[3] = {0}, inbound[3] = {0};
    size_t i;
    json_t *patient;
    json_array_foreach (patients, i, patient) {
        int place = place_of(patient);
        if (place >= 0) {
            committed[place] += !took || json_int(took, id_of(patient)) > reported[place];
            inbound[place] += json_text_is(patient, "status", "inbound");
        }
    }
    json_t *ledger = try_request(STAFF, "GET /v1/capacity").json;
    for (int c = 0; c < 3; c++)
        require(json_int(at(ledger, colours[c]), "committed") == committed[c] &&
                    json_int(at(ledger, colours[c]), "inbound") == inbound[c],
                "%s should have %d committed and %d inbound: %s", colours[c], committed[c], inbound[c],
                dumped(at(ledger, colours[c])));
}

static json_t *records(void)
{
    return at(try_request(STAFF, "GET /v1/patients?limit=1000").json, "patients");
}

/* Invented people, and all that scene, crew and door might say of them. */
struct world {
    int people;
    const char *tags[16];
    const char *reports[200];
    size_t count;
};

static void say(struct world *world, const char *report)
{
    for (unsigned copies = 1 + chance(25); copies > 0; copies--)
        world->reports[world->count++] = report;
}

/* When `careful`, every report names the unit and carries a tag, so nothing is ever in doubt. */
static void invent_load(struct world *world, int number, bool careful)
{
    const char *unit = text_of("'unit': 'Medic %d', ", number);
    int counts[3] = {0}, left = 40 - 3 * number;
    for (unsigned aboard = 1 + roll(&seed, 4); aboard > 0; aboard--) {
        int person = world->people++, colour = (int)roll(&seed, 3),
            digits = careful || chance(80) ? 4000 + person : 4000;
        const char *tag = world->tags[person] = text_of("E%02d%d", person, digits),
                   *full = text_of("'tag': '%s', ", tag);
        const char *radio = chance(50) ? full : careful || chance(60) ? text_of("'tag': %d, ", digits) : "";
        counts[colour]++;
        if (!careful && chance(40))
            say(world, text_of("notifications {'at': '%s', 'patients': [{%s'triage': '%s'}]}", ago(left + 5),
                               full, colours[colour]));
        if (chance(70))
            say(world, text_of("notifications {%s'at': '%s', 'patients': [{%s'triage': '%s'}]}", unit,
                               ago(left - 2), radio, colours[colour]));
        if (chance(70))
            say(world, text_of("arrivals {%s%s'at': '%s', 'triage': '%s'}", careful || chance(50) ? unit : "",
                               full, ago(left - 10), colours[colour]));
    }
    say(world, text_of("notifications {%s'at': '%s', 'eta_minutes': 10, 'counts': {'red': %d, 'yellow': %d, "
                       "'green': %d}}",
                       unit, ago(left), counts[0], counts[1], counts[2]));
}

static void storm_of_reports(bool careful)
{
    struct world world = {0};
    for (int unit = 0; unit < 3; unit++)
        invent_load(&world, unit, careful);
    for (size_t left = world.count; left > 0; left--) {
        size_t pick = roll(&seed, (unsigned)left);
        act(text_of("POST /v1/%s", world.reports[pick]));
        world.reports[pick] = world.reports[left - 1];
    }

    json_t *all = records(), *record;
    require_ledger(all, NULL, NULL);
    int total = (int)json_array_size(all), flagged = 0;
    size_t i;
    json_array_foreach (all, i, record)
        flagged += count_at(record, "possible_duplicates") > 0;
    require(total >= world.people, "%d records for %d people: someone has none", total, world.people);
    require(total - flagged <= world.people - (flagged > 0), "%d records, %d of them flagged, for %d people",
            total, flagged, world.people);
    require(!careful || total == world.people, "%d records for %d people, though nothing was in doubt", total,
            world.people);
    for (int person = 0; person < world.people; person++) {
        int holders = 0;
        json_array_foreach (all, i, record)
            holders += json_text_is(record, "tag", world.tags[person]);
        require(holders == (strstr(trace.data, world.tags[person]) != NULL), "%d records have %s", holders,
                world.tags[person]);
    }
}

static void careful_storm(void)
{
    storm_of_reports(true);
}

static void careless_storm(void)
{
    storm_of_reports(false);
}

TEST(careful_reports_in_any_order_make_exactly_one_record_each)
{
    for_each_seed(10, careful_storm);
}

TEST(careless_reports_lose_nobody_and_flag_every_extra_record)
{
    for_each_seed(10, careless_storm);
}

/* The rules of the ledger over again, from nothing but what the API shows after each command. */
struct model {
    json_t *places, *took; /* by id */
    int reported[3];
};

static void observe(struct model *model, const json_t *all, int now)
{
    json_t *places = keep_json(json_object()), *patient;
    size_t i;
    json_array_foreach (all, i, patient) {
        json_object_set_new(places, id_of(patient), json_integer(place_of(patient) + 2));
        if (json_int(places, id_of(patient)) != json_int(model->places, id_of(patient)))
            json_object_set_new(model->took, id_of(patient), json_integer(now));
    }
    model->places = places;
}

static const char *any_id(const json_t *all)
{
    return id_of(json_array_get(all, roll(&seed, (unsigned)json_array_size(all))));
}

/* One of the five that undo takes back. */
static const char *any_step(const char *id, const char *other)
{
    switch (roll(&seed, 6)) {
    case 0:
        return text_of("POST /v1/patients/%s/divert {'to': 'Marian', 'ordered_by': 'Dispatch'}", id);
    case 1:
        return text_of("POST /v1/patients/%s/cancel {}", id);
    case 2:
        return text_of("POST /v1/patients/%s/depart {'outcome': '%s'}", id, chance(50) ? "left" : "admitted");
    case 3:
        return text_of("POST /v1/patients/%s/merge {'into': '%s'}", id, other);
    default:
        return text_of("POST /v1/arrivals {'patient': '%s', 'triage': '%s', 'location': 'Bay'}", id,
                       colours[roll(&seed, 6)]);
    }
}

static const char *any_change(const char *id)
{
    const char *colour = colours[roll(&seed, 6)];
    switch (roll(&seed, 6)) {
    case 0:
        return text_of("PATCH /v1/patients/%s {'tag': 'T%05d'}", id, roll(&seed, 12));
    case 1:
        return text_of("PATCH /v1/patients/%s {'incident': '%s'}", id, chance(50) ? "Bus" : "Fire");
    case 2:
        return text_of("PATCH /v1/patients/%s {'triage': '%s'}", id, colour);
    case 3:
        return text_of("POST /v1/arrivals {'triage': '%s'}", colour);
    default:
        return text_of("POST /v1/notifications {'patients': [{'tag': 'T%05d', 'triage': '%s'}]}",
                       roll(&seed, 12), colour);
    }
}

/* A merged patient has been known since the earlier of the two took the survivor's colour. */
static void note_merge(struct model *model, const json_t *before_places, const json_t *before_took,
                       const char *loser, const char *survivor)
{
    if (json_int(before_places, loser) == json_int(model->places, survivor) &&
        json_int(before_took, loser) < json_int(model->took, survivor))
        json_object_set(model->took, survivor, json_object_get(before_took, loser));
}

static void storm_of_commands(void)
{
    struct model model = {NULL, keep_json(json_object())};
    act("POST /v1/notifications {'incident': 'Bus', 'counts': {'red': 1, 'yellow': 1, 'green': 1}}");
    json_t *all = records();
    observe(&model, all, 1);
    for (int now = 2; now < 70; now++) {
        const char *id = any_id(all), *other = any_id(all);
        if (chance(12)) {
            unsigned colour = roll(&seed, 3);
            act(text_of("PATCH /v1/capacity {'%s': 5}", colours[colour]));
            model.reported[colour] = now;
        } else {
            bool stepping = chance(55);
            const char *line = stepping ? any_step(id, other) : any_change(id);
            struct reply reply = act(line);
            bool taken = stepping && reply.status == (strstr(line, "arrivals") ? 201 : 200);
            if (taken && chance(50)) {
                act(text_of("POST /v1/patients/%s/undo {}",
                            strstr(line, "merge") && chance(50) ? other : id));
                require(json_equal(records(), all), "undo did not restore\n%s\n%s", dumped(all),
                        dumped(records()));
            } else {
                json_t *places = model.places, *took = keep_json(json_copy(model.took));
                observe(&model, all = records(), now);
                if (taken && strstr(line, "merge"))
                    note_merge(&model, places, took, id, other);
            }
        }
        require_ledger(all, model.took, model.reported);
    }
}

TEST(after_every_command_the_ledger_equals_a_recount_and_undo_restores_all)
{
    for_each_seed(3, storm_of_commands);
}

static void storm_of_undos(void)
{
    act("POST /v1/notifications {'incident': 'Bus', 'unit': 'Medic 1', 'counts': {'red': 2, 'yellow': 2}}");
    json_t *ever = keep_json(json_array());
    for (int round = 0; round < 70; round++) {
        json_t *all = records();
        require_ledger(all, NULL, NULL);
        json_array_append(ever, json_array_get(all, roll(&seed, (unsigned)json_array_size(all))));
        const char *id = any_id(ever);
        act(chance(35)   ? text_of("POST /v1/patients/%s/undo {}", id)
            : chance(10) ? text_of("PATCH /v1/patients/%s {'unit': 'Medic 1'}", id)
            : chance(60) ? any_step(id, any_id(all))
                         : any_change(id));
    }
}

TEST(undoing_at_any_moment_keeps_the_records_and_the_ledger_sound)
{
    for_each_seed(3, storm_of_undos);
}

int main(void)
{
    const struct CMUnitTest stories[] = {
        STORY(careful_reports_in_any_order_make_exactly_one_record_each),
        STORY(careless_reports_lose_nobody_and_flag_every_extra_record),
        STORY(after_every_command_the_ledger_equals_a_recount_and_undo_restores_all),
        STORY(undoing_at_any_moment_keeps_the_records_and_the_ledger_sound),
    };
    return RUN_STORIES(stories);
}
