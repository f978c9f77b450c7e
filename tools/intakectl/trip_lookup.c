/* Which trip someone means. This only chooses among what is listed: the daemon decides what is one unit. */
#include "base/memory.h"
#include "base/text.h"
#include "client.h"
#include "lookup.h"
#include "show.h"

#include <string.h>

#define DIGITS "0123456789"

enum {
    SHORTEST_ID = 4 /* fewer characters are a unit's number */
};

enum fit {
    NO_FIT,
    SHORTENED, /* "M31" or "31", of Medic 31 */
    SPELLED,   /* "medic-31" */
};

/* Whether these letters come in the unit's name in this order, beginning with its first. */
static bool shortens(const char *word, size_t letters, const char *name, size_t name_length)
{
    size_t found = 0;
    for (size_t i = 0; i < name_length && found < letters; i++)
        found += name[i] == word[found];
    return found == letters && (!letters || *word == *name);
}

static enum fit fit_of_unit(const char *word, const char *unit)
{
    auto_free char *said = text_search_key(word);
    auto_free char *known = text_search_key(unit ? unit : "");
    if (*said && !strcmp(said, known))
        return SPELLED;
    size_t a = strcspn(said, DIGITS), b = strcspn(known, DIGITS);
    bool same_number =
        said[a] && known[b] && !strcmp(said + a + strspn(said + a, "0"), known + b + strspn(known + b, "0"));
    return same_number && (shortens(said, a, known, b) || (b && shortens(known, b, said, a))) ? SHORTENED
                                                                                              : NO_FIT;
}

static bool is_open(const json_t *trip)
{
    return json_text_is(trip, "state", "inbound") || json_text_is(trip, "state", "unloading");
}

static bool begins_id(const char *word, const json_t *trip)
{
    return strlen(word) >= SHORTEST_ID && !strncasecmp(json_text(trip, "id"), word, strlen(word));
}

/* A unit's earlier trips are passed over for its open one. A word that spells one open trip's unit doesn't
 * also stand for a longer name, so "31" can be told from "Medic 31". */
static json_t *trips_meant(const json_t *trips, const char *word, bool open_first)
{
    json_t *found = json_array(), *trip;
    int best = 1;
    size_t i;
    json_array_foreach (trips, i, trip) {
        enum fit fit = begins_id(word, trip) ? SPELLED : fit_of_unit(word, json_text(trip, "unit"));
        int rank = !fit ? 0 : open_first && is_open(trip) ? SPELLED + (int)fit : open_first ? (int)fit : 1;
        if (rank > best)
            json_array_clear(found);
        if (rank >= best)
            json_array_append(found, trip);
        best = rank > best ? rank : best;
    }
    return found;
}

static json_t *listed_trips(bool drill)
{
    json_auto_t *query = json_pack("{sb ss*}", "drill", drill, "incident", lookups_incident);
    const char *place = failure_place;
    failure_place = place ? place : "cannot look up the trip (notify and arrive can take --unit instead): ";
    json_t *answer = client_request("GET", "/v1/trips", query);
    failure_place = place;
    return answer;
}

json_t *lookup_trip(const char *word, bool drill, bool open_first)
{
    if (lookups_are_dry || lookup_is_id(word, WHOLE_ID))
        return json_string(word);
    json_auto_t *listed = listed_trips(drill);
    json_auto_t *found = trips_meant(json_object_get(listed, "trips"), word, open_first);
    if (!json_array_size(found) && !drill && lookup_is_id(word, SHORT_ID))
        return lookup_trip(word, true, open_first);
    if (json_array_size(found) == 1)
        return json_incref(json_object_get(json_array_get(found, 0), "id"));
    if (!json_array_size(found))
        fail(EXIT_NOT_FOUND, "none of the open or recent trips is \"%s\"; see intakectl trips%s", word,
             drill ? " --drill" : ", and for a drill's add --drill");
    json_auto_t *answer = json_pack("{sO}", "trips", found);
    show(show_trips, answer);
    fail(EXIT_REFUSED, "\"%s\" fits %zu trips, and nothing was done; name one by its ID", word,
         json_array_size(found));
}
