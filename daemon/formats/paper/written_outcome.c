#include "formats/paper/written_outcome.h"

#include "base/memory.h"
#include "base/text.h"
#include "formats/paper/written_words.h"

#include <ctype.h>
#include <string.h>

#define WARDS \
    " or icu picu nicu sicu micu ticu cicu ccu pcu imc pacu tele telemetry stepdown floor ward surgery " \
    "medsurg peds inpatient "

static const struct {
    const char *outcome, *words;
} verbs[] = {
    {"admitted", " admit admitted adm admission hospitalized "},
    {"discharged", " discharge discharged disch dc dcd dchg home released "},
    {"transferred", " transfer transferred transfered xfer txfr trf "},
    {"died", " died dead death deceased expired doa morgue coroner pronounced "},
    {"left", " ama lwbs lwot lwt eloped "},
};

static const char *verb_first_in(const char *words)
{
    for (size_t i = 0; i < COUNT(verbs); i++)
        if (words_begin_with(words, verbs[i].words))
            return verbs[i].outcome;
    return NULL;
}

static bool has_other_verb(const char *words, const char *outcome)
{
    for (size_t i = 0; i < COUNT(verbs); i++)
        if (strcmp(verbs[i].outcome, outcome) != 0 && words_overlap(words, verbs[i].words))
            return true;
    return false;
}

/* "ICU", "OR 2" or "4th floor", but not "Ward Memorial". */
static bool is_a_ward(const char *text)
{
    auto_free char *words = words_of(text);
    auto_free char *rest =
        words_without(words, WARDS "to the bed rm room unit med surg north south east west ");
    char *after = NULL;
    for (char *word = strtok_r(rest, " ", &after); word; word = strtok_r(NULL, " ", &after))
        if (!has_digit(word))
            return false;
    return words_overlap(words, WARDS "surg ");
}

/* What follows the first word, and any "to". */
static const char *place_in(const char *text)
{
    text += strspn(text, "( ");
    while (isalpha((unsigned char)*text))
        text++;
    text += strspn(text, " )-:,./>");
    text += strncasecmp(text, "to ", 3) ? 0 : 3;
    return *text ? text : NULL;
}

struct written_outcome written_outcome(const char *text)
{
    static const char *const wholes[][2] = {{"a", "admitted"},
                                            {"d", "discharged"},
                                            {"h", "discharged"},
                                            {"t", "transferred"},
                                            {"m", "died"},
                                            {"dc", "discharged"},
                                            {"dcd", "discharged"},
                                            {"dchome", "discharged"},
                                            {"dctohome", "discharged"},
                                            {"dcdhome", "discharged"},
                                            {"senthome", "discharged"},
                                            {"wenthome", "discharged"},
                                            {"tomorgue", "died"},
                                            {"treatedreleased", "discharged"},
                                            {"treatedandreleased", "discharged"},
                                            {"doa", "died"},
                                            {"ama", "left"},
                                            {"left", "left"},
                                            {"leftama", "left"},
                                            {"leftagainstmedicaladvice", "left"},
                                            {"leftwithoutbeingseen", "left"},
                                            {0}};
    static const struct written_outcome none;
    auto_free char *key = text_search_key(text);
    auto_free char *words = words_of(text);
    if (strchr(text, '?') || words_overlap(words, " no not pending pend awaiting waiting maybe possible "
                                                  "possibly probable likely refused declined cancelled "
                                                  "canceled hold needs plan if vs tomorrow "))
        return none;
    if (text_lookup(wholes, key))
        return (struct written_outcome){text_lookup(wholes, key)};
    if (!strcmp(key, "s") || is_a_ward(text))
        return (struct written_outcome){"admitted", key[1] ? text : "Surgery"};

    const char *outcome = verb_first_in(words), *to = place_in(text);
    bool to_ward = to && is_a_ward(to);
    if (!outcome && to && words_begin_with(words, to_ward ? " a s t " : " t "))
        outcome = to_ward ? "admitted" : "transferred";
    if (!outcome || has_other_verb(words, outcome))
        return none;
    if (!strcmp(outcome, "transferred") && to_ward)
        outcome = "admitted";
    /* "Discharged to ICU" left the ED, and not the hospital; "Admit or transfer" is caught above. */
    if (!strcmp(outcome, "discharged") && to_ward)
        return none;
    bool has_place = !strcmp(outcome, "admitted") || !strcmp(outcome, "transferred");
    return (struct written_outcome){outcome, has_place ? to : NULL};
}
