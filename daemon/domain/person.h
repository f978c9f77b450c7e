/* Age and sex, as crews say them. */
#pragma once

#include <stdbool.h>

struct age {
    bool has_years; /* false for "adult", "peds", "over 65" and a range that is too wide */
    double years;   /* of a range, its middle */
    bool pediatric;
    bool adult;              /* neither, if a range lies on both sides of `pediatric_under` */
    const char *sex;         /* as sex_parse gives it, if the text said that too */
    double youngest, oldest; /* that the words allow */
};

/* "34", "6 mo", "2 hours", "1 y 6 mo", "40s" (taken as 45), "20-30", "~45", "45M", "newborn" and the like.
 * False for what could mean two things: "18M" is a man or a toddler. */
bool age_parse(const char *text, int pediatric_under, struct age *age);

/* "f", "m" or "x", or NULL if the text is none of them. */
const char *sex_parse(const char *text);
