/* The scene: its list of patients, and sending them by the ambulance. */
#include "base/memory.h"
#include "base/text.h"
#include "client.h"
#include "domain/vocabulary.h"
#include "lookup.h"
#include "show.h"

#include <string.h>

#define SCENE "/v1/region/scene"

static char *cell_state(const json_t *patient, const char *member)
{
    if (json_text_is(patient, member, "sent")) {
        auto_free char *hospital = cell_text(patient, "sent.hospital_name");
        return xformat("sent to %s", hospital);
    }
    return cell_text(patient, json_text(patient, "outcome") ? "outcome" : member);
}

static void show_scene(const json_t *answer)
{
    table_print(json_object_get(answer, "patients"),
                COLUMNS({"ID", "id", cell_id}, {"NO.", "number"}, {"LISTED", "listed_at"}, {"TAG", "tag"},
                        {"COLOR", "triage", cell_colour}, {"STATUS", "status", cell_state},
                        {"MEANT FOR", "hospital"}, {"NEEDS", "needs"}, {"COMPLAINT", "complaint"}),
                "Nobody is at the scene.");
    size_t sent = json_array_size(json_object_get(answer, "sent"));
    if (sent)
        printf("Sent: %zu. See intakectl region log.\n", sent);
}

/* Takes out the members that say which scene. */
static json_t *read_scene(json_t *members)
{
    json_auto_t *query = json_pack("{so* so*}", "incident", command_take(members, "incident"), "drill",
                                   command_take(members, "drill"));
    return client_request("GET", SCENE, query);
}

/* Those who have left are looked among too, so that the daemon can say where they went. */
static const char *id_at_scene(const json_t *scene, const char *word)
{
    static const char *const lists[] = {"patients", "sent"};
    const char *id = NULL;
    for (size_t list = 0; !id && list < COUNT(lists); list++) {
        size_t i;
        json_t *patient;
        json_array_foreach (json_object_get(scene, lists[list]), i, patient) {
            if (!lookup_names_row(word, patient))
                continue;
            if (id)
                fail(EXIT_USAGE, "more than one patient fits \"%s\"; give an id from intakectl region scene",
                     word);
            id = json_text(patient, "id");
        }
    }
    if (!id && !lookup_is_id(word, WHOLE_ID))
        fail(EXIT_NOT_FOUND, "nobody at the scene fits \"%s\"; intakectl region scene lists them", word);
    return id ? id : word;
}

static json_t *ids_at_scene(const json_t *scene, const char *words)
{
    json_t *ids = json_array();
    auto_free char *copy = xstrdup(words ? words : "");
    char *rest = NULL;
    for (const char *word = strtok_r(copy, " ", &rest); word; word = strtok_r(NULL, " ", &rest))
        json_array_append_new(ids, json_string(id_at_scene(scene, word)));
    return ids;
}

static json_t *list_patients(const struct command *command, json_t *members)
{
    json_auto_t *details = command_take(members, "patient");
    json_t *patients = json_object_get(members, "patients");
    if (details && json_array_size(patients) > 1)
        fail(EXIT_USAGE, "details such as --age are about one patient; add each by themselves");
    json_object_update(json_array_get(patients, 0), details);
    return command_send(command, members);
}

static json_t *change_patient(const struct command *command, json_t *members)
{
    json_auto_t *scene = read_scene(members), *word = command_take(members, "who");
    json_auto_t *changes = command_take(members, "patient");
    if (!changes)
        fail(EXIT_USAGE, "say what to change, as in: intakectl region scene update 4869 --triage red");
    const char *name;
    json_t *value;
    json_object_foreach (changes, name, value)
        if (json_text_is(changes, name, "") ||
            (!strcmp(name, "outcome") && json_text_is(changes, name, "none")))
            json_object_set_new(changes, name, json_null());
    const char *outcome = json_text(changes, "outcome");
    if (outcome && text_index(SCENE_OUTCOMES, outcome) < 0)
        fail(EXIT_USAGE, "OUTCOME must be dead, refused, released or none, not \"%s\"", outcome);
    json_set_text(changes, "patient", id_at_scene(scene, json_string_value(word)));
    json_array_append(json_list(members, "patients"), changes);
    return command_send(command, members);
}

static json_t *remove_patient(const struct command *command, json_t *members)
{
    json_auto_t *undo = command_take(members, "undo");
    json_object_set_new(json_child(members, "patient"), "removed", json_boolean(!undo));
    return change_patient(command, members);
}

static void show_scene_advice(const json_t *answer)
{
    table_print(json_object_get(answer, "assignments"),
                COLUMNS({"ID", "id", cell_id}, {"COLOR", "triage", cell_colour}, {"TAG", "tag"},
                        {"LOAD", "load"}, {"TO", "hospital"}, {"WHY", "reason"}),
                NULL);
}

static json_t *advise_scene(const struct command *command, json_t *members)
{
    static const char *const weighed[] = {"tag",   "triage", "trauma_step",  "gcs",
                                          "needs", "family", "contaminated", "hospital"};
    json_auto_t *scene = read_scene(members), *waiting = json_array(), *body = json_object();
    json_auto_t *load = ids_at_scene(scene, json_text(members, "who"));
    size_t i;
    json_t *patient;
    json_array_foreach (json_object_get(scene, "patients"), i, patient) {
        if (!json_text_is(patient, "status", "waiting"))
            continue;
        if (json_text(body, "incident") && !json_text_is(body, "incident", json_text(patient, "incident")))
            fail(EXIT_USAGE, "patients are waiting in more than one incident; say which with --incident");
        json_set_text(body, "incident", json_text(patient, "incident"));
        json_t *asked = json_contains(load, json_object_get(patient, "id"))
                            ? json_pack("{ss}", "load", "together")
                            : json_object();
        for (size_t member = 0; member < COUNT(weighed); member++)
            if (json_object_get(patient, weighed[member]))
                json_object_set(asked, weighed[member], json_object_get(patient, weighed[member]));
        json_array_append_new(json_list(body, "patients"), asked);
        json_array_append_new(waiting, json_pack("{sO sO sO sO*}", "id", json_object_get(patient, "id"),
                                                 "tag", json_object_get(patient, "tag"), "triage",
                                                 json_object_get(patient, "triage"), "load",
                                                 json_object_get(asked, "load")));
    }
    if (!json_array_size(waiting))
        fail(EXIT_NOT_FOUND, "nobody is waiting at the scene; intakectl region scene add lists a patient");
    json_t *answer = command_send(command, body);
    json_array_foreach (waiting, i, patient)
        json_object_update(json_array_get(json_object_get(answer, "assignments"), i), patient);
    return answer;
}

static json_t *carried_by(const json_t *scene, const char *unit)
{
    auto_free char *key = text_key(unit);
    size_t i;
    json_t *known;
    json_array_foreach (json_object_get(scene, "units"), i, known) {
        auto_free char *known_key = text_key(json_text(known, "unit"));
        if (!strcmp(key, known_key))
            return json_object_get(known, "carried");
    }
    fail(EXIT_NOT_FOUND,
         "\"%s\" has taken nobody, so it can't be back; spell it as intakectl region log does", unit);
}

static json_t *send_load(const struct command *command, json_t *members)
{
    json_auto_t *scene = read_scene(members), *words = command_take(members, "who");
    json_auto_t *back = command_take(members, "back");
    if (!json_text(members, "hospital") == !json_text(members, "destination"))
        fail(EXIT_USAGE, "say where they go, with either --to HOSPITAL or --destination PLACE");
    json_object_set_new(members, "patients", ids_at_scene(scene, json_string_value(words)));
    if (back)
        json_object_set(members, "already_carried", carried_by(scene, json_text(members, "unit")));
    return command_send(command, members);
}

// clang-format off
#define WHICH_SCENE {"--incident", "incident", INCIDENTS, "its name or id"}, DRILL_OPTION
#define WHO {"PATIENT", "who", TEXT, "a tag, its last four, or an id from the scene's list"}
#define MEANT_FOR {"--hospital", "patient.hospital", TEXT, "the one that they are meant for; nobody is told"}
// clang-format on

const struct command scene_commands[] = {
    {"region scene", "Show who is at the scene.", "GET", SCENE, ARGUMENTS(WHICH_SCENE), show_scene},
    {"region scene add", "List patients at the scene. A tag that is listed already means that patient.",
     "POST", SCENE,
     ARGUMENTS({"COLOR:TAG", "patients", ENTRIES, "one for each patient; a color or a tag alone will do"},
               {"--incident", "incident", ANY_INCIDENT, "a new name declares one"}, DRILL_OPTION, AT_OPTION,
               {"--previous-tag", "patient.previous_tag", TEXT, "the tag that they had before"}, MEANT_FOR,
               THEN(patient_details)),
     show_scene, .run = list_patients},
    {"region scene update", "Change the color, tag or details of someone at the scene. '' removes a value.",
     "POST", SCENE, ARGUMENTS(WHO, WHICH_SCENE, AT_OPTION, MEANT_FOR, THEN(patient_details)), show_scene,
     .run = change_patient},
    {"region scene outcome", "Record why someone is not transported.", "POST", SCENE,
     ARGUMENTS(WHO, {"OUTCOME", "patient.outcome", TEXT, "dead, refused or released; none takes it back"},
               WHICH_SCENE, AT_OPTION),
     show_scene, .run = change_patient},
    {"region scene remove", "Take someone off the list who was put on it by mistake.", "POST", SCENE,
     ARGUMENTS(WHO, {"--undo", "undo", SWITCH, "put them back; give their whole id"}, WHICH_SCENE, AT_OPTION),
     show_scene, .run = remove_patient},
    {"region scene advise", "Say where those who wait should go. It stores nothing.", "POST",
     "/v1/region/advice",
     ARGUMENTS({"[PATIENT]", "who", WORDS, "those who are to ride together"}, WHICH_SCENE), show_scene_advice,
     .run = advise_scene},
    {"region load", "Send an ambulance from the scene, with everyone aboard, to one hospital.", "POST",
     SCENE "/loads",
     ARGUMENTS({"UNIT", "unit", TEXT, "such as 'Medic 31'"},
               {"PATIENT", "who", WORDS, "a tag, its last four, or an id, for each"},
               {"--to", "hospital", TEXT, "a hospital's id"}, DESTINATION_OPTION, {"--eta", "eta", ETA, ""},
               {"--back", "back", SWITCH, "the ambulance is back from its last trip"},
               {"--agency", "agency", TEXT, ""},
               {"--mode", "mode", TEXT, "ground, air, bus, police or private"},
               {"--code", "code", NUMBER, "1 to 3"}, WHICH_SCENE, AT_OPTION),
     show_transports, .run = send_load},
    {0},
};
