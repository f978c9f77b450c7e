#include "formats/paper/log_columns.h"

#include "base/memory.h"
#include "base/text.h"
#include "formats/paper/written_words.h"

#include <ctype.h>
#include <string.h>

#define SURELY_OUT " timeout timeleft departuretime timedeparted departed departure "
#define MAYBE_OUT " out outtime left lefttime depart departtime dep timeofdeparture "

enum {
    LONGEST_HEADING = 400
};

/* Headings are compared without case, spaces and punctuation. Two `sure` ones of one meaning are an error, so
 * a heading that is added goes under `also`: a log that imported before then still does. */
static const struct {
    const char *name, *sure, *also;
} columns[MEANINGS] = {
    [COLUMN_UNKNOWN] = {"unread"},
    [COLUMN_IGNORED] = {"ignore", " incident drill earliertags handedover currentcolour procedures ",
                        " currentcolor "},
    [COLUMN_NUMBER] = {"number", " no nr num number line row patientno ptno ", " item seq entry "},
    [COLUMN_DATE] = {"date", " date day ", " arrivaldate dateofarrival datein datearrived transportdate "},
    [COLUMN_DEPARTED_DATE] =
        {"departed_date", NULL,
         " dateout dischargedate dispositiondate dispodate dateofdischarge outcomedate "},
    [COLUMN_NOTIFIED] = {"notified",
                         " time datetime timestamp notified notifiedat leftscene offscene timeoffscene "
                         "transporttime timetransported timeoftransport" SURELY_OUT,
                         " called timecalled calltime timeofcall timenotified notificationtime radiotime "
                         "hospitalnotified timeleftscene departedscene scenedeparture enroute timeenroute "
                         "timesent" MAYBE_OUT},
    [COLUMN_ARRIVED] = {"arrived",
                        " arrived arrival arrivaltime arrivedat timearrived timeofarrival timein edarrival "
                        "hospitalarrival ",
                        " in intime arr arrtime timearr arrive toa doortime erarrival edarrivaltime "
                        "erarrivaltime arriveded arrivedated arrivedathospital timereceived received checkin "
                        "checkintime timeined timeiner "},
    [COLUMN_DEPARTED] = {"departed", " outcometime dispositiontime ",
                         " dispotime disptime timeofdisposition timeofdispo timeofoutcome dischargetime "
                         "timedischarged timeofdischarge dctime lefted timelefted eddeparture "
                         "eddeparturetime checkout checkouttime "},
    [COLUMN_ETA] = {"eta", " eta ", " estimatedarrival estarrival estimatedtimeofarrival "},
    [COLUMN_ETA_MINUTES] = {"eta_minutes", NULL, " etamin etamins etaminutes etainminutes minutesout "},
    [COLUMN_DESTINATION] = {"destination",
                            " destination dest hospital receivinghospital destinationhospital facility "
                            "receivingfacility to transportedto sentto ",
                            " hosp hospitaldestination destinationfacility transportdestination takento "
                            "hospitalname desthospital "},
    [COLUMN_STATUS] = {"status", " status "},
    [COLUMN_OUTCOME] = {"outcome", " outcome disposition dispo ",
                        " disp finaldisposition eddisposition erdisposition eddispo finaldispo "
                        "dispositioncode "},
    [COLUMN_DEPARTED_TO] = {"departed_to", NULL, " departedto admittedto "},
    [COLUMN_LAST_NAME] = {"last_name", " last lastname namelast lname surname familyname patientlastname "},
    [COLUMN_FIRST_NAME] = {"first_name",
                           " first firstname namefirst fname forename givenname patientfirstname "},
    [COLUMN_AGE_MONTHS] = {"age_months", NULL, " agemonths agemonth agemo agemos agemths ageinmonths "},
    [COLUMN_AGE_WEEKS] = {"age_weeks", NULL, " ageweeks agewk agewks ageinweeks "},
    [COLUMN_AGE_DAYS] = {"age_days", NULL, " agedays ageindays "},
    [COLUMN_RED] = {"red", NULL, " red immediate "},
    [COLUMN_YELLOW] = {"yellow", NULL, " yellow delayed "},
    [COLUMN_GREEN] = {"green", NULL, " green minor minimal "},
    [COLUMN_GRAY] = {"gray", NULL, " gray grey expectant "},
    [COLUMN_BLACK] = {"black", NULL, " black "},
    [COLUMN_ADMITTED] = {"admitted", NULL, " admitted admit "},
    [COLUMN_DISCHARGED] = {"discharged", NULL, " discharged discharge "},
    [COLUMN_TRANSFERRED] = {"transferred", NULL, " transferred transfer "},
    [COLUMN_DIED] = {"died", NULL, " died expired deceased dead morgue timeofdeath "},
    [COLUMN_TAG] = {"tag",
                    " tag tagno tagnumber tagid mettag mettagno mettagnumber triagetag triagetagno "
                    "triagetagnumber fieldtag fieldtagnumber barcode ",
                    " triagetagid disastertag mcitag emstag smarttag "},
    [COLUMN_COLOUR] = {"field_triage",
                       " priority color colour prioritycolor prioritycolour colorpriority colourpriority "
                       "triage triagecategory triagecolor triagecolour triagelevel category acuity "
                       "tagcolor tagcolour fieldcolour fieldcolor fieldtriage ",
                       " cat triagecat pri prio triagepriority triagestatus triagecode triageclass "
                       "colorcode start startcategory starttriage saltcategory initialtriage scenetriage "
                       "emstriage "},
    [COLUMN_HOSPITAL_COLOUR] = {"hospital_triage", " hospitalcolour hospitalcolor hospitaltriage edtriage ",
                                " ertriage edcolor ercolor "},
    [COLUMN_AGE] = {"age", " age approxage ageyears ", " ageyrs ageyr ageinyears yrs years "},
    [COLUMN_BIRTH_DATE] = {"birth_date", " birthdate dateofbirth dob born ", " birthday "},
    [COLUMN_MRN] = {"mrn", " mrn medicalrecordnumber ", " mr medicalrecord medrec medrecord chart "},
    [COLUMN_COMPLAINT] = {"complaint", " complaint chiefcomplaint cc injury injuries problem ",
                          " injuryillness illnessinjury natureofinjury typeofinjury presentingcomplaint "},
    [COLUMN_NAME] = {"name", " name patientname namelastfirst fullname ",
                     " patient victim lastfirst firstlast lastnamefirstname firstnamelastname "},
    [COLUMN_UNIT] = {"unit",
                     " ambulance amb ambulanceno unit unitno unitid medic transportunit transportingunit "
                     "transportedby vehicle ",
                     " emsunit medicunit ambulanceunit ambulanceid rig broughtby "},
    [COLUMN_SEX] = {"sex", " sex gender mf ", " fm "},
    [COLUMN_PHONE] = {"phone", " phone "},
    [COLUMN_GCS] = {"gcs", " gcs "},
    [COLUMN_NEEDS] = {"needs", " needs "},
    [COLUMN_ALERTS] = {"alerts", NULL, " alerts "},
    [COLUMN_ONSET] = {"onset_at", NULL, " onset "},
    [COLUMN_LOCATION] = {"location", " edlocation bed room ", " edbed erbed edroom erroom bay "},
    [COLUMN_TREATMENT] = {"treatment", NULL, " treatment "},
    [COLUMN_ALLERGIES] = {"allergies", NULL, " allergies "},
    [COLUMN_MECHANISM] = {"mechanism", NULL, " mechanism moi mechanismofinjury "},
    [COLUMN_ADDRESS] = {"address", NULL, " address "},
    [COLUMN_ID] = {"patient", " recordid "},
};

const char *log_meaning_name(enum meaning meaning)
{
    return columns[meaning].name;
}

char *log_meanings_name(struct meanings meanings)
{
    return xformat("%s%s%s", columns[meanings.first].name, meanings.second ? "/" : "",
                   meanings.second ? columns[meanings.second].name : "");
}

static enum meaning meaning_named(const char *name, size_t length)
{
    enum meaning meaning = 0;
    while (meaning < MEANINGS &&
           (strlen(columns[meaning].name) != length || strncasecmp(columns[meaning].name, name, length) != 0))
        meaning++;
    return meaning;
}

bool log_meanings_parse(const char *name, struct meanings *meanings)
{
    const char *slash = strchr(name, '/');
    *meanings = (struct meanings){meaning_named(name, strcspn(name, "/")),
                                  slash ? meaning_named(slash + 1, strlen(slash + 1)) : COLUMN_UNKNOWN, true};
    return meanings->first < MEANINGS && meanings->second < MEANINGS &&
           (!slash || (meanings->first > COLUMN_IGNORED && meanings->second > COLUMN_IGNORED &&
                       meanings->first != meanings->second));
}

static struct meanings listed(const char *heading)
{
    auto_free char *key = text_search_key(heading);
    if (!*key)
        return (struct meanings){strchr(heading, '#') ? COLUMN_NUMBER : COLUMN_UNKNOWN};
    auto_free char *word = xformat(" %s ", key);
    for (enum meaning meaning = COLUMN_IGNORED; meaning < MEANINGS; meaning++) {
        bool sure = columns[meaning].sure && strstr(columns[meaning].sure, word);
        if (sure || (columns[meaning].also && strstr(columns[meaning].also, word)))
            return (struct meanings){meaning, .sure = sure};
    }
    return (struct meanings){0};
}

/* Without the words that change nothing, as in "Patient's age", "Tag no." and "Time 24 hr". */
static struct meanings loosely(const char *heading)
{
    auto_free char *words = words_of(heading);
    bool numbered = strchr(heading, '#') || words_overlap(words, " no num number ");
    auto_free char *core =
        words_without(words, " patient patients pt victim victims casualty s no num number "
                             "approx est 24 24h 24hr hr hrs hour clock military hh mm "
                             "hhmm dd yy yyyy local am pm if known ");
    if (!*core && numbered)
        return (struct meanings){COLUMN_NUMBER};
    struct meanings found = listed(heading);
    if (!found.first)
        found = (struct meanings){listed(core).first};
    /* "Triage #" is a tag's number or a priority, and "Hospital no." is nobody's destination. */
    bool doubtful =
        numbered && !found.sure && (found.first == COLUMN_COLOUR || found.first == COLUMN_DESTINATION);
    return doubtful ? (struct meanings){0} : found;
}

static bool is_a_time(enum meaning meaning)
{
    return meaning >= COLUMN_NOTIFIED && meaning <= COLUMN_ETA;
}

static struct meanings paired(const char *left, const char *right)
{
    enum meaning first = loosely(left).first, second = loosely(right).first;
    if (first <= COLUMN_IGNORED || second <= COLUMN_IGNORED)
        return (struct meanings){0};
    if (first == second || (is_a_time(first) && second == COLUMN_DATE))
        return (struct meanings){first};
    if (first + second == COLUMN_LAST_NAME + COLUMN_FIRST_NAME &&
        (first == COLUMN_LAST_NAME || first == COLUMN_FIRST_NAME))
        return (struct meanings){COLUMN_NAME};
    if (first == COLUMN_DEPARTED_DATE && is_a_time(second))
        return (struct meanings){COLUMN_DEPARTED};
    if (first == COLUMN_DATE && is_a_time(second))
        return (struct meanings){second};
    auto_free char *left_key = text_search_key(left);
    auto_free char *right_key = text_search_key(right);
    if (!strcmp(left_key, "arrivaldate") && second == COLUMN_NOTIFIED)
        return (struct meanings){COLUMN_ARRIVED};
    /* The time beside an outcome, or after an arrival, is that of leaving. */
    if (second == COLUMN_NOTIFIED && (first == COLUMN_OUTCOME || first == COLUMN_ARRIVED))
        return first == COLUMN_ARRIVED && !strcmp(right_key, "time")
                   ? (struct meanings){first}
                   : (struct meanings){first, COLUMN_DEPARTED};
    return (struct meanings){first == COLUMN_NOTIFIED && second == COLUMN_OUTCOME ? COLUMN_DEPARTED : first,
                             second};
}

/* "DOB/Age", "Disposition & time" or "Age and sex". */
static struct meanings as_pair(const char *heading)
{
    static const char *const joints[] = {"/", "&", "+", ",", " and ", " or ", " - ", "-", " "};
    for (size_t i = 0; i < COUNT(joints); i++) {
        const char *joint = strcasestr(heading, joints[i]);
        auto_free char *left = joint ? xstrndup(heading, (size_t)(joint - heading)) : NULL;
        struct meanings found = joint ? paired(left, joint + strlen(joints[i])) : (struct meanings){0};
        /* Two words side by side are mostly one thing, such as "Unit name". */
        bool one_thing = strlen(joints[i]) == 1 && strchr("- ", *joints[i]) &&
                         !(found.first == COLUMN_SEX || found.second == COLUMN_SEX);
        if (found.first && !one_thing)
            return found;
    }
    return (struct meanings){0};
}

static struct meanings one_or_two(const char *heading)
{
    struct meanings one = loosely(heading);
    /* "Tag/Color" is two things, and "Tag color" one. */
    struct meanings two = !one.first || strpbrk(heading, "/&+") ? as_pair(heading) : one;
    return two.second || !one.first ? two : one;
}

/* "Age (years)/Sex (M/F)" as "Age /Sex ". */
static char *without_brackets(const char *heading)
{
    struct buffer bare = {0};
    for (int depth = 0; *heading; heading++) {
        depth += *heading == '(' || *heading == '[';
        buffer_add(&bare, heading, !depth);
        depth -= depth && (*heading == ')' || *heading == ']');
    }
    return buffer_take(&bare);
}

static const char *after_numbering(const char *heading)
{
    size_t digits = strspn(heading, "0123456789");
    return digits && digits <= 2 && heading[digits] && strchr(".)", heading[digits]) ? heading + digits + 1
                                                                                     : heading;
}

/* Brackets matter in "Name (last)" and "Age (months)". In "Time (24 h)" and "Disposition (D) Discharge" they
 * only say how to fill the column in, as a second line may. */
struct meanings log_heading_meanings(const char *heading)
{
    if (!*heading || strlen(heading) > LONGEST_HEADING)
        return (struct meanings){0};
    heading = after_numbering(heading);
    auto_free char *words = words_of(heading);
    if (words_overlap(words, " utc gmt zulu ")) /* times are read as the hospital's */
        return (struct meanings){0};
    struct meanings found = listed(heading);
    if (found.first && !strpbrk(heading, "#/&+"))
        return (struct meanings){found.first, .sure = found.sure && !strpbrk(heading, "([")};
    auto_free char *bare = without_brackets(heading);
    auto_free char *before = xstrndup(heading, strcspn(heading, "(["));
    auto_free char *line = xstrndup(heading, strcspn(heading, "([\n:"));
    const char *const forms[] = {bare, before, line};
    found = (struct meanings){0};
    for (size_t i = 0; i < COUNT(forms) && !found.first; i++)
        if (!i || strcmp(forms[i], forms[i - 1]) != 0)
            found = one_or_two(forms[i]);
    return found;
}

struct meanings log_subheading_meanings(const char *upper, const char *lower)
{
    static const char *const letters[][2] = {{"r", "red"},         {"y", "yellow"},     {"g", "green"},
                                             {"b", "black"},       {"i", "red"},        {"d", "yellow"},
                                             {"m", "green"},       {"dead", "black"},   {"deceased", "black"},
                                             {"expired", "black"}, {"morgue", "black"}, {0}};
    auto_free char *both = xformat("%s %s", upper, lower);
    auto_free char *key = text_search_key(lower);
    enum meaning above = log_heading_meanings(upper).first;
    struct meanings found = loosely(both);
    if (above == COLUMN_COLOUR && text_lookup(letters, key))
        return listed(text_lookup(letters, key));
    if (found.first || *lower == '(')
        return (struct meanings){found.first ? found.first : log_heading_meanings(both).first,
                                 found.first ? COLUMN_UNKNOWN : log_heading_meanings(both).second};
    if (above == COLUMN_OUTCOME &&
        text_index((const char *const[]){"code", "type", "category", NULL}, key) >= 0)
        return (struct meanings){COLUMN_OUTCOME};
    found = log_heading_meanings(lower);
    return (struct meanings){found.first, found.second};
}

bool log_heading_says_out(const char *heading)
{
    auto_free char *words = words_of(heading);
    return words_overlap(words, SURELY_OUT MAYBE_OUT) && !words_overlap(words, " scene ");
}
