#include "formats/paper/paper_log.h"

#include "base/decode.h"
#include "base/memory.h"
#include "base/text.h"
#include "domain/colour.h"
#include "domain/tag.h"
#include "formats/paper/log_remarks.h"
#include "formats/paper/log_times.h"
#include "formats/paper/written_values.h"

#include <stdlib.h>
#include <string.h>

static void read_headings(struct log_reading *reading)
{
    memset(reading->column_of, -1, sizeof reading->column_of);
    for (int column = 0; column < GRID_COLUMNS; column++) {
        auto_free char *heading = paper_cell(reading, reading->headings, column);
        enum meaning meaning = reading->meanings[column] = log_meaning_of(heading);
        if (meaning == COLUMN_UNKNOWN && *heading)
            paper_log_warn(reading->log, WARNING_COLUMN_IGNORED, reading->headings, column,
                           "is not a known heading; what is under it is kept as unread");
        else if (meaning > COLUMN_NUMBER && reading->column_of[meaning] >= 0)
            paper_log_error(reading->log, reading->headings, column,
                            "means the same as an earlier heading; rename or remove one");
        else if (meaning == COLUMN_AGE_AND_SEX)
            json_object_set_new(reading->log->columns, "age", json_integer(column));
        else if (log_member(meaning))
            json_object_set_new(reading->log->columns, log_member(meaning), json_integer(column));
        reading->column_of[meaning] = column;
    }
}

/* A name without the words that hospitals share, and its initials. */
static char *essence_of(const char *name, struct buffer *initials)
{
    static const char *const common[] = {"the", "hospital", "hosp",     "medical", "med", "center", "centre",
                                         "ctr", "mc",       "regional", "ed",      "er",  NULL};
    auto_free char *line = text_one_line(name);
    struct buffer essence = {0};
    char *rest = NULL;
    for (char *word = strtok_r(line, " -_/", &rest); word; word = strtok_r(NULL, " -_/", &rest)) {
        auto_free char *key = text_search_key(word);
        if (text_index(common, key) < 0)
            buffer_add_text(&essence, key);
        if (initials && *key)
            buffer_add(initials, key, 1);
    }
    return buffer_take(&essence);
}

static bool is_for_us(struct log_reading *reading, size_t row, const char *destination)
{
    auto_buffer struct buffer initials = {0};
    auto_free char *name = essence_of(reading->setting->hospital_name, &initials);
    auto_free char *id = essence_of(reading->setting->hospital_id, NULL);
    auto_free char *said = essence_of(destination, NULL);
    if (!*said || !strcmp(said, name) || !strcmp(said, id))
        return true;
    if (strstr(said, name) || strstr(name, said) || !strcmp(said, buffer_text(&initials)))
        paper_log_warn(reading->log, WARNING_ROW_SKIPPED, row, reading->column_of[COLUMN_DESTINATION],
                       "resembles this hospital, but the row is skipped; if it is ours, write \"%s\"",
                       reading->setting->hospital_name);
    return false;
}

static char *cell_of(const struct log_reading *reading, size_t row, enum meaning meaning)
{
    return paper_cell_or_ditto(reading, row, reading->column_of[meaning]);
}

static bool says_nothing(const char *text)
{
    static const char *const words[] = {"", "na", "none", "unk", "unknown", "notag", "null", NULL};
    auto_free char *key = text_search_key(text);
    return text_index(words, key) >= 0;
}

static bool has_bent_digits(const char *text)
{
    auto_free char *tag = tag_normalize(text);
    return tag && strpbrk(tag, "0123456789") && !strpbrk(text, "0123456789");
}

static void read_tag_cell(struct log_reading *reading, size_t row, json_t *out)
{
    auto_free char *text = cell_of(reading, row, COLUMN_TAG);
    if (!*text)
        return;
    bool filler = tag_is_filler(text);
    auto_free char *tag = filler ? NULL : has_bent_digits(text) ? xstrdup(text) : written_tag(text);
    json_set_text(json_child(out, tag ? "members" : "unread"), log_member(COLUMN_TAG), tag ? tag : text);
    int column = reading->column_of[COLUMN_TAG];
    if (filler)
        paper_log_warn(reading->log, WARNING_NO_TAG, row, column, TAG_FILLER_WARNING);
    else if (!tag)
        paper_log_warn(reading->log, WARNING_UNREAD, row, column,
                       "is no tag number, or one that a spreadsheet has rounded; kept as unread");
}

static void read_members(struct log_reading *reading, size_t row, json_t *out)
{
    json_t *members = json_child(out, "members"), *unread = json_child(out, "unread");
    read_tag_cell(reading, row, out);
    for (enum meaning meaning = COLUMN_TAG + 1; meaning < MEANINGS; meaning++) {
        auto_free char *text = cell_of(reading, row, meaning);
        if (says_nothing(text) && (!*text || (meaning != COLUMN_COMPLAINT && meaning != COLUMN_NAME)))
            continue;
        bool coloured = meaning == COLUMN_COLOUR || meaning == COLUMN_HOSPITAL_COLOUR;
        auto_free char *value = coloured ? written_colour(text) : xstrdup(text);
        json_set_text(members, log_member(meaning), value);
    }
    for (int column = 0; column < (int)json_array_size(json_array_get(reading->grid, row)); column++) {
        auto_free char *heading = paper_cell(reading, reading->headings, column);
        auto_free char *text = paper_cell(reading, row, column);
        if (*text && *heading && reading->meanings[column] == COLUMN_UNKNOWN)
            json_set_text(unread, heading, text);
        else if (*text && !*heading && column > 0)
            paper_log_error(reading->log, row, column,
                            "has no heading; give it one, or put quotes around a cell that has a comma");
    }
}

/* As "Last, First", the form that HL7 can take apart. Beside just one such column, "Name" is the other. */
static void read_name_in_parts(const struct log_reading *reading, size_t row, json_t *out)
{
    bool has_last = reading->column_of[COLUMN_LAST_NAME] >= 0,
         has_first = reading->column_of[COLUMN_FIRST_NAME] >= 0;
    json_t *members = json_child(out, "members");
    if (has_last == has_first && json_text(members, "name"))
        return;
    auto_free char *last = cell_of(reading, row, has_last ? COLUMN_LAST_NAME : COLUMN_NAME);
    auto_free char *first = cell_of(reading, row, has_first ? COLUMN_FIRST_NAME : COLUMN_NAME);
    auto_free char *name = xformat("%s%s%s", last, *last && *first ? ", " : "", first);
    if (*name)
        json_set_text(members, "name", name);
}

static void read_age_and_sex(const struct log_reading *reading, size_t row, json_t *out)
{
    auto_free char *text = cell_of(reading, row, COLUMN_AGE_AND_SEX);
    if (says_nothing(text))
        return;
    json_auto_t *parts = written_age_and_sex(text);
    json_object_update_missing(json_child(out, "members"), parts);
}

static bool is_blank_line(const struct log_reading *reading, size_t row)
{
    for (int column = 0; column < (int)json_array_size(json_array_get(reading->grid, row)); column++) {
        auto_free char *text = paper_cell(reading, row, column);
        bool numbering =
            reading->meanings[column] == COLUMN_NUMBER || (!column && !reading->meanings[column]);
        if (text[numbering ? strspn(text, "0123456789.)") : 0])
            return false;
    }
    return true;
}

/* A total or a signature has words in one cell, and no time. */
static bool is_a_patient(const struct log_reading *reading, size_t row)
{
    int filled = 0;
    for (enum meaning meaning = COLUMN_TIME; meaning <= COLUMN_UNIT; meaning++) {
        auto_free char *text = paper_cell(reading, row, reading->column_of[meaning]);
        enum colour colour;
        if (!strncasecmp(text, "total", 5) && meaning != COLUMN_COMPLAINT)
            return false;
        bool enough = (meaning == COLUMN_TAG && strpbrk(text, "0123456789") && !strchr(text, ':') &&
                       text_length(text) < 20) ||
                      (meaning == COLUMN_COLOUR && colour_parse(text, &colour));
        filled += enough ? 2 : *text != '\0';
    }
    auto_free char *first = paper_cell(reading, row, 0);
    return filled >= 2 && strncasecmp(first, "total", 5) != 0;
}

static const char *reason_to_skip(struct log_reading *reading, size_t row)
{
    static const char *const never_came[] = {"cancelled", "canceled", "diverted", "merged", NULL};
    auto_free char *status = cell_of(reading, row, COLUMN_STATUS);
    auto_free char *destination = cell_of(reading, row, COLUMN_DESTINATION);
    if (!is_a_patient(reading, row))
        return "it does not describe a patient";
    if (text_index(never_came, status) >= 0)
        return "its status says that they did not come";
    return is_for_us(reading, row, destination) ? NULL : "its destination is another hospital";
}

/* A quote that is never closed makes one cell of all the rows after it. A ditto mark that was typed straight
 * into the file opens one too, and the next such mark closes it. */
static void check_quotes(struct log_reading *reading, size_t row)
{
    const json_t *cells = json_array_get(reading->grid, row);
    for (size_t column = 0; column < json_array_size(cells); column++) {
        const char *text = json_string_value(json_array_get(cells, column)), *line = strchr(text, '\n');
        size_t separators = 0;
        for (; line && *line; line++)
            separators += *line == reading->separator;
        if (*text && *text == reading->separator)
            paper_log_error(
                reading->log, row, (int)column,
                "has a lone quote that swallows the cells after it; for a ditto mark, write ditto");
        else if (separators &&
                 separators + 1 >= json_array_size(json_array_get(reading->grid, reading->headings)))
            paper_log_error(reading->log, row, (int)column,
                            "opens a quote that swallows the rows below; close it, or remove it");
    }
}

/* Some logs call the colour "status". Any other status says nothing that the times don't. */
static void read_status(struct log_reading *reading, size_t row, json_t *out)
{
    static const char *const ours[] = {"inbound", "arrived", "departed", NULL};
    auto_free char *status = cell_of(reading, row, COLUMN_STATUS);
    if (says_nothing(status) || text_index(ours, status) >= 0)
        return;
    auto_free char *word = written_colour(status);
    enum colour colour;
    if (reading->column_of[COLUMN_COLOUR] < 0 && colour_parse(word, &colour)) {
        json_set_text(json_child(out, "members"), log_member(COLUMN_COLOUR), word);
        return;
    }
    json_set_text(json_child(out, "unread"), "status", status);
    paper_log_warn(reading->log, WARNING_UNREAD, row, reading->column_of[COLUMN_STATUS],
                   "is not a status such as arrived or diverted; kept as unread");
}

static void read_outcome(struct log_reading *reading, size_t row, json_t *out)
{
    static const char *const others[][2] = {{"admit", "admitted"},
                                            {"discharge", "discharged"},
                                            {"dc", "discharged"},
                                            {"home", "discharged"},
                                            {"transfer", "transferred"},
                                            {"expired", "died"},
                                            {"deceased", "died"},
                                            {"dead", "died"},
                                            {"ama", "left"},
                                            {"lwbs", "left"},
                                            {0}};
    auto_free char *text = cell_of(reading, row, COLUMN_OUTCOME);
    auto_free char *key = text_search_key(text);
    if (says_nothing(text))
        return;
    const char *ours = text_lookup(others, key);
    json_set_text(json_child(out, "members"), "outcome", ours ? ours : text);
    if (!json_text(out, "arrived_at"))
        paper_log_warn(reading->log, WARNING_VALUE_IGNORED, row, reading->column_of[COLUMN_OUTCOME],
                       "is used only if the patient is known to have arrived; give the row an arrival time");
}

static void read_row(struct log_reading *reading, size_t row)
{
    check_quotes(reading, row);
    if (is_blank_line(reading, row) || log_heading_score(json_array_get(reading->grid, row)) >= 3)
        return;
    const char *reason = reason_to_skip(reading, row);
    json_auto_t *out = json_pack("{sI}", "row", (json_int_t)row + 1);
    if (reason) {
        json_set_text(out, "reason", reason);
        json_array_append(reading->log->skipped, out);
        return;
    }
    read_members(reading, row, out);
    read_name_in_parts(reading, row, out);
    read_age_and_sex(reading, row, out);
    log_read_times(reading, row, out);
    read_status(reading, row, out);
    read_outcome(reading, row, out);
    json_array_append(reading->log->rows, out);
}

static const char *read_grid(struct log_reading *reading)
{
    int headings = log_find_headings(reading->grid);
    if (headings < 0)
        return "it has no row of headings, such as TAG, COLOR, AMBULANCE and TIME";
    reading->headings = (size_t)headings;
    read_headings(reading);
    json_object_set_new(reading->log->columns, "outcome", json_integer(reading->column_of[COLUMN_OUTCOME]));
    log_find_date(reading);
    size_t rows = json_array_size(reading->grid);
    for (size_t row = reading->headings + 1;
         row < rows && json_array_size(reading->log->rows) <= PAPER_LOG_MOST_ROWS; row++)
        read_row(reading, row);
    if (rows >= GRID_ROWS)
        paper_log_error(reading->log, rows - 1, -1, "is further down than a log may go; split the file");
    return NULL;
}

static const char *read_workbook(struct log_reading *reading, const char *bytes, size_t length)
{
    const char *why;
    json_auto_t *grids = grids_from_xlsx(bytes, length, &why);
    if (!grids)
        return why;
    for (size_t i = 0; i < json_array_size(grids); i++) {
        if (log_find_headings(json_array_get(grids, i)) < 0)
            continue;
        if (reading->grid)
            return "several of its sheets are logs; save each as a file of its own";
        reading->grid = json_array_get(grids, i);
    }
    return read_grid(reading);
}

/* The separator is the one that finds the most headings. */
static const char *read_text_file(struct log_reading *reading, const char *bytes, size_t length)
{
    auto_free char *text = decode_unicode(bytes, length);
    if (!text && (text = decode_windows_1252(bytes, length)))
        json_array_append_new(
            reading->log->warnings,
            warning_new(WARNING_VALUE_ASSUMED, "",
                        "The file is not Unicode, so it is read as Windows-1252. Check its accents."));
    if (!text)
        return "it is neither text nor an xlsx workbook";
    auto_free char *top = xstrndup(text, 64 * 1024);
    int best = 0;
    reading->separator = ',';
    for (const char *separator = ",;\t|"; *separator; separator++) {
        json_auto_t *grid = grid_from_csv(top, *separator);
        int score = log_heading_score(json_array_get(grid, (size_t)log_find_headings(grid)));
        if (score > best) {
            best = score;
            reading->separator = *separator;
        }
    }
    json_auto_t *grid = grid_from_csv(text, reading->separator);
    reading->grid = grid;
    return read_grid(reading);
}

const char *paper_log_read(const char *bytes, size_t length, const struct paper_log_setting *setting,
                           struct paper_log *log)
{
    *log = (struct paper_log){json_array(), json_object(), json_array(), json_array(), json_array()};
    struct log_reading reading = {setting, log};
    if (length >= 4 && !memcmp(bytes, "\xD0\xCF\x11\xE0", 4))
        return "it is an old .xls workbook, or one with a password";
    return length >= 4 && !memcmp(bytes, "PK\3\4", 4) ? read_workbook(&reading, bytes, length)
                                                      : read_text_file(&reading, bytes, length);
}

void paper_log_free(struct paper_log *log)
{
    json_decref(log->rows);
    json_decref(log->columns);
    json_decref(log->skipped);
    json_decref(log->warnings);
    json_decref(log->errors);
}
