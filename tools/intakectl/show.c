#include "show.h"

#include "base/memory.h"
#include "base/text.h"
#include "client.h"

#include <string.h>

static void show_kept(const json_t *entry)
{
    if (json_text_is(entry, "kind", "revocation"))
        puts("Kept. It holds on this daemon now, and will be recorded when the database is back.");
    else
        puts("Kept. The database is away, and this will be recorded when it is back.");
    if (json_text(entry, "about") && !json_text_is(entry, "kind", "revocation"))
        puts("It may still be refused then: see intakectl spool.");
    json_auto_t *patients = json_array();
    json_array_extend(patients, json_object_get(entry, "patients"));
    json_array_extend(patients, json_object_get(entry, "counted"));
    if (json_array_size(patients))
        table_print(patients, COLUMNS({"ID", "id"}, {"TAG", "tag"}, {"TRIAGE", "triage", cell_colour}), NULL);
}

void show(printer *print, const json_t *answer)
{
    if (output_json) {
        json_dumpf(answer, stdout, JSON_INDENT(2) | JSON_SORT_KEYS | JSON_REAL_PRECISION(15));
        putchar('\n');
        return;
    }
    if (json_flag(answer, "queued") && !json_text(answer, "id"))
        show_kept(json_object_get(answer, "entry"));
    else
        print(answer);
    fflush(stdout);
    size_t i;
    json_t *warning;
    json_array_foreach (json_object_get(answer, "warnings"), i, warning) {
        auto_free char *pointer = cell_text(warning, "pointer");
        auto_free char *detail = cell_text(warning, "detail");
        bool sentence = (*detail >= 'A' && *detail <= 'Z') || !strncmp(detail, "row ", 4);
        fprintf(stderr, "warning: %s%s%s\n",
                sentence   ? ""
                : *pointer ? pointer + 1
                           : "this",
                sentence ? "" : " ", detail);
    }
    if (json_text(answer, "next"))
        fprintf(stderr, "There are more. For the next page add: --cursor %s\n", json_text(answer, "next"));
}

char *cell_event(const json_t *event, const char *member)
{
    auto_free char *tag = cell_text(event, "data.tag");
    auto_free char *summary = cell_text(event, member);
    auto_free char *texts = cell_text(event, "texts");
    return xformat("%s%s%s%s%s%s", json_flag(event, "drill") ? "DRILL " : "", tag, *tag ? " " : "", summary,
                   *texts ? "; " : "", texts);
}

void show_events(const json_t *answer)
{
    json_auto_t *events = json_deep_copy(json_object_get(answer, "events"));
    size_t i;
    json_t *event;
    json_array_foreach (events, i, event) {
        auto_free char *seq = cell_text(event, "seq");
        json_object_set(event, "texts", json_object_get(json_object_get(answer, "texts"), seq));
    }
    table_print(events,
                COLUMNS({"SEQ", "seq"}, {"AT", "at"}, {"BY", "actor"}, {"WHAT", "summary", cell_event}),
                "No events.");
}
