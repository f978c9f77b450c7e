/* Requests held until db/live.h shows what they wait for, or their time is up. Any thread may call. */
#pragma once

#include "api/call.h"

struct wait {
    int64_t seq; /* at which it was seen not to be over: memory may lag behind another daemon's write */
    int64_t duration;
    bool (*is_over)(const struct call *call);
    void (*resume)(struct call *call); /* must end the call */
};

/* Takes the call. */
void waiting_add(struct call *call, struct wait wait);

/* Takes a command's answer, {seq, letters: {channel: id}}, into call->kept, and waits for those letters to
 * go. */
void waiting_for_letters(struct call *call, json_t *answer, int64_t duration,
                         void (*resume)(struct call *call));

/* Resumes those that have waited enough. */
void waiting_check(void);
