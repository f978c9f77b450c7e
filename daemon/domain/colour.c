#include "domain/colour.h"

#include "base/memory.h"
#include "base/text.h"

#include <string.h>

/* The name first. The numbers are NEMSIS's codes. "B" is left out: some systems have a blue. */
static const char *const words[COLOURS][7] = {
    [RED] = {"red", "immediate", "r", "p1", "2708001"},
    [YELLOW] = {"yellow", "delayed", "y", "p2", "2708003"},
    [GREEN] = {"green", "minor", "minimal", "g", "p3", "2708005"},
    [GRAY] = {"gray", "grey", "expectant", "2708007"},
    [BLACK] = {"black", "dead", "deceased", "morgue", "2708009"},
    [UNKNOWN] = {"unknown"},
};

const char *colour_name(enum colour colour)
{
    return words[colour][0];
}

bool colour_parse(const char *text, enum colour *colour)
{
    auto_free char *key = text_key(text);
    for (*colour = RED; *colour < COLOURS; (*colour)++)
        if (text_index(words[*colour], key) >= 0)
            return true;
    return false;
}

bool places_parse(const char *text, struct places *places)
{
    auto_free char *copy = xstrdup(text);
    char *rest = NULL;
    for (enum colour colour = RED; colour <= GREEN; colour++) {
        const char *number = strtok_r(colour == RED ? copy : NULL, "/, \t", &rest);
        int64_t value;
        if (!number || !text_to_integer(number, 0, MAX_PLACES, &value))
            return false;
        places->of[colour] = (int)value;
    }
    return !strtok_r(NULL, "/, \t", &rest);
}

json_t *places_json(struct places places)
{
    return json_pack("{si si si}", "red", places.of[RED], "yellow", places.of[YELLOW], "green",
                     places.of[GREEN]);
}
