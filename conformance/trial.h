/* A trial runs one command on a real runtime, and reads back whether it left its trace. The layer
 * measures runtimes with trials, and `predscope doctor` and the tests judge by them. */
#pragma once

#include "capture/commands.h"

/* The bits of a form: the ways to call a Direct3D 12 command that runtimes treat differently.
 *
 *                        FORM_PART           FORM_OTHER
 *     RTV, DSV clears    with rectangles     of a bound target, straight after a draw
 *     UAV clears         with rectangles     of a texture, not a buffer
 *     CopyResource                           of a texture, not a buffer
 *     CopyTextureRegion  with a box          one side is a buffer
 *     a resolve          with a rectangle
 *     ExecuteIndirect    with a count        of dispatches, not draws */
enum {
    FORM_PART = 1,
    FORM_OTHER = 2,
    FORM_COUNT = 4,
    FORM_ANY = FORM_COUNT
};

enum trace {
    TRACE_UNTRIED, /* there is no trial, or the runtime cannot make what it needs */
    TRACE_ABSENT,
    TRACE_PRESENT,
};
