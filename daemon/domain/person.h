/* Age and sex, as crews say them. */
#pragma once

#include <stdbool.h>

struct age {
    bool has_years; /* false for "adult" and "peds" */
    double years;
    bool pediatric;
};

/* "34", "6 mo", "3 weeks", "1 y 6 mo", "40s" (taken as 45), "adult", "peds" and the like. */
bool age_parse(const char *text, int pediatric_under, struct age *age);

/* "f", "m" or "x", or NULL if the text is none of them. */
const char *sex_parse(const char *text);
