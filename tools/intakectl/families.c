/* The family desk. */
#include "base/memory.h"
#include "client.h"
#include "lookup.h"
#include "show.h"

#define INQUIRIES "/v1/family/inquiries"

static char *cell_verdict(const json_t *hospital, const char *member)
{
    auto_free char *trouble = cell_text(hospital, "trouble");
    struct buffer words = {0};
    buffer_add_text(&words, !json_flag(hospital, "reachable") ? "could not be asked"
                            : json_flag(hospital, member)     ? "POSSIBLE MATCH"
                                                              : "no match");
    if (json_int(hospital, "unidentified"))
        buffer_format(&words, "; %d unidentified of that age", (int)json_int(hospital, "unidentified"));
    if (*trouble)
        buffer_join(&words, ". ", trouble);
    else if (json_flag(hospital, "limited"))
        buffer_join(&words, "; ", "version 0.1.0 ignores the age, and finds fewer spellings");
    return buffer_take(&words);
}

static void show_verdicts(const json_t *answer)
{
    table_print(
        json_object_get(answer, "hospitals"),
        COLUMNS({"HOSPITAL", "name"}, {"ANSWER", "possible_match", cell_verdict}, {"CALL", "family_phone"}),
        NULL);
}

static void show_found(const json_t *inquiry, const char *list, const char *title)
{
    if (!json_array_size(json_object_get(inquiry, list)))
        return;
    printf("\n%s\n", title);
    table_print(json_object_get(inquiry, list),
                COLUMNS({"ID", "id", cell_id}, {"TAG", "tag"}, {"NAME", "name"}, {"AGE", "age"},
                        {"BORN", "birth_date"}, {"SEX", "sex"}, {"STATUS", "status"},
                        {"NOT ABOARD", "not_aboard"}, {"LOCATION", "location"}, {"OUTCOME", "outcome"},
                        {"TO", "to"}, {"FITS", "fits"}, {"FAMILY TOLD", "family_told_at"},
                        {"DESCRIPTION", "description"}),
                NULL);
}

static void show_inquiry(const json_t *inquiry)
{
    table_print_sheet(inquiry,
                      COLUMNS({"Inquiry", "id", cell_id}, {"Name", "name"}, {"Age", "age"}, {"Sex", "sex"},
                              {"Description", "description"}, {"Asked by", "inquirer"},
                              {"Relationship", "relationship"}, {"Call back", "callback"},
                              {"Asked", "asked_at"}, {"Closed", "closed_at"}));
    putchar('\n');
    show_verdicts(inquiry);
    show_found(inquiry, "matches", "Possible matches here:");
    show_found(inquiry, "also_check", "Also check:");
    if (json_int(inquiry, "left_out"))
        print_line(inquiry, "{left_out} more are not shown. Add a name or a description.");
    if (json_array_size(json_object_get(inquiry, "told"))) {
        puts("\nThe family was told:");
        table_print(json_object_get(inquiry, "told"),
                    COLUMNS({"AT", "at"}, {"BY", "by"}, {"OF TAG", "tag"}, {"OF HOSPITAL", "hospital"},
                            {"NOTE", "note"}),
                    NULL);
    }
}

static char *cell_last_told(const json_t *inquiry, const char *member)
{
    const json_t *told = json_object_get(inquiry, member);
    return cell_text(json_array_get(told, json_array_size(told) - 1), "at");
}

/* The hospitals that may have them, and those that could not be asked. */
static char *cell_present_matches(const json_t *inquiry, const char *member)
{
    const json_t *hospitals = json_object_get(inquiry, member);
    auto_buffer struct buffer found = {0}, silent = {0};
    for (size_t i = 0; i < json_array_size(hospitals); i++) {
        const json_t *hospital = json_array_get(hospitals, i);
        auto_free char *name = cell_text(hospital, "name");
        if (json_flag(hospital, "possible_match") || !json_flag(hospital, "reachable"))
            buffer_join(json_flag(hospital, "reachable") ? &found : &silent, ", ", name);
    }
    return xformat("%s%s%s",
                   found.length ? found.data
                   : hospitals  ? "none"
                                : "",
                   silent.length ? "; could not ask " : "", buffer_text(&silent));
}

static void show_inquiries(const json_t *answer)
{
    table_print(json_object_get(answer, "inquiries"),
                COLUMNS({"ID", "id", cell_id}, {"ASKED", "asked_at"}, {"FOR", "name"}, {"AGE", "age"},
                        {"SEX", "sex"}, {"BY", "inquirer"}, {"CALL BACK", "callback"},
                        {"TOLD", "told", cell_last_told},
                        {"POSSIBLE MATCH AT", "hospitals", cell_present_matches}),
                "No inquiries.");
}

static json_t *list_with_matches(const struct command *command, json_t *members)
{
    json_t *answer = command_send(command, members), *inquiries = json_object_get(answer, "inquiries");
    for (size_t i = 0; !json_flag(members, "closed") && i < json_array_size(inquiries); i++) {
        auto_free char *path = xformat(INQUIRIES "/%s", json_text(json_array_get(inquiries, i), "id"));
        json_array_set_new(inquiries, i, client_request("GET", path, NULL));
    }
    return answer;
}

static json_t *about_inquiry(const struct command *command, json_t *members)
{
    json_auto_t *drill = command_take(members, "drill");
    json_object_set_new(members, "id", lookup_inquiry(json_text(members, "id"), drill));
    return command_send(command, members);
}

static void show_mark(const json_t *patient)
{
    puts(json_flag(patient, "do_not_disclose")
             ? "Do not disclose: no inquiry finds this patient, here or from another hospital."
             : "Inquiries can find this patient again.");
}

static const struct argument sought[] = {
    {"--description", "description", TEXT, "clothes, hair, tattoos"},
    {"--age", "age", TEXT, "8, 30s, 20-30, teen"},
    {"--sex", "sex", TEXT, "f, m or x"},
    DRILL_OPTION,
    {0},
};

static const struct argument asker[] = {
    {"--inquirer", "inquirer", TEXT, "who is asking"},
    {"--relationship", "relationship", TEXT, ""},
    {"--callback", "callback", TEXT, "how to reach them"},
    THEN(sought),
};

// clang-format off
#define INQUIRY {"INQUIRY", "id", TEXT, "its id, from intakectl family"}
#define WHO {"PATIENT", "id", PATIENT, "a tag, its last four, or an id"}
// clang-format on

const struct command family_commands[] = {
    {"family", "List the open inquiries, each with its present matches.", "GET", INQUIRIES,
     ARGUMENTS({"--closed", "closed", SWITCH, "the closed ones instead"}, PAGE_OPTIONS, DRILL_OPTION),
     show_inquiries, .run = list_with_matches},
    {"family ask", "Save a family's inquiry, and search here and across the region.", "POST", INQUIRIES,
     ARGUMENTS({"[NAME]", "name", WORDS, "whom they are looking for"}, THEN(asker)), show_inquiry},
    {"family show", "Show an inquiry's present matches.", "GET", INQUIRIES "/{id}",
     ARGUMENTS(INQUIRY, DRILL_OPTION), show_inquiry, .run = about_inquiry},
    {"family update", "Correct an inquiry. '' removes a value.", "PATCH", INQUIRIES "/{id}",
     ARGUMENTS(INQUIRY, {"--name", "name", TEXT, ""}, THEN(asker)), show_inquiry, .run = about_inquiry},
    {"family told", "Record that the family was told.", "POST", INQUIRIES "/{id}/told",
     ARGUMENTS(INQUIRY, {"[NOTE]", "note", WORDS, ""},
               {"--patient", "patient", PATIENT, "of this patient here"},
               {"--hospital", "hospital", TEXT, "or to call this hospital"},
               {"--close", "close", SWITCH, "also close the inquiry"}, AT_OPTION, DRILL_OPTION),
     show_inquiry, .run = about_inquiry},
    {"family close", "Close an inquiry.", "PATCH", INQUIRIES "/{id}", ARGUMENTS(INQUIRY, DRILL_OPTION),
     show_inquiry, "{\"closed\": true}", about_inquiry},
    {"family reopen", "Open a closed inquiry again.", "PATCH", INQUIRIES "/{id}",
     ARGUMENTS(INQUIRY, DRILL_OPTION), show_inquiry, "{\"closed\": false}", about_inquiry},
    {"family withhold", "Mark a patient \"do not disclose\": no inquiry finds them.", "PATCH",
     "/v1/patients/{id}", ARGUMENTS(WHO), show_mark, "{\"do_not_disclose\": true}"},
    {"family disclose", "Take that mark off.", "PATCH", "/v1/patients/{id}", ARGUMENTS(WHO), show_mark,
     "{\"do_not_disclose\": false}"},
    {"region inquire", "Ask every hospital whether it may have someone. It saves nothing.", "POST",
     "/v1/region/inquiries", ARGUMENTS({"[NAME]", "name", WORDS, ""}, THEN(sought)), show_verdicts},
    {0},
};
