/* What a deferred context has recorded, and then what its command list holds.
 *
 * A list must read its predicates each time it executes, but a runtime's list runs whole, and
 * cannot be cut without losing its place in stream output and its mapped buffers. So the runtime
 * records as it would alone, and we keep the calls beside it. A list that sets a predicate, or
 * issues a query that we measure, is executed by making those calls on the immediate context. Any
 * other is left to the runtime, and its calls are dropped when it is finished. With --audit=all one
 * that draws is kept, and replayed in the frames that are audited. */
#pragma once

#include "backend/d3d11/call_log.h"
#include "layer/d3d11/device.h"

struct recording11 {
    struct ref ref;
    struct call_log11 log;
    bool needs_replay;
    bool streams; /* it is replayed too while a stream-output query is open around it */

    /* For hints.h, with those of the lists inside it. */
    uint64_t draws_and_dispatches;
    struct map copy_targets; /* each is its own value */

    /* Each query that it or a list inside it names, once. */
    ARRAY(struct query_use {
        struct query *query;
        bool is_issued;    /* and not only set */
        bool is_set_first; /* so that it gates on a result from before the list */
    }) queries;
    struct map query_numbers;
};

struct recording11 *recording11_create(void);

/* NULL for a list that has nothing of interest. */
static inline const struct recording11 *recording11_of(const void *list)
{
    return registry_find(list, TRACKED_OTHER);
}

/* Keeps a call of a deferred context's. The runtime is not given it. */
void recording11_add(struct context *context, const struct call11 *call);

extern const struct hook_set recording11_hooks;
