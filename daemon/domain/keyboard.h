/* A barcode scanner presses the keys of a US keyboard. A computer that is set to another layout, or whose
 * Shift key is stuck, makes other characters of them. */
#pragma once

#include <stdbool.h>

enum {
    KEYBOARDS = 10
};

/* What the scanner meant, if keyboard number `keyboard` made this text of it; for the caller to free. NULL if
 * that keyboard can't have, or if people write such things themselves: "!!!", "(---)". The text has no
 * blanks.
 */
char *keyboard_undo(int keyboard, const char *text);
