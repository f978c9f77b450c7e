/* Patients, from the notification to the departure. */
#include "base/memory.h"
#include "client.h"
#include "domain/tag.h"
#include "show.h"

#include <string.h>

static void show_changed(const json_t *patient)
{
    json_auto_t *rows = json_pack("[O]", patient);
    show_patient_rows(rows);
}

static void show_notified(const json_t *answer)
{
    print_line(answer, "Incident: {incident_name}");
    show_patients(answer);
    show_places_left(json_object_get(answer, "capacity"));
}

static void show_arrived(const json_t *answer)
{
    show_changed(json_object_get(answer, "patient"));
    show_places_left(json_object_get(answer, "capacity"));
}

static void show_patient(const json_t *patient)
{
    table_print_sheet(
        patient,
        COLUMNS({"Tag", "tag"}, {"Earlier tags", "earlier_tags"}, {"Colour", "triage", cell_colour},
                {"  the field's", "field_triage", cell_colour},
                {"  the hospital's", "hospital_triage", cell_colour}, {"Status", "status"},
                {"Notes", "", cell_patient_notes}, {"Merged into", "merged_into"}, {"Name", "name"},
                {"Born", "birth_date"}, {"MRN", "mrn"}, {"Address", "address"}, {"Phone", "phone"},
                {"Description", "description"}, {"Age", "age"}, {"Sex", "sex"}, {"Family", "family"},
                {"Alerts", "alerts"}, {"Onset", "onset_at"}, {"Complaint", "complaint"},
                {"Mechanism", "mechanism"}, {"Trauma step", "trauma_step"}, {"GCS", "gcs"},
                {"Needs", "needs"}, {"Vitals", "vitals"}, {"Tourniquet", "tourniquet_at"},
                {"Treatment", "treatment"}, {"Allergies", "allergies"}, {"Unit", "unit"},
                {"Agency", "agency"}, {"Mode", "mode"}, {"Code", "code"}, {"Notified", "notified_at"},
                {"ETA", "eta"}, {"Seen by the ED", "acknowledged_at"}, {"Arrived", "arrived_at"},
                {"Handed over", "handed_over_at"}, {"Location", "location"},
                {"Re-triage due", "retriage_due_at"}, {"Departed", "departed_at"}, {"Outcome", "outcome"},
                {"To", "to"}, {"Ordered by", "ordered_by"}, {"Reason", "reason"}, {"Unread", "unread"},
                {"Id", "id"}, {"Trip", "trip"}, {"Incident", "incident"}));
}

static void show_verdict(const json_t *verdict)
{
    if (json_text(verdict, "triage")) {
        table_print_sheet(
            verdict, COLUMNS({"Colour", "triage", cell_colour}, {"Reason", "reason"}, {"Method", "method"}));
        return;
    }
    auto_free char *option = cell_text(verdict, "next.member");
    for (char *underscore; (underscore = strchr(option, '_'));)
        *underscore = '-';
    print_line(verdict, "{next.question}");
    printf("Run this again, and answer with --%s; intakectl triage --help gives the values.\n", option);
}

json_t *send_notification(const struct command *command, json_t *members)
{
    json_auto_t *details = command_take(members, "patient");
    json_t *patients = json_list(members, "patients");
    if (details && json_array_size(patients) > 1)
        fail(EXIT_USAGE, "details such as --age are about one patient; send one notification for each");
    if (details && !json_array_size(patients))
        json_array_append_new(patients, json_object());
    json_object_update(json_array_get(patients, 0), details);
    if (json_object_get(json_object_get(members, "pediatric"), "total"))
        fail(EXIT_USAGE, "--pediatric needs the children's colors, as red/yellow/green such as 0/1/0");
    if (!json_array_size(patients) && !json_object_get(members, "counts") &&
        !json_object_get(members, "pediatric"))
        fail(EXIT_USAGE,
             "say who is coming, as in: intakectl notify red:E10004869 yellow, or --counts 1/2/0");
    return command_send(command, members);
}

/* The details, which are gathered under `patient`, belong at the top of these requests. */
static json_t *send_with_details(const struct command *command, json_t *members)
{
    json_auto_t *details = command_take(members, "patient");
    json_object_update(members, details);
    json_auto_t *walk_in = command_take(members, "walk_in");
    if (walk_in && (json_text(members, "trip") || json_text(members, "unit") || json_text(members, "mode")))
        fail(EXIT_USAGE, "--walk-in is --mode foot, so it goes with no --trip, --unit or other --mode");
    if (walk_in)
        json_set_text(members, "mode", "foot");
    return command_send(command, members);
}

static json_t *arrive(const struct command *command, json_t *members)
{
    json_auto_t *entry = command_take(members, "entry");
    json_object_update_missing(members, entry);
    return send_with_details(command, members);
}

static json_t *retag(const struct command *command, json_t *members)
{
    if (!json_text(members, "tag") && !json_text(members, "wrong_tag"))
        fail(EXIT_USAGE, "give the new tag, or --wrong-tag with one to drop");
    return command_send(command, members);
}

/* People don't say whether they are typing a tag or a name, so both are looked for. */
static json_t *search(const struct command *command, json_t *members)
{
    json_auto_t *by_tag = json_copy(members);
    json_auto_t *words = command_take(by_tag, "q");
    json_t *answer = command_send(command, members);
    const char *text = json_string_value(words);
    auto_free char *tag = text ? tag_normalize(text) : NULL;
    if (!tag || json_text(by_tag, "tag") || !strpbrk(tag, "0123456789"))
        return answer;
    json_object_set(by_tag, "tag", words);
    json_auto_t *tagged = command_send(command, by_tag);
    json_t *found = json_list(answer, "patients"), *patient;
    size_t i, before = 0;
    json_array_foreach (json_list(tagged, "patients"), i, patient) {
        bool listed = false;
        for (size_t k = 0; k < json_array_size(found); k++)
            listed = listed || json_equal(json_array_get(found, k), patient);
        if (!listed)
            json_array_insert(found, before++, patient);
    }
    if (!json_text(answer, "next"))
        json_object_set(answer, "next", json_object_get(tagged, "next"));
    return answer;
}

const struct argument patient_details[] = {
    {"--tag", "patient.tag", TEXT, ""},
    {"--triage", "patient.triage", TEXT, "red, yellow, green, gray or black"},
    {"--age", "patient.age", TEXT, "34, 6 mo, 40s, 20-30, adult, peds"},
    {"--sex", "patient.sex", TEXT, "f, m or x"},
    {"--complaint", "patient.complaint", TEXT, ""},
    {"--mechanism", "patient.mechanism", TEXT, ""},
    {"--trauma-step", "patient.trauma_step", NUMBER, "1 to 4"},
    {"--gcs", "patient.gcs", NUMBER, "3 to 15"},
    {"--needs", "patient.needs", LIST, "such as neuro,burn"},
    {"--alerts", "patient.alerts", LIST, "trauma, stemi, stroke or sepsis; or several, with commas"},
    {"--onset", "patient.onset_at", TIME, "when it began, or they were last known well"},
    {"--vital", "patient.vitals", NAMED_NUMBER, "pulse, respirations, systolic, diastolic or spo2"},
    {"--tourniquet", "patient.tourniquet_at", TIME, "when it went on"},
    {"--contaminated", "patient.contaminated", YES_NO, ""},
    {"--treatment", "patient.treatment", TEXT, ""},
    {"--allergies", "patient.allergies", TEXT, ""},
    {"--family", "patient.family", TEXT, "a label that relatives share"},
    {"--name", "patient.name", TEXT, ""},
    {"--birth-date", "patient.birth_date", TEXT, "YYYY-MM-DD"},
    {"--address", "patient.address", TEXT, ""},
    {"--phone", "patient.phone", TEXT, ""},
    {"--mrn", "patient.mrn", TEXT, ""},
    {"--description", "patient.description", TEXT, ""},
    {0},
};

static const struct argument transport[] = {
    {"--incident", "incident", ANY_INCIDENT, "a new name declares one"},
    {"--unit", "unit", TEXT, "such as 'Medic 31'"},
    {"--agency", "agency", TEXT, ""},
    {"--mode", "mode", TEXT, "ground, air, bus, police, private or foot"},
    {"--code", "code", NUMBER, "1 to 3"},
    AT_OPTION,
    THEN(patient_details),
};

static const struct argument matching[] = {
    {"--patient", "patient.patient", PATIENT, "name the record outright"},
    {"--previous-tag", "patient.previous_tag", TEXT, "the tag that they had before"},
    {"--additional", "additional", SWITCH, "these are new people, whoever else is expected"},
    DRILL_OPTION,
    THEN(transport),
};

const struct argument notification_arguments[] = {
    {"[COLOUR:TAG]", "patients", ENTRIES,
     "one for each patient; a colour or a tag alone will do. Details need just one"},
    {"--counts", "counts", PLACES, "the total aboard, those listed included"},
    {"--pediatric", "pediatric", PLACES, "how many of those are children"},
    {"--eta", "eta", ETA, ""},
    THEN(matching),
};

const struct argument patient_filters[] = {
    {"--incident", "incident", INCIDENTS, "a name or an id"},
    {"--status", "status", TEXT,
     "inbound, arrived, departed, diverted or cancelled; or several, with commas"},
    {"--triage", "triage", TEXT, "a colour, or several"},
    {"--alerts", "alerts", TEXT, "trauma, stemi, stroke or sepsis; or any of several"},
    {"--unit", "unit", TEXT, ""},
    {"--tag", "tag", TEXT, "whole, or its last four"},
    {"--from", "from", TIME, "a time or a date"},
    {"--to", "to", TIME, "a time, or a date, which is included"},
    DRILL_OPTION,
    {0},
};

#define ONE "/v1/patients/{id}"
// clang-format off
#define WHO {"PATIENT", "id", PATIENT, "a tag, its last four, or an id"}
#define CAME_BY {"--trip", "trip", TRIP, "the ambulance that they came on: its unit or id"}, \
                {"--walk-in", "walk_in", SWITCH, "they came on their own, on foot"}
// clang-format on

const struct command patient_commands[] = {
    {"notify", "Announce who is coming.", "POST", "/v1/notifications",
     ARGUMENTS({"--trip", "trip", TRIP, "the trip that this is about: its unit or id"},
               THEN(notification_arguments)),
     show_notified, .run = send_notification},
    {"arrive", "Record an arrival. With no tag, a walk-in.", "POST", "/v1/arrivals",
     ARGUMENTS({"[TAG]", "entry", ENTRY, "or COLOUR:TAG, or a walk-in's colour"},
               {"--field-triage", "field_triage", TEXT, "the colour on the tag"},
               {"--location", "location", TEXT, "where they are put"},
               {"--do-not-disclose", "do_not_disclose", SWITCH, "no family's inquiry finds them"}, CAME_BY,
               THEN(matching)),
     show_arrived, .run = arrive},
    {"list", "List patients, newest first.", "GET", "/v1/patients",
     ARGUMENTS(PAGE_OPTIONS, THEN(patient_filters)), show_patients},
    {"search", "Find patients by tag, name, MRN or complaint.", "GET", "/v1/patients",
     ARGUMENTS({"[WORD]", "q", WORDS, ""}, PAGE_OPTIONS, THEN(patient_filters)), show_patients,
     .run = search},
    {"show", "Show one patient.", "GET", ONE, ARGUMENTS(WHO), show_patient},
    {"story", "Show all that happened to a patient.", "GET", ONE "/events",
     ARGUMENTS(WHO, {"--texts", "texts", SWITCH, "with the free text and identity that each report gave"}),
     show_events},
    {"update", "Change a patient's details, location, trip or incident. '' removes a value.", "PATCH", ONE,
     ARGUMENTS(WHO, {"--location", "location", TEXT, ""}, {"--field-triage", "field_triage", TEXT, ""},
               {"--eta", "eta", ETA, ""}, CAME_BY, THEN(transport)),
     show_changed, .run = send_with_details},
    {"retriage", "Give a patient another colour, or confirm theirs.", "PATCH", ONE,
     ARGUMENTS(WHO, {"COLOUR", "triage", TEXT, ""}, AT_OPTION), show_changed},
    {"retag", "Give a patient a new tag. The old one still finds them.", "PATCH", ONE,
     ARGUMENTS(WHO, {"[TAG]", "tag", TEXT, "the new one"},
               {"--wrong-tag", "wrong_tag", TEXT, "one that was never theirs, to drop"}, AT_OPTION),
     show_changed, .run = retag},
    {"ack", "Tell the field that the ED has seen a notification.", "PATCH", ONE, ARGUMENTS(WHO, AT_OPTION),
     show_changed, "{\"acknowledged\": true}"},
    {"handover", "Record that the crew is free.", "PATCH", ONE, ARGUMENTS(WHO, AT_OPTION), show_changed,
     "{\"handed_over\": true}"},
    {"divert", "Record that an inbound patient goes elsewhere.", "POST", ONE "/divert",
     ARGUMENTS(WHO, {"HOSPITAL", "to", WORDS, "where to"},
               {"--ordered-by", "ordered_by", TEXT, "who ordered it; staff must say"}, AT_OPTION),
     show_changed},
    {"cancel", "Record that an inbound patient is not coming.", "POST", ONE "/cancel",
     ARGUMENTS(WHO, {"[REASON]", "reason", WORDS, ""}, AT_OPTION), show_changed},
    {"dismiss", "Record that someone who was not aboard is not coming.", "PATCH", ONE,
     ARGUMENTS(WHO, AT_OPTION), show_changed, "{\"not_aboard\": false}"},
    {"depart", "Record that a patient has left the department.", "POST", ONE "/depart",
     ARGUMENTS(
         WHO, {"OUTCOME", "outcome", TEXT, "admitted, discharged, transferred, died or left"},
         {"--to", "to", TEXT, "a ward or a hospital"},
         {"--notify-hospital", "notify_hospital", TEXT, "for a transfer: the id of the hospital to tell"},
         {"--unit", "unit", TEXT, "the ambulance that takes them there"},
         {"--eta", "eta", ETA, "when they will be there"}, AT_OPTION),
     show_changed},
    {"merge", "Make one record of two.", "POST", ONE "/merge",
     ARGUMENTS(WHO, {"INTO", "into", PATIENT, "the record that stays"}, AT_OPTION), show_changed},
    {"apart", "Say that two flagged records are two people.", "POST", ONE "/keep-apart",
     ARGUMENTS(WHO, {"OTHER", "from", PATIENT, ""}, {"--undo", "apart", SWITCH_OFF, "flag them again"}),
     show_changed},
    {"undo", "Take back the last arrival, diversion, cancellation, departure or merge.", "POST", ONE "/undo",
     ARGUMENTS(WHO, {"--of", "of", TEXT,
                     "only if it is this: arrival, diversion, cancellation, departure, merge or join"}),
     show_changed},
    {"triage", "Walk through START or JumpSTART. An aid: it stores nothing.", "POST", "/v1/triage",
     ARGUMENTS({"--age", "age", TEXT, "chooses the method"},
               {"--method", "method", TEXT, "start or jumpstart"}, {"--walking", "walking", YES_NO, ""},
               {"--breathing", "breathing", YES_NO, ""},
               {"--breathing-after-airway", "breathing_after_airway", YES_NO, ""},
               {"--breathing-after-rescue-breaths", "breathing_after_rescue_breaths", YES_NO, ""},
               {"--respirations", "respirations", NUMBER, "a minute"}, {"--pulse", "pulse", YES_NO, "felt"},
               {"--capillary-refill", "capillary_refill_seconds", NUMBER, "seconds"},
               {"--follows-commands", "follows_commands", YES_NO, ""},
               {"--responsiveness", "responsiveness", TEXT,
                "alert, voice, pain, inappropriate, posturing or unresponsive"}),
     show_verdict},
    {0},
};
