/* A named event that nobody sets. Each process of a run holds a handle to it, so it exists for as
 * long as one of them does. */
#pragma once

#include <stdio.h>
#include <windows.h>

#include "capture/options.h"

/* Opens it, or with `create` makes it. */
static inline HANDLE run_event_open(bool create)
{
    char run[64] = "", name[96];
    GetEnvironmentVariableA(RUN_VARIABLE, run, sizeof(run));
    snprintf(name, sizeof(name), "predscope-run-%s", run);
    return create ? CreateEventA(NULL, TRUE, FALSE, name) : OpenEventA(SYNCHRONIZE, FALSE, name);
}
