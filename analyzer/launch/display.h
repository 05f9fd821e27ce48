/* The display that Wine needs. */
#pragma once

#include <stdbool.h>

bool display_works(void);

/* Starts Xvfb, which ends when this process does, and points DISPLAY at it. */
bool display_start_virtual(void);
