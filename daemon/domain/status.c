#include "domain/status.h"

void status_set(json_t *capacity, const char *status)
{
    if (json_text_is(capacity, "status", status))
        return;
    json_set_text(capacity, "status", status);
    json_set_text(capacity, "reason", NULL);
    json_set_text(capacity, "until", NULL);
}

void status_lapse(json_t *capacity, int64_t time)
{
    if (json_text(capacity, "until") && json_time(capacity, "until") <= time &&
        !json_text_is(capacity, "status", "closed"))
        status_set(capacity, "open");
}
