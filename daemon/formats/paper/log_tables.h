/* The first pass: a sheet's tables, and what their headings and the administrator say of each column. */
#pragma once

#include "formats/paper/log_reading.h"

/* Gives each row below the first headings its table. False if there is none. */
bool log_find_tables(struct log_reading *reading);

void log_free_tables(struct log_reading *reading);
