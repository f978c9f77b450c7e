#include "domain/start.h"

#include <stddef.h>

const char *const RESPONSES[] = {"alert",     "voice",        "pain", "inappropriate",
                                 "posturing", "unresponsive", NULL};

enum method start_method_for(const struct age *age)
{
    return (age->has_years ? age->years < 9 : age->pediatric) ? JUMPSTART : START;
}

static struct verdict decide(enum colour colour, const char *reason)
{
    return (struct verdict){colour, NULL, reason};
}

static struct verdict ask(const char *member, const char *question)
{
    return (struct verdict){UNKNOWN, member, question};
}

static struct verdict not_breathing(const struct observation *seen)
{
    if (seen->breathing_after_airway == NOT_CHECKED)
        return ask("breathing_after_airway", "Open the airway. Are they breathing now?");
    if (seen->breathing_after_airway == YES)
        return decide(RED, "Breathes only with the airway opened.");
    if (seen->method == START)
        return decide(BLACK, "Not breathing after the airway was opened.");
    if (seen->pulse == NOT_CHECKED)
        return ask("pulse", "Can you feel a pulse?");
    if (seen->pulse == NO)
        return decide(BLACK, "Not breathing after the airway was opened, and no pulse.");
    if (seen->breathing_after_rescue_breaths == NOT_CHECKED)
        return ask("breathing_after_rescue_breaths", "Give 5 rescue breaths. Are they breathing now?");
    if (seen->breathing_after_rescue_breaths == YES)
        return decide(RED, "Breathes only after rescue breaths.");
    return decide(BLACK, "Not breathing after 5 rescue breaths.");
}

/* Here and below, one red finding decides without the questions before it. */
static struct verdict breathing_adult(const struct observation *seen)
{
    if (seen->respirations.taken && seen->respirations.value > 30)
        return decide(RED, "Over 30 breaths a minute.");
    if (seen->pulse == NO)
        return decide(RED, "No radial pulse.");
    if (seen->capillary_refill_seconds.taken && seen->capillary_refill_seconds.value > 2)
        return decide(RED, "Capillary refill takes over 2 seconds.");
    if (seen->follows_commands == NO)
        return decide(RED, "Can't follow simple commands.");
    if (!seen->respirations.taken)
        return ask("respirations", "How many breaths a minute?");
    if (seen->pulse == NOT_CHECKED && !seen->capillary_refill_seconds.taken)
        return ask("pulse", "Is there a radial pulse, and capillary refill within 2 seconds?");
    if (seen->follows_commands == NOT_CHECKED)
        return ask("follows_commands", "Can they follow simple commands?");
    return decide(YELLOW, "Can't walk, but breathing, circulation and mental status pass.");
}

static struct verdict breathing_child(const struct observation *seen)
{
    if (seen->respirations.taken && seen->respirations.value < 15)
        return decide(RED, "Under 15 breaths a minute.");
    if (seen->respirations.taken && seen->respirations.value > 45)
        return decide(RED, "Over 45 breaths a minute.");
    if (seen->pulse == NO)
        return decide(RED, "No pulse felt.");
    if (seen->responsiveness >= RESPONSE_INAPPROPRIATE)
        return decide(RED, "Unresponsive, posturing, or an inappropriate response to pain.");
    if (!seen->respirations.taken)
        return ask("respirations", "How many breaths a minute?");
    if (seen->pulse == NOT_CHECKED)
        return ask("pulse", "Can you feel a pulse?");
    if (seen->responsiveness == RESPONSE_NOT_CHECKED)
        return ask("responsiveness", "How do they respond?");
    return decide(YELLOW, "Can't walk, but breathing, pulse and responsiveness pass.");
}

struct verdict start_triage(const struct observation *seen)
{
    enum finding breathing = seen->breathing;
    if (breathing == NOT_CHECKED && seen->breathing_after_airway != NOT_CHECKED)
        breathing = NO;
    if (breathing == NOT_CHECKED && seen->respirations.taken)
        breathing = seen->respirations.value > 0 ? YES : NO;
    if (seen->respirations.taken && seen->respirations.value <= 0)
        breathing = NO; /* of two findings that disagree, the worse */

    if (seen->walking == YES && breathing != NO)
        return decide(GREEN, "Can walk.");
    if (seen->walking == NOT_CHECKED && breathing != NO)
        return ask("walking", "Can they walk?");
    if (seen->method == METHOD_NOT_CHOSEN)
        return ask("age", "How old are they? JumpSTART is for 8 years or younger.");
    if (breathing == NOT_CHECKED)
        return ask("breathing", "Are they breathing?");
    if (breathing == NO)
        return not_breathing(seen);
    return seen->method == START ? breathing_adult(seen) : breathing_child(seen);
}
