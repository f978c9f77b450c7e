/* How far what the daemon remembers of the database can be trusted. Any thread may call. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

bool live_is_current(void); /* the database answers now */

enum standby {
    STANDBY_NONE,      /* commits wait for none */
    STANDBY_AWAITED,   /* it has only just been asked */
    STANDBY_FOLLOWING, /* so this server is still the primary */
    STANDBY_GONE,
};

enum standby trust_standby(void);

/* Whether another daemon has used this database lately, so that memory may lag behind what it committed. */
bool trust_has_company(void);

/* Asks for a read of the database that begins after this moment. */
uint64_t trust_ask(void);
bool trust_is_answered(uint64_t ask);

/* True if the database answers, no such read is overdue, and any standby that it needs follows it. */
bool trust_is_whole(void);

/* The rest is for db/. Take a stamp before asking the database, and hand it in with the answer. */
struct stamp {
    int64_t at; /* by clock_steady */
    unsigned losses;
    uint64_t ask;
};

struct stamp trust_stamp(void);
bool trust_holds(struct stamp stamp); /* false if the database has been lost since */
bool trust_renew(struct stamp stamp); /* the live state was read. True if someone had asked for that */
void trust_vouch(struct stamp stamp); /* the standby confirmed a commit */
void trust_note_standby(bool needed);
void trust_note_company(void);
void trust_lose(void);

/* How often the database has been lost. A connection from before the last time may lead to a machine that is
 * gone. */
unsigned live_losses(void);

/* An eventfd that is written when the listener has something to do. */
int trust_doorbell(void);
