/* Trauma, STEMI, stroke and sepsis alerts. */
#pragma once

extern const char *const ALERTS[]; /* ends with NULL */

/* The one of ALERTS that a crew means by, say, "Code Stroke", "CVA" or "heart attack". NULL if that isn't
 * certain, as with "NSTEMI" or "no stroke". */
const char *alert_parse(const char *text);
