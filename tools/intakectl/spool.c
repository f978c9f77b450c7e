/* What waits for the database, and what it then refused. */
#include "base/buffer.h"
#include "base/memory.h"
#include "lookup.h"
#include "show.h"

static char *cell_patients(const json_t *entry, const char *member)
{
    struct buffer words = {0};
    size_t i;
    json_t *patient;
    json_array_foreach (json_object_get(entry, member), i, patient) {
        auto_free char *tag = cell_text(patient, "tag");
        if (*tag)
            buffer_join(&words, " ", tag);
    }
    return words.length ? buffer_take(&words) : cell_text(entry, "why.tag");
}

static void show_entries(const json_t *entries, const char *if_none)
{
    table_print(entries,
                COLUMNS({"ID", "id"}, {"AT", "received_at"}, {"BY", "by"}, {"KIND", "kind"}, {"UNIT", "unit"},
                        {"COUNTS", "counts"}, {"TAGS", "patients", cell_patients},
                        {"ABOUT", "about", cell_id}, {"SAID", "said"}, {"WHY NOT", "why.detail"}),
                if_none);
}

static void show_spool(const json_t *answer)
{
    show_entries(json_object_get(answer, "queued"), "Nothing waits.");
    if (json_array_size(json_object_get(answer, "refused"))) {
        puts("\nNOT recorded:");
        show_entries(json_object_get(answer, "refused"), NULL);
    }
}

static void show_dismissed(const json_t *nothing)
{
    (void)nothing;
    puts("Dismissed.");
}

const struct command spool_commands[] = {
    {"spool", "Show what waits for the database, and what could not be recorded.", "GET", "/v1/spool", NULL,
     show_spool},
    {"spool dismiss", "Remove an entry that could not be recorded.", "DELETE", "/v1/spool/{id}",
     ARGUMENTS({"ENTRY", "id", TEXT, "its id"}), show_dismissed},
    {0},
};
