#include "wave.h"

#include "base/clock.h"
#include "base/memory.h"
#include "command.h"
#include "domain/colour.h"
#include "fail.h"

#include <stdlib.h>

struct wave {
    struct scenario *scenario;
    int line;
    unsigned short seed[3];
    int left[PLACE_COLOURS];
    int children; /* in 100 */
    const json_t *injuries;
};

static int roll(struct wave *wave, int bound)
{
    return (int)(nrand48(wave->seed) % bound);
}

/* The sickest tend to come first. */
static enum colour next_colour(struct wave *wave)
{
    int pick = roll(wave, 3 * wave->left[RED] + 2 * wave->left[YELLOW] + wave->left[GREEN]);
    enum colour colour = pick < 3 * wave->left[RED]                            ? RED
                         : pick < 3 * wave->left[RED] + 2 * wave->left[YELLOW] ? YELLOW
                                                                               : GREEN;
    wave->left[colour]--;
    return colour;
}

static char *description(struct wave *wave)
{
    int age = roll(wave, 100) < wave->children ? 3 + roll(wave, 12) : 18 + roll(wave, 60),
        sex = roll(wave, 2);
    const json_t *injury =
        json_array_get(wave->injuries, (size_t)roll(wave, (int)json_array_size(wave->injuries)));
    return xformat("--age %d --sex %c --complaint \"%s\"", age, "fm"[sex], json_string_value(injury));
}

#define CUE(wave, time, ...) cues_add((wave)->scenario, time, (wave)->line, __VA_ARGS__)

/* Now and then the door disagrees with the field. */
static void add_stay(struct wave *wave, int64_t arrival, const char *tag, enum colour colour,
                     const char *more)
{
    static const char *const places[] = {"Trauma", "Bay", "Fast track"};
    static const char *const outcomes[] = {"admitted --to ICU", "admitted --to Ward", "discharged"};
    if (roll(wave, 7) == 0)
        colour = colour == YELLOW && roll(wave, 2) ? GREEN : colour == YELLOW ? RED : YELLOW;
    int room = 1 + roll(wave, 3), stay = 25 + roll(wave, 50);
    CUE(wave, arrival, "arrive %s --triage %s --location '%s %d' %s", tag, colour_name(colour),
        places[colour], room, more);
    CUE(wave, arrival + stay * MINUTE, "depart %s %s", tag, outcomes[colour]);
}

static char *new_tag(const struct wave *wave)
{
    return xformat("@%04zu", 5000 + wave->scenario->count);
}

/* A brief call with counts, a full one for each patient, and the door. */
static void add_ambulance(struct wave *wave, int64_t arrival, int aboard)
{
    int minutes = 6 + roll(wave, 9), counts[PLACE_COLOURS] = {0};
    int64_t call = arrival > minutes * MINUTE ? arrival - minutes * MINUTE : 0;
    auto_free char *unit = xformat("--unit 'Medic %zu'", 100 + wave->scenario->count / 6);
    for (int seat = 0; seat < aboard; seat++) {
        enum colour colour = next_colour(wave);
        auto_free char *tag = new_tag(wave);
        auto_free char *about = description(wave);
        counts[colour]++;
        CUE(wave, call + (arrival - call) / 4, "notify %s %s:%s %s", unit, colour_name(colour), tag, about);
        CUE(wave, call + (arrival - call) / 3, "ack %s", tag);
        add_stay(wave, arrival, tag, colour, "");
        CUE(wave, arrival + (3 + roll(wave, 12)) * MINUTE, "handover %s", tag);
    }
    CUE(wave, call, "notify %s --counts %d/%d/%d --eta %d", unit, counts[RED], counts[YELLOW], counts[GREEN],
        minutes - 2 + roll(wave, 4));
}

static const struct command wave_line = {
    "wave",
    .arguments = ARGUMENTS({"PATIENTS", "patients", PLACES, ""}, {"--minutes", "minutes", NUMBER, ""},
                           {"--walk-ins", "walk_ins", NUMBER, ""}, {"--children", "children", NUMBER, ""},
                           {"--injuries", "injuries", LIST, ""})};

void wave_add_cues(struct scenario *scenario, int64_t start, int line, char **words)
{
    json_auto_t *options = command_parse(&wave_line, words);
    json_auto_t *usual = json_pack("[sss]", "Blunt trauma", "Fracture", "Lacerations");
    struct wave wave = {
        scenario, line, {(unsigned short)line, 7, 11}, .children = (int)json_int(options, "children")};
    wave.injuries =
        json_array_size(json_object_get(options, "injuries")) ? json_object_get(options, "injuries") : usual;
    int total = 0;
    for (enum colour colour = RED; colour <= GREEN; colour++)
        total += wave.left[colour] = (int)json_int(json_object_get(options, "patients"), colour_name(colour));
    int64_t minutes = json_int(options, "minutes");
    if (!total || total > 1000 || minutes < 1 || minutes > 3000)
        fail(EXIT_USAGE, "a wave needs 1 to 1,000 patients as red/yellow/green, and --minutes");

    for (int done = 0, walked = 0, aboard; done < total; done += aboard) {
        int64_t arrival = start + minutes * MINUTE * done / total;
        bool on_their_own = walked * 100 < json_int(options, "walk_ins") * (done + 1);
        aboard = on_their_own ? 1 : 1 + roll(&wave, total - done < 3 ? total - done : 3);
        walked += on_their_own;
        if (on_their_own) {
            auto_free char *tag = new_tag(&wave);
            auto_free char *about = description(&wave);
            auto_free char *more = xformat("--mode private %s", about);
            add_stay(&wave, arrival, tag, next_colour(&wave), more);
        } else {
            add_ambulance(&wave, arrival, aboard);
        }
    }
}
