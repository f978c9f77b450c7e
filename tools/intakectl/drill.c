/* Playing a scenario, as a drill of its own. */
#include "base/clock.h"
#include "base/memory.h"
#include "base/text.h"
#include "client.h"
#include "lookup.h"
#include "scenario.h"
#include "show.h"

#include <string.h>

struct play {
    const char *incident; /* its id */
    const char *tag_prefix;
    double speed;
    int64_t start;
    bool past;
};

/* A scenario can do nothing outside its own drill. Those of the second list get the incident as their first
 * word. */
static const char *const of_patients[] = {
    "capacity set", "poll",      "notify",     "arrive",      "update",   "retriage",
    "retag",        "ack",       "handover",   "divert",      "cancel",   "depart",
    "merge",        "undo",      "dismiss",    "trip update", "trip ack", "trip empty",
    "trip cancel",  "trip join", "trip apart", NULL};
static const char *const of_incident[] = {"incident update",
                                          "incident all-clear",
                                          "incident close",
                                          "duty",
                                          "position",
                                          "note",
                                          "message",
                                          "request",
                                          NULL};

/* Each playing has tags of its own, or it would find the last one's patients. */
static char *with_tags(const char *text, const char *prefix)
{
    struct buffer out = {0};
    for (; *text; text++) {
        if (*text == '@' && text[1] >= '0' && text[1] <= '9')
            buffer_add_text(&out, prefix);
        else
            buffer_add(&out, text, 1);
    }
    return buffer_take(&out);
}

static bool is_an_id(const char *word)
{
    return strlen(word) >= 36 && strspn(word, "0123456789abcdef-") >= 8 && word[8] == '-';
}

static json_t *members_of(const struct play *play, const struct cue *cue, const struct command **command)
{
    auto_free char *text = with_tags(cue->text, play->tag_prefix);
    auto_free char **words = scenario_split(text);
    int taken;
    *command = command_find(words, &taken);
    bool about_incident = *command && text_index(of_incident, (*command)->name) >= 0;
    if (!*command || (!about_incident && text_index(of_patients, (*command)->name) < 0))
        fail(EXIT_USAGE, "a scenario can't do \"%s\"", words[0] ? words[0] : "");

    size_t count = 0;
    auto_free char **all = xalloc((strlen(text) + 4) * sizeof *all);
    if (about_incident)
        all[count++] = (char *)play->incident;
    for (char **word = words + taken; *word; word++) {
        if (is_an_id(*word + (strchr(*word, '=') ? strcspn(*word, "=") + 1 : 0)) ||
            !strncmp(*word, "--incident", 10) || !strncmp(*word, "--at", 4))
            fail(EXIT_USAGE, "a scenario names no incident, time or id: it has its own");
        all[count++] = *word;
    }
    all[count] = (char *)"--drill";
    return command_parse(*command, all);
}

static void perform(const struct play *play, const struct cue *cue)
{
    const struct command *command;
    json_auto_t *members = members_of(play, cue, &command);
    if (text_index((const char *[]){"poll", "notify", "arrive", NULL}, command->name) >= 0)
        json_set_text(members, "incident", play->incident);
    if (play->past && strcmp(command->name, "capacity set") != 0)
        json_set_text(members, "at", clock_format(play->start + cue->time).text);
    const json_t *eta = json_object_get(members, "eta_minutes");
    if (eta && !play->past)
        json_object_set_new(members, "eta_minutes", json_real(json_number_value(eta) / play->speed));
    json_auto_t *answer = command_run(command, members);
    if (json_int(answer, "status") == 409)
        fprintf(stderr, "          passed over: %s\n", json_text(answer, "detail"));
}

static void check(const struct play *play, const struct cue *cue)
{
    const struct command *command;
    json_decref(members_of(play, cue, &command));
}

static void show_and_perform(const struct play *play, const struct cue *cue)
{
    int64_t wait = play->start + (int64_t)((double)cue->time / play->speed) - clock_now();
    if (!play->past && wait > 0)
        clock_sleep(wait);
    auto_free char *line = text_one_line(cue->text);
    int seconds = (int)(cue->time / SECOND);
    fprintf(stderr, "%d:%02d:%02d  %s\n", seconds / 3600, seconds / 60 % 60, seconds % 60, line);
    perform(play, cue);
}

static void for_each_cue(const struct scenario *scenario, const struct play *play,
                         void (*act)(const struct play *, const struct cue *))
{
    for (size_t i = 0; i < scenario->count; i++) {
        auto_free char *place = xformat("%s:%d: ", scenario->path, scenario->cues[i].line);
        failure_place = place;
        if (act == show_and_perform && i % 25 == 0)
            fprintf(stderr, "-- %zu of %zu steps done\n", i, scenario->count);
        act(play, &scenario->cues[i]);
        failure_place = NULL;
    }
}

/* Declaring a name that is open joins that incident, as when two playings begin within a second. */
static json_t *declare(const struct command *command, const char *title, int64_t start)
{
    for (int playing = 1; playing <= 100; playing++) {
        auto_free char *number = playing > 1 ? xformat(", no. %d", playing) : xstrdup("");
        auto_free char *name =
            xformat("%s (drill of %s%s)", title, clock_format_local(start, "%T").text, number);
        json_auto_t *declaration =
            json_pack("{ss sb ss}", "name", name, "drill", true, "at", clock_format(start).text);
        json_auto_t *incident = client_request("POST", command->path, declaration);
        if (json_time(incident, "declared_at") == start)
            return json_incref(incident);
    }
    fail(EXIT_REFUSED, "could not declare a drill of its own; close the earlier ones");
}

static json_t *play_scenario(const struct command *command, json_t *members)
{
    const json_t *speed = json_object_get(members, "speed");
    auto_free char *prefix = xformat("D%06d", (int)(clock_now() % 1000000));
    struct play play = {"unknown", prefix, speed ? json_number_value(speed) : 1,
                        .past = json_flag(members, "past")};
    if (play.speed < 0.1)
        fail(EXIT_USAGE, "give a speed of 0.1 or more");
    struct scenario scenario = scenario_read(json_text(members, "scenario"));
    lookups_are_dry = true;
    for_each_cue(&scenario, &play, check);
    lookups_are_dry = false;

    client_use_hospital_zone();
    play.start = clock_now() - (play.past ? scenario.cues[scenario.count - 1].time : 0);
    json_auto_t *incident = declare(command, scenario.title, play.start);
    lookups_incident = play.incident = json_text(incident, "id");
    tolerate_conflicts = true; /* staff who take part may have been quicker */
    for_each_cue(&scenario, &play, show_and_perform);
    scenario_free(&scenario);
    auto_free char *path = xformat("%s/%s", command->path, play.incident);
    return client_request("GET", path, NULL);
}

static void show_played(const json_t *incident)
{
    print_line(incident,
               "Played {name}, with {counts.patients} invented patients. Next: intakectl report {id}");
}

const struct command drill_commands[] = {
    {"drill", "Play a scenario against this hospital, as a drill.", "POST", "/v1/incidents",
     ARGUMENTS({"SCENARIO", "scenario", TEXT, "bus-crash, airport-waves, festival-surge, or a file"},
               {"--speed", "speed", NUMBER, "times as fast as life"},
               {"--past", "past", SWITCH, "all at once, dated as if it had just ended"}),
     show_played, .run = play_scenario},
    {0},
};
