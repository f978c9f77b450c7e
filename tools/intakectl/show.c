#include "show.h"

#include "base/memory.h"
#include "base/text.h"
#include "client.h"

void show(printer *print, const json_t *answer)
{
    if (output_json) {
        json_dumpf(answer, stdout, JSON_INDENT(2) | JSON_SORT_KEYS | JSON_REAL_PRECISION(15));
        putchar('\n');
        return;
    }
    print(answer);
    fflush(stdout);
    size_t i;
    json_t *warning;
    json_array_foreach (json_object_get(answer, "warnings"), i, warning) {
        auto_free char *pointer = cell_text(warning, "pointer");
        auto_free char *detail = cell_text(warning, "detail");
        bool sentence = *detail >= 'A' && *detail <= 'Z';
        fprintf(stderr, "warning: %s%s%s\n",
                *pointer   ? pointer + 1
                : sentence ? ""
                           : "this",
                sentence ? "" : " ", detail);
    }
    if (json_text(answer, "next"))
        fprintf(stderr, "There are more. For the next page add: --cursor %s\n", json_text(answer, "next"));
}

static void add_part(struct buffer *line, const json_t *data, const char *member, const char *label)
{
    auto_free char *value = cell_text(data, member);
    auto_free char *part = xformat("%s%s%s", label, *label ? " " : "", value);
    if (*value)
        buffer_join(line, ", ", part);
}

/* A patient's event leads with who they are. */
char *cell_event(const json_t *event, const char *member)
{
    const json_t *data = json_object_get(event, member);
    struct buffer line = {0};
    if (json_flag(event, "drill"))
        buffer_add_text(&line, "DRILL");
    json_auto_t *rest = json_deep_copy(data);
    if (json_text(event, "patient")) {
        static const char *const first[] = {"tag", "triage", "status", "unit"};
        json_t *reported = json_child(rest, "reported");
        for (size_t i = 0; i < COUNT(first); i++) {
            add_part(&line, data, first[i], "");
            if (json_equal(json_object_get(reported, first[i]), json_object_get(data, first[i])))
                json_object_del(reported, first[i]);
            json_object_del(rest, first[i]);
        }
        json_object_update(rest, reported);
        if (json_equal(json_object_get(rest, "field_triage"), json_object_get(data, "triage")))
            json_object_del(rest, "field_triage");
    }
    static const char *const hidden[] = {"reported", "retook",  "rule", "new",     "unit_key",
                                         "poll",     "request", "id",   "members", NULL};
    const char *name;
    json_t *value;
    json_object_foreach (rest, name, value)
        if (text_index(hidden, name) < 0)
            add_part(&line, rest, name, name);
    add_part(&line, event, "texts", "");
    return buffer_take(&line);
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
                COLUMNS({"SEQ", "seq"}, {"AT", "at"}, {"EVENT", "type"}, {"BY", "actor"},
                        {"WHAT", "data", cell_event}),
                "No events.");
}
