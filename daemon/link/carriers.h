/* How each kind of letter travels. Private to link/. */
#pragma once

#include "link/outbox.h"

extern const struct carrier PEER_CARRIER;    /* to a struct peer */
extern const struct carrier HL7_CARRIER;     /* to a struct hl7_settings */
extern const struct carrier WEBHOOK_CARRIER; /* to a struct webhook */
