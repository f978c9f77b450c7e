/* The tables of patients and of incidents, for their commands and for a name that fits several. */
#include "base/buffer.h"
#include "base/memory.h"
#include "show.h"

char *cell_patient_notes(const json_t *patient, const char *member)
{
    (void)member;
    static const char *const flags[][2] = {
        {"drill", "DRILL"},     {"contaminated", "CONTAMINATED"},  {"placeholder", "counted only"},
        {"overdue", "overdue"}, {"retriage_due", "re-triage due"},
    };
    struct buffer notes = {0};
    for (size_t i = 0; i < COUNT(flags); i++)
        if (json_flag(patient, flags[i][0]))
            buffer_join(&notes, "; ", flags[i][1]);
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
                        {"STATUS", "status"}, {"UNIT", "unit"}, {"ETA", "eta", cell_eta},
                        {"ARRIVED", "arrived_at"}, {"AGE", "age"}, {"SEX", "sex"}, {"NAME", "name"},
                        {"COMPLAINT", "complaint"}, {"WHERE", "location"}, {"OUTCOME", "outcome"},
                        {"TO", "to"}, {"NOTES", "", cell_patient_notes}),
                "No patients.");
}

void show_patients(const json_t *answer)
{
    show_patient_rows(json_object_get(answer, "patients"));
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
