/* Triage colours. */
#pragma once

#include "base/json.h"

enum colour {
    RED,
    YELLOW,
    GREEN,
    GRAY,
    BLACK,
    UNKNOWN,
    COLOURS,
};

/* A hospital offers places for the first three only. */
enum {
    PLACE_COLOURS = GREEN + 1
};

struct places {
    int of[PLACE_COLOURS];
};

enum {
    MAX_PLACES = 9999
};

const char *colour_name(enum colour colour);

/* A colour's name or a usual synonym, in any letter case and spacing. */
bool colour_parse(const char *text, enum colour *colour);

/* Red, yellow and green as "4/3/10"; commas or spaces do as well. */
bool places_parse(const char *text, struct places *places);

/* A new {red, yellow, green}. */
json_t *places_json(struct places places);
