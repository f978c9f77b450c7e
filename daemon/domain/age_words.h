/* A written age, taken apart into its numbers, words and signs. For person.c. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

enum {
    MOST_AGE_WORDS = 16
};

struct age_word {
    char text[16]; /* in lower case, without accents; empty at the end of the list */
    bool is_number;
    double number;
    bool capital; /* it began with one */
};

/* "Approx. 2½ y.o." is approx, 2.5, y, o. Spaces, brackets and the dots of abbreviations are dropped. False
 * if it has anything that no age has, or that could be misread. */
bool age_words_split(const char *text, struct age_word words[MOST_AGE_WORDS + 1]);
