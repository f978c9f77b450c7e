/* The tables of patients, trips and incidents, for their commands and for a name that fits several. */
#include "base/buffer.h"
#include "base/memory.h"
#include "domain/colour.h"
#include "show.h"

#include <string.h>

char *cell_patient_notes(const json_t *patient, const char *member)
{
    (void)member;
    static const char *const flags[][2] = {
        {"drill", "DRILL"},
        {"contaminated", "CONTAMINATED"},
        {"placeholder", "counted only"},
        {"overdue", "overdue"},
        {"retriage_due", "re-triage due"},
        {"not_aboard", "NOT ABOARD"},
        {"do_not_disclose", "DO NOT DISCLOSE"},
    };
    struct buffer notes = {0};
    for (size_t i = 0; i < COUNT(flags); i++)
        if (json_flag(patient, flags[i][0]))
            buffer_join(&notes, "; ", flags[i][1]);
    auto_free char *names = cell_text(patient, "other_names");
    if (*names)
        buffer_format(&notes, "%salso named %s", notes.length ? "; " : "", names);
    auto_free char *mrns = cell_text(patient, "other_mrns");
    if (*mrns)
        buffer_format(&notes, "%salso MRN %s", notes.length ? "; " : "", mrns);
    auto_free char *twins = cell_id(patient, "possible_duplicates");
    if (*twins)
        buffer_format(&notes, "%smay be %s", notes.length ? "; " : "", twins);
    return buffer_take(&notes);
}

static char *cell_eta(const json_t *patient, const char *member)
{
    return json_text_is(patient, "status", "inbound") ? cell_text(patient, member) : xstrdup("");
}

void show_patient_rows(const json_t *rows)
{
    table_print(rows,
                COLUMNS({"ID", "id", cell_id}, {"TAG", "tag"}, {"COLOUR", "triage", cell_colour},
                        {"ALERTS", "alerts"}, {"STATUS", "status"}, {"UNIT", "unit"},
                        {"ETA", "eta", cell_eta}, {"ARRIVED", "arrived_at"}, {"AGE", "age"}, {"SEX", "sex"},
                        {"NAME", "name"}, {"COMPLAINT", "complaint"}, {"WHERE", "location"},
                        {"OUTCOME", "outcome"}, {"TO", "to"}, {"NOTES", "", cell_patient_notes}),
                "No patients.");
}

void show_patients(const json_t *answer)
{
    show_patient_rows(json_object_get(answer, "patients"));
}

char *cell_trip_notes(const json_t *trip, const char *member)
{
    (void)member;
    struct buffer notes = {0};
    if (json_flag(trip, "drill"))
        buffer_join(&notes, "; ", "DRILL");
    if (json_flag(trip, "overdue"))
        buffer_join(&notes, "; ", "OVERDUE");
    size_t unannounced = json_array_size(json_object_get(trip, "unannounced"));
    if (unannounced)
        buffer_format(&notes, "%s%zu unannounced", notes.length ? "; " : "", unannounced);
    auto_free char *twins = cell_id(trip, "may_be_same_as");
    if (*twins)
        buffer_format(&notes, "%smay be %s", notes.length ? "; " : "", twins);
    return buffer_take(&notes);
}

static const char *whereabouts(const json_t *patient)
{
    if (json_flag(patient, "not_aboard"))
        return "not_aboard";
    return json_text_is(patient, "status", "departed") ? "arrived" : json_text(patient, "status");
}

/* "1 red, 2 yellow", of those of the trip's `records` whose whereabouts are these. */
static char *cell_trip_counts(const json_t *trip, const char *where)
{
    struct buffer text = {0};
    for (enum colour colour = RED; colour < COLOURS; colour++) {
        int count = 0;
        size_t i;
        json_t *patient;
        json_array_foreach (json_object_get(trip, "records"), i, patient)
            count +=
                json_text_is(patient, "triage", colour_name(colour)) && !strcmp(whereabouts(patient), where);
        if (count)
            buffer_format(&text, "%s%d %s", text.length ? ", " : "", count, colour_name(colour));
    }
    return buffer_take(&text);
}

void show_trips(const json_t *answer)
{
    table_print(json_object_get(answer, "trips"),
                COLUMNS({"ID", "id", cell_id}, {"UNIT", "unit"}, {"AGENCY", "agency"}, {"STATE", "state"},
                        {"ETA", "eta"}, {"ARRIVED", "arrived_at"},
                        {"ON THE WAY", "inbound", cell_trip_counts}, {"CAME", "arrived", cell_trip_counts},
                        {"NOT ABOARD", "not_aboard", cell_trip_counts}, {"NOTES", "", cell_trip_notes}),
                "No trips.");
}

/* Only the counts that aren't zero. */
char *cell_incident_counts(const json_t *incident, const char *member)
{
    static const char *const order[] = {"red",     "yellow",  "green",    "gray",     "black",    "unknown",
                                        "inbound", "arrived", "departed", "diverted", "cancelled"};
    const json_t *counts = json_object_get(json_object_get(incident, "counts"), member);
    struct buffer text = {0};
    for (size_t i = 0; i < COUNT(order); i++)
        if (json_int(counts, order[i]))
            buffer_format(&text, "%s%d %s", text.length ? ", " : "", (int)json_int(counts, order[i]),
                          order[i]);
    return buffer_take(&text);
}

void show_incidents(const json_t *answer)
{
    table_print(json_object_get(answer, "incidents"),
                COLUMNS({"ID", "id", cell_id}, {"DRILL", "drill"}, {"NAME", "name"}, {"STATUS", "status"},
                        {"LEVEL", "plan_level"}, {"DECLARED", "declared_at"},
                        {"PATIENTS", "by_triage", cell_incident_counts}),
                "No incidents.");
}
