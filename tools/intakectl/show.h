/* Answers as people read them. */
#pragma once

#include "command.h"
#include "table.h"

/* The answer as JSON if that was asked for, and otherwise through its printer, with its warnings. */
void show(printer *print, const json_t *answer);

/* Those that more than one file needs. */
printer show_capacity, show_places_left, show_polls, show_patients, show_trips, show_incidents, show_events;
printer show_transports, show_checklist;
printer show_patient_rows; /* of a list, where the others take a whole answer */
cell_format cell_event, cell_places, cell_patient_notes, cell_trip_notes, cell_incident_counts;
