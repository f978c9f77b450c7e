/* What a column of a paper log can mean, and telling that from its heading. */
#pragma once

#include <stdbool.h>

enum meaning {
    COLUMN_UNKNOWN, /* saved as typed */
    COLUMN_IGNORED,
    COLUMN_NUMBER,
    COLUMN_DATE,
    COLUMN_DEPARTED_DATE,
    COLUMN_NOTIFIED,
    COLUMN_ARRIVED,
    COLUMN_DEPARTED,
    COLUMN_ETA,
    COLUMN_ETA_MINUTES,
    COLUMN_DESTINATION,
    COLUMN_STATUS,
    COLUMN_OUTCOME,
    COLUMN_DEPARTED_TO,
    COLUMN_LAST_NAME,
    COLUMN_FIRST_NAME,
    COLUMN_AGE_MONTHS,
    COLUMN_AGE_WEEKS,
    COLUMN_AGE_DAYS,
    /* A check mark gives the color or the outcome that the column is named for. */
    COLUMN_RED,
    COLUMN_YELLOW,
    COLUMN_GREEN,
    COLUMN_GRAY,
    COLUMN_BLACK,
    COLUMN_ADMITTED,
    COLUMN_DISCHARGED,
    COLUMN_TRANSFERRED,
    COLUMN_DIED,
    /* From here on each is named for a member of a patient. */
    COLUMN_TAG,
    COLUMN_COLOUR,
    COLUMN_HOSPITAL_COLOUR,
    COLUMN_AGE,
    COLUMN_BIRTH_DATE,
    COLUMN_MRN,
    /* From here on the cell is that member as it stands. */
    COLUMN_COMPLAINT,
    COLUMN_NAME,
    COLUMN_UNIT,
    COLUMN_SEX,
    COLUMN_PHONE,
    COLUMN_GCS,
    COLUMN_NEEDS,
    COLUMN_ALERTS,
    COLUMN_ONSET,
    COLUMN_LOCATION,
    COLUMN_TREATMENT,
    COLUMN_ALLERGIES,
    COLUMN_MECHANISM,
    COLUMN_ADDRESS,
    COLUMN_ID,
    MEANINGS,
};

/* A column holds one fact, or two, as "Age/Sex" does. */
struct meanings {
    enum meaning first, second; /* the second is COLUMN_UNKNOWN for none */
    bool sure;                  /* a heading that is not gives way to another that means the same */
};

struct meanings log_heading_meanings(const char *heading);

/* For a heading in two rows. The upper one may be that of a column further left. */
struct meanings log_subheading_meanings(const char *upper, const char *lower);

/* "Time out" is when they left the scene, or else the ED. It is first taken as COLUMN_NOTIFIED. */
bool log_heading_says_out(const char *heading);

/* The names in a mapping: "arrived", or "age/sex". The caller frees the second result. */
const char *log_meaning_name(enum meaning meaning);
char *log_meanings_name(struct meanings meanings);
bool log_meanings_parse(const char *name, struct meanings *meanings);
