/* Finding the columns of a paper log by their headings. Private to the paper log's reader. */
#pragma once

#include "formats/sheets/grid.h"

enum meaning {
    COLUMN_UNKNOWN,
    COLUMN_IGNORED,
    COLUMN_NUMBER,
    COLUMN_DATE,
    COLUMN_TIME,
    COLUMN_ARRIVED,
    COLUMN_DEPARTED,
    COLUMN_ETA,
    COLUMN_DESTINATION,
    COLUMN_STATUS,
    COLUMN_OUTCOME,
    COLUMN_LAST_NAME,
    COLUMN_FIRST_NAME,
    COLUMN_AGE_AND_SEX,
    /* From here on each is the member of a patient that log_member names. */
    COLUMN_TAG,
    COLUMN_COLOUR,
    COLUMN_HOSPITAL_COLOUR,
    COLUMN_AGE,
    COLUMN_COMPLAINT,
    COLUMN_NAME,
    COLUMN_UNIT,
    COLUMN_SEX,
    COLUMN_MRN,
    COLUMN_BIRTH_DATE,
    COLUMN_PHONE,
    COLUMN_GCS,
    COLUMN_NEEDS,
    COLUMN_LOCATION,
    COLUMN_ID,
    MEANINGS,
};

enum meaning log_meaning_of(const char *heading);
const char *log_member(enum meaning meaning);

/* How many of a row's cells are known headings. */
int log_heading_score(const json_t *row);

/* The place of the first row that is one of headings, or -1. */
int log_find_headings(const json_t *grid);
