/* START and JumpSTART: from what was observed to a colour, or to the next thing to look at. An aid, which
 * overrides nobody. */
#pragma once

#include "domain/colour.h"
#include "domain/person.h"

enum finding {
    NOT_CHECKED,
    NO,
    YES,
};

enum response {
    RESPONSE_NOT_CHECKED,
    RESPONSE_ALERT,
    RESPONSE_TO_VOICE,
    RESPONSE_TO_PAIN,
    RESPONSE_INAPPROPRIATE,
    RESPONSE_POSTURING,
    RESPONSE_NONE,
};
extern const char *const RESPONSES[]; /* from RESPONSE_ALERT on */

enum method {
    METHOD_NOT_CHOSEN,
    START,
    JUMPSTART,
};

struct measure {
    bool taken;
    double value;
};

struct observation {
    enum method method;
    enum finding walking;
    enum finding breathing;
    enum finding breathing_after_airway;
    enum finding breathing_after_rescue_breaths;
    enum finding pulse;
    enum finding follows_commands;
    struct measure respirations;
    struct measure capillary_refill_seconds;
    enum response responsiveness;
};

/* With `ask` NULL, a colour and its reason. Otherwise the member to observe next, and the question. */
struct verdict {
    enum colour colour;
    const char *ask;
    const char *text;
};

/* JumpSTART up to the ninth birthday, and for a child of no stated age. */
enum method start_method_for(const struct age *age);

struct verdict start_triage(const struct observation *seen);
