/* Reading one sheet of a paper log, through all four passes. */
#pragma once

#include "formats/paper/paper_log.h"

/* `sheet` is as in grid.h, and may be changed. `separator` is that of a text file, or 0. Returns how many
 * of its rows are patients, whichever hospital they went to. */
size_t log_read_sheet(json_t *sheet, char separator, const struct paper_log_setting *setting,
                      struct paper_log *log);
