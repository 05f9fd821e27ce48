/* Calls that are kept to be made later: the state to set after a cut, a bundle, a transcript. */
#pragma once

#include "backend/d3d12/methods.h"
#include "base/pool.h"

/* Calls in order, which point to the log's own copies of their arrays. All zeroes is empty. */
struct call_log {
    ARRAY(struct call) calls;
    struct pool arrays;
};

/* The call must not be FLEETING. */
void call_log_add(struct call_log *log, const struct call *call);

/* Drops the state calls that later ones have made void, and puts the rest in an order in which they
 * can be made on a new list. */
void call_log_compact(struct call_log *log);
void call_log_clear(struct call_log *log);
void call_log_free(struct call_log *log);
