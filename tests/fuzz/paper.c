/* Paper logs: CSV and xlsx, their headings, and times as people write them. */
#include "base/clock.h"
#include "base/memory.h"
#include "formats/paper/paper_log.h"
#include "fuzz/fuzz.h"

#include <archive.h>
#include <archive_entry.h>
#include <string.h>

static la_ssize_t gather(struct archive *zip, void *out, const void *bytes, size_t length)
{
    (void)zip;
    buffer_add(out, bytes, length);
    return (la_ssize_t)length;
}

/* A changed byte in a zip only fails its checksum. So an input may also be a workbook's parts in the open,
 * each after an @ and its path on a line of their own. */
static void add_zipped(struct buffer *file, const char *parts)
{
    struct archive *zip = archive_write_new();
    archive_write_set_format_zip(zip);
    archive_write_set_options(zip, "zip:compression=store");
    archive_write_set_bytes_per_block(zip, 0);
    archive_write_open(zip, file, NULL, gather, NULL);
    for (const char *text, *end; parts && (text = strchr(parts, '\n')); parts = end ? end + 1 : NULL) {
        auto_free char *path = xstrndup(parts + 1, (size_t)(text++ - parts - 1));
        end = strstr(text, "\n@");
        struct archive_entry *entry = archive_entry_new();
        archive_entry_set_pathname(entry, *path ? path : "_");
        archive_entry_set_mode(entry, AE_IFREG | 0644);
        if (archive_write_header(zip, entry) == ARCHIVE_OK)
            archive_write_data(zip, text, end ? (size_t)(end - text) : strlen(text));
        archive_entry_free(entry);
    }
    archive_write_free(zip);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    clock_set_zone("America/Los_Angeles");
    struct paper_log log;
    static const struct paper_log_choices choices[] = {
        {0},
        {0},
        {0},
        {0},
        {.sheet = "2", .skip = "3-4", .include = "2,6", .order = DAY_FIRST},
        {.heading_row = 2, .columns = "A=tag/field_triage,B=outcome/departed,C=birth_date/age"},
        {.heading_row = PAPER_LOG_NO_HEADINGS, .columns = "A=name/mrn,B=arrived/departed"},
    };
    struct paper_log_setting setting = {"marian",
                                        "Marian",
                                        size % 3 ? 0 : NOW,
                                        NOW,
                                        NOW,
                                        size % 2 ? MONTH_FIRST : DAY_FIRST,
                                        choices[size % COUNT(choices)],
                                        .quotes_cells = true};
    auto_buffer struct buffer file = {0};
    buffer_add(&file, data, size);
    if (*buffer_text(&file) == '@') {
        auto_free char *parts = buffer_take(&file);
        add_zipped(&file, parts);
    }
    (void)paper_log_read(buffer_text(&file), file.length, &setting, &log);
    paper_log_free(&log);
    return 0;
}
