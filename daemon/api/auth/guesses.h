/* Slows the guessing of passwords. Tries are counted for each user name and address together, so that neither
 * a colleague behind the same address nor a stranger elsewhere can lock anyone out. Any thread may call. */
#pragma once

#include "api/call.h"

/* Counts a try, as wrong until guesses_forget. If it comes too soon, refuses the call and returns false. */
bool guesses_allow(struct call *call, const char *user_key);
void guesses_forget(const struct call *call, const char *user_key);
