#pragma once

#include "link/outbox.h"

/* Its target is a struct peer. */
extern const struct carrier PEER_CARRIER;
