/* What kind of file a log is, and which of its sheets. */
#include "formats/paper/paper_log.h"

#include "base/decode.h"
#include "base/memory.h"
#include "base/text.h"
#include "domain/warning.h"
#include "formats/paper/log_headings.h"
#include "formats/paper/log_remarks.h"
#include "formats/paper/log_sheet.h"
#include "formats/sheets/grid.h"

#include <string.h>

static struct paper_log new_log(void)
{
    json_t *mapping = json_pack("{sn s[] sn s[] s[] s[] sn sn}", "sheet", "sheets", "heading_row", "columns",
                                "rows", "titles", "date", "date_order");
    return (struct paper_log){json_array(), mapping, json_array(), json_array(), json_array()};
}

void paper_log_free(struct paper_log *log)
{
    json_decref(log->rows);
    json_decref(log->mapping);
    json_decref(log->skipped);
    json_decref(log->warnings);
    json_decref(log->errors);
}

static size_t count_filled_rows(const json_t *sheet)
{
    const json_t *grid = json_object_get(sheet, "grid");
    size_t count = 0;
    for (size_t row = 0; row < json_array_size(grid); row++)
        count += json_array_size(json_array_get(grid, row)) > 0;
    return count;
}

/* {name, hidden, rows, patients}, where `patients` is null unless it has a table of them. */
static json_t *survey(const json_t *sheet, const struct paper_log_setting *setting)
{
    struct paper_log_setting unguided = *setting;
    unguided.choices = (struct paper_log_choices){0};
    struct paper_log trial = new_log();
    json_auto_t *copy = json_deep_copy(sheet);
    json_int_t patients = (json_int_t)log_read_sheet(copy, 0, &unguided, &trial);
    bool is_log = json_is_integer(json_object_get(trial.mapping, "heading_row"));
    paper_log_free(&trial);
    return json_pack("{ss sb sI so}", "name", json_text(sheet, "name"), "hidden", json_flag(sheet, "hidden"),
                     "rows", (json_int_t)count_filled_rows(sheet), "patients",
                     is_log ? json_integer(patients) : json_null());
}

/* A sheet in sight goes before a hidden one, which may be a form's example; then one with patients. */
static int rank_of(const json_t *surveyed)
{
    bool shown = !json_flag(surveyed, "hidden");
    if (json_is_null(json_object_get(surveyed, "patients")))
        return json_int(surveyed, "rows") ? 1 + shown : 0;
    return 3 + 2 * shown + (json_int(surveyed, "patients") > 0);
}

/* Its place, or -1 after an error. */
static int sheet_named(struct paper_log *log, const json_t *sheets, const char *name)
{
    int64_t place;
    for (size_t i = 0; i < json_array_size(sheets); i++)
        if (!strcasecmp(json_text(json_array_get(sheets, i), "name"), name))
            return (int)i;
    if (text_to_integer(name, 1, (int64_t)json_array_size(sheets), &place))
        return (int)place - 1;
    paper_log_refuse(log, "/sheet", "sheet must be the name of one of its sheets, or a number from 1 to %zu",
                     json_array_size(sheets));
    return -1;
}

static int likeliest_sheet(struct paper_log *log, const json_t *sheets)
{
    auto_buffer struct buffer names = {0};
    int best = 0, logs = 0;
    for (size_t i = 0; i < json_array_size(sheets); i++) {
        const json_t *sheet = json_array_get(sheets, i);
        best = rank_of(sheet) > rank_of(json_array_get(sheets, (size_t)best)) ? (int)i : best;
    }
    for (size_t i = 0; i < json_array_size(sheets); i++) {
        const json_t *sheet = json_array_get(sheets, i);
        if (json_int(sheet, "patients") && rank_of(sheet) == rank_of(json_array_get(sheets, (size_t)best)))
            buffer_format(&names, "%s\"%s\"", logs++ ? ", " : "", json_text(sheet, "name"));
    }
    if (logs < 2)
        return best;
    paper_log_refuse(log, "/sheet",
                     "several of its sheets are logs (%s); choose a sheet, and import each in turn",
                     buffer_text(&names));
    return -1;
}

static void remark_on_sheets(struct paper_log *log, const json_t *sheets, size_t used, bool chosen)
{
    for (size_t i = 0; i < json_array_size(sheets); i++) {
        const json_t *sheet = json_array_get(sheets, i);
        bool hidden = json_flag(sheet, "hidden");
        bool unknown = json_is_null(json_object_get(sheet, "patients")) && json_int(sheet, "rows") && !hidden;
        auto_free char *detail = xformat(i == used ? "The %ssheet \"%s\" is read, since no other has a log."
                                                   : "The %ssheet \"%s\" was not read. If it has patients to "
                                                     "import, choose it in another import.",
                                         hidden ? "hidden " : "", json_text(sheet, "name"));
        if (i == used ? hidden && !chosen : unknown || json_int(sheet, "patients"))
            json_array_append_new(
                log->warnings,
                warning_new(i == used ? WARNING_VALUE_ASSUMED : WARNING_VALUE_IGNORED, "", detail));
    }
}

static const char *read_workbook(const char *bytes, size_t length, const struct paper_log_setting *setting,
                                 struct paper_log *log)
{
    const char *why;
    json_auto_t *sheets = sheets_from_xlsx(bytes, length, &why);
    if (!sheets)
        return why;
    json_t *surveyed = json_object_get(log->mapping, "sheets");
    for (size_t i = 0; i < json_array_size(sheets); i++)
        json_array_append_new(surveyed, survey(json_array_get(sheets, i), setting));
    const char *name = setting->choices.sheet;
    int place = name ? sheet_named(log, surveyed, name) : likeliest_sheet(log, surveyed);
    if (place < 0)
        return NULL;
    json_t *sheet = json_array_get(sheets, (size_t)place);
    json_set_text(log->mapping, "sheet", json_text(sheet, "name"));
    remark_on_sheets(log, surveyed, (size_t)place, name != NULL);
    log_read_sheet(sheet, 0, setting, log);
    return NULL;
}

/* The one that finds the most headings, or failing that the most frequent. */
static char separator_of(const char *text)
{
    auto_free char *top = xstrndup(text, 64 * 1024);
    char best = ',';
    size_t best_score = 0;
    for (const char *separator = ",;\t|"; *separator; separator++) {
        json_auto_t *grid = grid_from_csv(top, *separator);
        size_t score = strlen(top) * (size_t)log_heading_score(
                                         json_array_get(grid, (size_t)log_find_headings(grid)), false);
        for (const char *at = top; (at = strchr(at, *separator)); at++)
            score++;
        if (score > best_score) {
            best_score = score;
            best = *separator;
        }
    }
    return best;
}

static const char *read_text_file(const char *bytes, size_t length, const struct paper_log_setting *setting,
                                  struct paper_log *log)
{
    auto_free char *text = decode_unicode(bytes, length);
    if (!text && (text = decode_windows_1252(bytes, length)))
        json_array_append_new(
            log->warnings,
            warning_new(WARNING_VALUE_ASSUMED, "",
                        "The file is not Unicode, so it is read as Windows-1252. Check its accents."));
    if (!text)
        return "it is neither text nor an xlsx workbook";
    const char *start = text + strspn(text, " \r\n");
    if (!strncmp(start, "<?xml", 5) || !strncasecmp(start, "<html", 5) ||
        !strncasecmp(start, "<!doctype", 9) || !strncasecmp(start, "<table", 6))
        return "it is XML or a web page; open it in a spreadsheet, and save it as xlsx or CSV";
    char separator = separator_of(text);
    json_auto_t *sheet = json_pack("{so}", "grid", grid_from_csv(text, separator));
    log_read_sheet(sheet, separator, setting, log);
    return NULL;
}

const char *paper_log_read(const char *bytes, size_t length, const struct paper_log_setting *setting,
                           struct paper_log *log)
{
    *log = new_log();
    if (length >= 4 && !memcmp(bytes, "\xD0\xCF\x11\xE0", 4))
        return "it is an old .xls workbook, or one with a password; save it as xlsx, with no password";
    if (length >= 5 && !memcmp(bytes, "%PDF-", 5))
        return "it is a PDF; type the log into a spreadsheet";
    return length >= 4 && !memcmp(bytes, "PK\3\4", 4) ? read_workbook(bytes, length, setting, log)
                                                      : read_text_file(bytes, length, setting, log);
}
