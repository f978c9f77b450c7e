/* The words that people and programs put where a tag should be, when there is none. */
#pragma once

#include <stdbool.h>

/* Whether the text has no letters or digits but those of such words. */
bool filler_words_only(const char *text);
