#include "db/spool_commands.h"

#include "base/memory.h"

#include <string.h>

static const struct spool_command commands[] = {
    {"notify", "notification", OF_PATIENTS},      {"arrive", "arrival", OF_PATIENTS},
    {"report_capacity", "capacity", OF_CAPACITY}, {"change_patient", "change", OF_RECORD},
    {"depart", "departure", OF_RECORD},           {"divert", "diversion", OF_RECORD},
    {"cancel", "cancellation", OF_RECORD},        {"change_trip", "trip_change", OF_RECORD},
    {"empty_trip", "trip_emptying", OF_RECORD},   {"cancel_trip", "trip_cancellation", OF_RECORD},
    {"send_message", "message", OF_RECORD},       {"revoke_token", "revocation", OF_TOKEN},
    {"remove_user", "revocation", OF_USER},       {"start_session", "sign_in", OF_SESSION},
    {"end_session", "sign_out", OF_SESSION},      {"transfer", "departure", OF_RECORD},
};

const struct spool_command *spool_command_named(const char *name)
{
    for (size_t i = 0; name && i < COUNT(commands); i++)
        if (!strcmp(commands[i].name, name))
            return &commands[i];
    return NULL;
}
