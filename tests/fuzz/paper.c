/* Paper logs: CSV and xlsx, their headings, and times as people write them. */
#include "base/clock.h"
#include "formats/paper/paper_log.h"
#include "fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    clock_set_zone("America/Los_Angeles");
    struct paper_log log;
    struct paper_log_setting setting = {"marian", "Marian", size % 3 ? 0 : NOW, NOW, .month_first = size % 2};
    auto_buffer struct buffer file = {0};
    buffer_add(&file, data, size);
    (void)paper_log_read(buffer_text(&file), file.length, &setting, &log);
    paper_log_free(&log);
    return 0;
}
