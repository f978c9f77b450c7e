/* Whether a log's destination is this hospital. */
#pragma once

#include "formats/paper/paper_log.h"

enum destination {
    DESTINATION_NONE, /* blank, or just "ED" */
    DESTINATION_OURS,
    DESTINATION_ALIKE, /* a part of our name, or its initials */
    DESTINATION_OTHER,
};

enum destination log_destination(const struct paper_log_setting *setting, const char *text);
