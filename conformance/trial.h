/* A trial runs one command on a real runtime, and reads back whether it left its trace. The layer
 * measures runtimes with trials, and `predscope doctor` and the tests judge by them. */
#pragma once

#include "capture/commands.h"

enum trace {
    TRACE_UNTRIED, /* there is no trial, or the runtime cannot make what it needs */
    TRACE_ABSENT,
    TRACE_PRESENT,
};
