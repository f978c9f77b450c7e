#include "formats/paper/log_columns.h"

#include "base/memory.h"
#include "base/text.h"

#include <string.h>

/* Headings are compared without case, spaces and punctuation. */
static const struct {
    const char *member;
    const char *headings;
} columns[MEANINGS] = {
    [COLUMN_IGNORED] = {NULL, " incident drill earliertags handedover currentcolour departedto procedures "},
    [COLUMN_NUMBER] = {NULL, " no nr num number line row patientno ptno "},
    [COLUMN_DATE] = {NULL, " date day "},
    [COLUMN_TIME] =
        {NULL,
         " time datetime timestamp notified notifiedat timeout timeleft leftscene offscene timeoffscene "
         "transporttime timetransported timeoftransport departuretime timedeparted departed departure "},
    [COLUMN_ARRIVED] = {NULL, " arrived arrival arrivaltime arrivedat timearrived timeofarrival timein "
                              "edarrival hospitalarrival "},
    [COLUMN_DEPARTED] = {NULL, " outcometime dispositiontime "},
    [COLUMN_ETA] = {NULL, " eta "},
    [COLUMN_DESTINATION] =
        {NULL, " destination dest hospital receivinghospital destinationhospital facility receivingfacility "
               "to transportedto sentto "},
    [COLUMN_STATUS] = {NULL, " status "},
    [COLUMN_OUTCOME] = {NULL, " outcome disposition dispo "},
    [COLUMN_LAST_NAME] = {NULL, " last lastname namelast lname surname familyname patientlastname "},
    [COLUMN_FIRST_NAME] = {NULL, " first firstname namefirst fname forename givenname patientfirstname "},
    [COLUMN_AGE_AND_SEX] = {NULL, " agesex sexage agegender genderage "},
    [COLUMN_TAG] =
        {"tag",
         " tag tagno tagnumber tagid mettag mettagno mettagnumber triagetag triagetagno triagetagnumber "
         "fieldtag fieldtagnumber barcode "},
    [COLUMN_COLOUR] = {"field_triage",
                       " priority color colour prioritycolor prioritycolour colorpriority colourpriority "
                       "triage triagecategory triagecolor triagecolour triagelevel category acuity "
                       "tagcolor tagcolour fieldcolour fieldcolor fieldtriage "},
    [COLUMN_HOSPITAL_COLOUR] = {"hospital_triage", " hospitalcolour hospitalcolor hospitaltriage edtriage "},
    [COLUMN_AGE] = {"age", " age approxage ageyears "},
    [COLUMN_COMPLAINT] = {"complaint", " complaint chiefcomplaint cc injury injuries problem "},
    [COLUMN_NAME] = {"name", " name patientname namelastfirst fullname "},
    [COLUMN_UNIT] = {"unit",
                     " ambulance amb ambulanceno unit unitno unitid medic transportunit transportingunit "
                     "transportedby vehicle "},
    [COLUMN_SEX] = {"sex", " sex gender mf "},
    [COLUMN_MRN] = {"mrn", " mrn medicalrecordnumber "},
    [COLUMN_BIRTH_DATE] = {"birth_date", " birthdate dateofbirth dob born "},
    [COLUMN_PHONE] = {"phone", " phone "},
    [COLUMN_GCS] = {"gcs", " gcs "},
    [COLUMN_NEEDS] = {"needs", " needs "},
    [COLUMN_LOCATION] = {"location", " edlocation bed room "},
    [COLUMN_ID] = {"patient", " recordid "},
};

static enum meaning listed_meaning(const char *heading)
{
    auto_free char *key = text_search_key(heading);
    if (!*key)
        return strchr(heading, '#') ? COLUMN_NUMBER : COLUMN_UNKNOWN;
    auto_free char *word = xformat(" %s ", key);
    for (enum meaning meaning = COLUMN_IGNORED; meaning < MEANINGS; meaning++)
        if (strstr(columns[meaning].headings, word))
            return meaning;
    return COLUMN_UNKNOWN;
}

/* Brackets matter in "Name (last)", and not in "Time (24 h)". */
enum meaning log_meaning_of(const char *heading)
{
    enum meaning whole = listed_meaning(heading);
    if (whole == COLUMN_LAST_NAME || whole == COLUMN_FIRST_NAME)
        return whole;
    auto_free char *bare = xstrndup(heading, strcspn(heading, "(["));
    return listed_meaning(bare);
}

const char *log_member(enum meaning meaning)
{
    return columns[meaning].member;
}

int log_heading_score(const json_t *row)
{
    int score = 0;
    bool of_patients = false;
    for (size_t i = 0; i < json_array_size(row); i++) {
        enum meaning meaning = log_meaning_of(json_string_value(json_array_get(row, i)));
        score += meaning != COLUMN_UNKNOWN;
        of_patients = of_patients || meaning == COLUMN_TAG || meaning == COLUMN_COLOUR;
    }
    return of_patients && score >= 2 ? score : 0;
}

int log_find_headings(const json_t *grid)
{
    for (size_t i = 0; i < json_array_size(grid) && i < 50; i++)
        if (log_heading_score(json_array_get(grid, i)))
            return (int)i;
    return -1;
}
