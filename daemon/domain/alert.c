#include "domain/alert.h"

#include "base/memory.h"
#include "base/text.h"

#include <string.h>

const char *const ALERTS[] = {"trauma", "stemi", "stroke", "sepsis", NULL};

const char *alert_parse(const char *text)
{
    static const char *const fillers[] = {"alert", "code",   "activation", "team",      "acute",
                                          "major", "severe", "possible",   "suspected", NULL};
    static const char *const meanings[][2] = {
        {"trauma", "trauma"},       {"stemi", "stemi"},        {"stelevation", "stemi"},
        {"stelevationmi", "stemi"}, {"mi", "stemi"},           {"ami", "stemi"},
        {"heartattack", "stemi"},   {"stroke", "stroke"},      {"cva", "stroke"},
        {"lvo", "stroke"},          {"lvostroke", "stroke"},   {"sepsis", "sepsis"},
        {"septic", "sepsis"},       {"septicshock", "sepsis"}, {0},
    };
    auto_free char *plain = text_plain(text);
    auto_free char *line = text_one_line(plain);
    auto_buffer struct buffer name = {0};
    char *rest = NULL;
    for (char *word = strtok_r(line, " -_.!", &rest); word; word = strtok_r(NULL, " -_.!", &rest))
        if (text_index(fillers, word) < 0)
            buffer_add_text(&name, word);
    auto_free char *key = text_key(buffer_text(&name));
    return text_lookup(meanings, key);
}
