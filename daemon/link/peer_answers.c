#include "link/peer_answers.h"

#include "base/clock.h"
#include "base/memory.h"
#include "base/text.h"

#include <string.h>
#include <strings.h>

enum {
    MOST_COUNTED = 10 * 1000 * 1000, /* so that the region's sums fit an integer */
    LONGEST_ID = 64,
};

/* A shape is JSON. An object names the members that are used, with * for all; one that ends in ? may be null
 * or missing. An array holds the shape of its items. A string is a type, or words between bars. */
#define COLOUR "\"|red|yellow|green|gray|black|unknown|\""
#define LEDGER \
    "{\"offered\": \"count\", \"committed\": \"count\", \"inbound\": \"count\", \"as_of_seq?\": \"seq\"}"
#define OUTCOME \
    "\"|on_the_way|unknown|never_came|diverted|arrived|in_department|admitted|discharged|transferred|" \
    "left|died|departed|at_scene|dead|refused|released|cancelled|withdrawn|withdrawing|\""
#define CAPACITY \
    "{\"hospital\": {\"id\": \"text\", \"name\": \"text\", \"trauma_center?\": \"flag\", " \
    "\"capabilities\": [\"text\"]}, \"drill\": \"flag\", \"status\": \"|open|advisory|divert|closed|\", " \
    "\"red\": " LEDGER ", \"yellow\": " LEDGER ", \"green\": " LEDGER ", \"source\": \"text\", " \
    "\"reported_at?\": \"time\", \"stale\": \"flag\", \"degraded\": \"flag\", " \
    "\"services\": {\"*\": \"text\"}, \"beds\": {\"*\": \"count\"}, \"note?\": \"text\", " \
    "\"reason?\": \"text\", \"until?\": \"time\", \"attended?\": \"flag\", \"seq\": \"seq\"}"

#define FOLLOWED \
    "[{\"id\": \"text\", \"status\": \"|inbound|arrived|departed|diverted|cancelled|merged|\", " \
    "\"merged_into?\": \"text\", \"incident?\": \"text\", \"tag?\": \"text\", \"location?\": \"text\", " \
    "\"acknowledged_at?\": \"time\", \"arrived_at?\": \"time\", \"left_over?\": \"flag\"}]"
#define MESSAGES \
    "[{\"seq\": \"seq\", \"at\": \"time\", \"from\": \"|hospital|unit|\", \"drill\": \"flag\", " \
    "\"unit?\": \"text\", \"text?\": \"text\", \"incidents?\": [\"text\"], \"told?\": [\"text\"]}]"

static const char *const SHAPES[][2] = {
    {"capacity", CAPACITY},
    {"share",
     "{\"offer?\": {\"source\": \"|staff|precommitment|standing|\", "
     "\"places\": {\"red\": \"count\", \"yellow\": \"count\", \"green\": \"count\"}}, "
     "\"records\": [{\"kind\": \"|patient|transport|scene|\", \"hospital?\": \"text\", "
     "\"hospital_name?\": \"text\", \"ids\": [\"text\"], \"tags\": [\"text\"], \"made_up?\": \"flag\", "
     "\"triage\": " COLOUR ", \"outcome\": " OUTCOME ", \"destination?\": \"text\", "
     "\"origin?\": \"|sent|announced|unannounced|transfer|\", \"unit_key?\": \"text\", "
     "\"tagged?\": \"flag\", \"flagged?\": \"flag\", \"first_at\": \"time\", \"at\": \"time\"}]}"},
    {"everyone", "{\"patients\": [{\"id?\": \"text\", \"tag?\": \"text\", \"earlier_tags?\": [\"text\"], "
                 "\"to?\": \"text\", \"status\": \"|inbound|arrived|departed|diverted|cancelled|merged|\", "
                 "\"triage\": " COLOUR "}], "
                 "\"next?\": \"text\"}"},
    {"periods",
     "{\"incidents\": [{\"declared_at\": \"time\", \"ended_at?\": \"time\", \"last_event_at\": \"time\"}]}"},
    {"poll", "{\"id\": \"text\", \"state\": \"|waiting|confirmed|timed_out|\", \"source\": \"text\", "
             "\"answer\": {\"red\": \"count\", \"yellow\": \"count\", \"green\": \"count\"}, "
             "\"answered_at?\": \"time\", \"late\": \"flag\", \"capacity\": " CAPACITY "}"},
    {"found", "{\"patients\": [{\"tag?\": \"text\", \"status\": \"text\", \"triage\": " COLOUR "}], "
              "\"next?\": \"text\"}"},
    {"news", "{\"hospital\": {\"id\": \"text\"}, \"seq\": \"seq\", \"patients\": " FOLLOWED ", "
             "\"messages\": " MESSAGES "}"},
    {"followed", "{\"patients\": " FOLLOWED ", \"next?\": \"text\"}"},
    {"messages", "{\"messages\": " MESSAGES "}"},
    {"message", "{\"seq\": \"seq\"}"},
    {"incidents", "{\"incidents\": [{\"id\": \"text\"}]}"},
    {"inquiry", "{\"possible_match\": \"flag\", \"unidentified?\": \"count\", \"family_phone?\": \"text\"}"},
    {"notification",
     "{\"patients\": [{\"id\": \"text\", \"status\": \"text\", \"triage\": " COLOUR ", "
     "\"notified_at?\": \"time\"}], \"capacity\": {\"hospital\": {\"id\": \"text\"}, \"seq\": \"seq\"}, "
     "\"warnings?\": [{\"code?\": \"text\", \"pointer?\": \"text\", \"detail\": \"text\"}]}"},
    {0},
};

static bool is_of_type(const json_t *value, const char *type)
{
    json_int_t number = json_is_integer(value) ? json_integer_value(value) : -1;
    const char *text = json_string_value(value);
    int64_t time;
    if (!strcmp(type, "flag"))
        return json_is_boolean(value);
    if (!strcmp(type, "count") || !strcmp(type, "seq"))
        return number >= 0 && (number <= MOST_COUNTED || !strcmp(type, "seq"));
    if (!text || !strcmp(type, "text"))
        return text != NULL;
    if (!strcmp(type, "time"))
        return clock_parse(text, 0, &time) && time > 0 && !strcmp(clock_format(time).text, text);
    auto_free char *word = xformat("|%s|", text);
    return !strchr(text, '|') && strstr(type, word);
}

// NOLINTNEXTLINE(misc-no-recursion): as deep as the shapes above
static bool fits(json_t *value, json_t *shape)
{
    if (json_is_string(shape))
        return is_of_type(value, json_string_value(shape));
    bool good = value && json_typeof(value) == json_typeof(shape);
    const char *name;
    json_t *each;
    for (size_t i = 0; i < json_array_size(value); i++)
        good = good && fits(json_array_get(value, i), json_array_get(shape, 0));
    if (json_object_get(shape, "*")) {
        json_object_foreach (value, name, each)
            good = good && fits(each, json_object_get(shape, "*"));
        return good;
    }
    json_object_foreach (shape, name, each) {
        size_t length = strcspn(name, "?");
        json_t *member = json_object_getn(value, name, length);
        good = good && ((name[length] && (!member || json_is_null(member))) || fits(member, each));
    }
    return good;
}

char *peer_answer_other_hospital(const char *peer, const json_t *capacity)
{
    const char *id = json_text(json_object_get(capacity, "hospital"), "id");
    if (!id || !strcasecmp(id, peer))
        return NULL;
    size_t plain = strspn(id, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-_");
    return xformat("Its url answers as another hospital (%.*s): check the url and the id.",
                   (int)(plain < LONGEST_ID ? plain : LONGEST_ID), id);
}

bool peer_answer_is_older(const json_t *capacity)
{
    return !json_object_get(capacity, "attended");
}

char *peer_answer_fault(const char *peer, const char *kind, json_t *answer)
{
    const char *written = text_lookup(SHAPES, kind);
    json_auto_t *shape = json_parse(written ? written : "{\"id\": \"text\"}");
    bool names_hospital = !strcmp(kind, "capacity") || !strcmp(kind, "news");
    char *fault =
        peer_answer_other_hospital(peer, names_hospital ? answer : json_object_get(answer, "capacity"));
    if (fault || fits(answer, shape))
        return fault;
    return xstrdup("What answers at its url is not intaked, or its answer makes no sense.");
}
