#include "support/paper.h"

#include "base/buffer.h"

static const char *incident;

int paper_reset(void **state)
{
    hospital_reset(state);
    clock_set_zone("America/Los_Angeles");
    incident = id_of(declare("{'name': 'Bus', 'at': '2026-03-07T13:45'}"));
    return 0;
}

static json_t *import_bytes(int status, const char *query, const char *bytes, size_t length)
{
    return expect_reply(status, ADMIN,
                        text_of("POST /v1/incidents/%s/imports?date=2026-03-07%s", incident, query),
                        .body = bytes, .length = length)
        .json;
}

json_t *import_text(int status, const char *query, const char *log)
{
    return import_bytes(status, query, log, strlen(log));
}

const char *workbook_path(const char *name)
{
    static bool written;
    if (!written)
        assert_string_equal(shell("/usr/bin/python3 tests/support/workbooks.py %s", hospital.dir).text, "");
    written = true;
    return text_of("%s/%s.xlsx", hospital.dir, name);
}

json_t *import_workbook(int status, const char *query, const char *name)
{
    auto_buffer struct buffer file = {0};
    assert_true(buffer_add_file(&file, workbook_path(name)));
    return import_bytes(status, query, file.data, file.length);
}

static void add_patient(struct buffer *out, const json_t *patient)
{
    static const char *const facts[] = {"triage", "name", "birth_date", "age", "sex", "mrn", "unit"};
    static const char *const times[][2] = {
        {"notified_at", "call"}, {"arrived_at", "in"}, {"departed_at", "out"}};
    bool tagged = json_text(patient, "tag") && !json_flag(patient, "tag_generated");
    buffer_add_text(out, tagged ? json_text(patient, "tag") : "-");
    for (size_t i = 0; i < COUNT(facts); i++)
        if (json_text(patient, facts[i]))
            buffer_format(out, " %s", json_text(patient, facts[i]));
    for (size_t i = 0; i < COUNT(times); i++) {
        int64_t time = json_time(patient, times[i][0]);
        const char *day = text_of("%s", clock_format_local(time, "%F").text);
        const char *format = !strcmp(day, "2026-03-07")   ? "%H:%M"
                             : !strcmp(day, "2026-03-08") ? "8th %H:%M"
                                                          : "%F %H:%M";
        if (time)
            buffer_format(out, " %s %s", times[i][1], clock_format_local(time, format).text);
    }
    if (json_text(patient, "outcome"))
        buffer_format(out, " %s", json_text(patient, "outcome"));
    if (json_text(patient, "to"))
        buffer_format(out, " to %s", json_text(patient, "to"));
    buffer_add_text(out, "\n");
}

const char *import_summary(const json_t *answer)
{
    struct buffer out = {0};
    size_t i;
    json_t *item;
    json_array_foreach (at(answer, "patients"), i, item)
        add_patient(&out, item);
    json_array_foreach (at(answer, "skipped"), i, item)
        buffer_format(&out, "%s %d", i ? "" : "skipped", number_at(item, "row"));
    const char *opening = count_at(answer, "skipped") ? " warned" : "warned";
    json_array_foreach (at(answer, "warnings"), i, item)
        buffer_format(&out, "%s %s", i ? "" : opening,
                      *text_at(item, "pointer") ? text_at(item, "pointer") + 1 : "file");
    return keep(buffer_take(&out));
}
