/* The display that Wine needs. */
#pragma once

#include <stdbool.h>

bool display_works(void);

/* Starts Xvfb, which ends after this process and its other clients have, and points DISPLAY at it.
 */
bool display_start_virtual(void);
