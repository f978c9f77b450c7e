/* Forms, and whatever else is answered as one whole sheet. */
#include "api/routes/sheets.h"

#include "api/routes/handlers.h"
#include "api/running.h"
#include "base/clock.h"
#include "base/memory.h"

#include <string.h>

const char *const SHEETS_OR_JSON[] = {"json", "csv", "xlsx", "html", NULL};

void sheets_name_file(struct call *call, const struct sheet_format *format, const char *name)
{
    auto_free char *header =
        xformat("%s; filename=\"%s-%s.%s\"", format == &SHEET_HTML ? "inline" : "attachment", name,
                clock_format_local(clock_now(), "%F").text, format->name);
    http_set_header(call->http, "Content-Disposition", header);
    http_set_header(call->http, "Content-Security-Policy", "default-src 'none'; style-src 'unsafe-inline'");
}

void sheets_respond(struct call *call, int status, json_t *sheet)
{
    const struct sheet_format *format = sheet_format_named(json_text(call->kept, "format"));
    format = format ? format : &SHEET_CSV;
    struct sheet_writer writer;
    sheet_begin(&writer, format, sheet);
    sheet_end(&writer);
    sheets_name_file(call, format, json_text(call->kept, "form"));
    http_respond(call->http, status, format->media_type, writer.out.data, writer.out.length);
}

void sheets_set_fact(json_t *sheet, const char *name, const char *value)
{
    size_t i;
    json_t *fact;
    json_array_foreach (json_object_get(sheet, "facts"), i, fact)
        if (value && !strcmp(json_string_value(json_array_get(fact, 0)), name))
            json_array_set_new(fact, 1, json_string(value));
}

void sheets_form(struct call *call)
{
    static const char *const formats[] = {"csv", "xlsx", "html", NULL};
    static const struct member query[] = {
        {"format", read_word, .words = formats}, {"position", read_text}, {0}};
    if (!(call->kept = call_read(call, query, NULL)))
        return;
    const char *id = json_text(call->kept, "position");
    const struct position *position = id ? plan_position(&running_settings()->plan, id) : NULL;
    if (id && (!position || !json_text_is(call->kept, "form", "ics214"))) {
        call_refuse_member(call, "invalid", "/position",
                           "must be a position of the county plan, and is only for ics214");
        return;
    }
    if (position) {
        json_set_text(call->kept, "position", position->id);
        json_set_text(call->kept, "position_title", position->title);
    }
    /* Paper is wanted most when the database is away. */
    json_auto_t *blank = json_text(call->kept, "id") ? NULL : live_blank_form(json_text(call->kept, "form"));
    if (blank) {
        sheets_set_fact(blank, "Hospital", running_settings()->hospital.name);
        sheets_set_fact(blank, "Position", json_text(call->kept, "position_title"));
        sheets_respond(call, 200, blank);
        return;
    }
    call->finish = sheets_respond;
    call_query(call, "form", call->kept);
}
