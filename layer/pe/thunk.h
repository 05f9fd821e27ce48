/* Several modules may export one entry point: a wrapper, and the runtime that it wraps. The entry
 * point has one hook, so each function gets a few instructions that tell the hook which it is. */
#pragma once

#include "layer/entry_points.h"

struct thunk {
    /* An overlay may write a jump over the start, as it would over the function's own. */
    unsigned char code[32];
    struct entry_point *entry;
    void *real;
};

/* Writes code that calls thunk_enter, and jumps to what that gives with the arguments intact. Each
 * processor has its own. */
void thunk_write_code(struct thunk *thunk);

void *thunk_enter(const struct thunk *thunk);
