/* An immediate or deferred context. An ID3D10Device stands for its immediate one. The hooks are in
 * context.c, annotations.c, calls.c, ranges.c, reads.c, recording.c and replay.c. */
#pragma once

#include "backend/d3d11/methods.h"
#include "layer/d3d11/query.h"
#include "layer/d3d11/visit.h"
#include "layer/markers.h"

/* A program polling one occlusion query, with no other call in between. */
struct spin {
    const struct query *query;
    uint64_t polls, start_ns;
};

struct context {
    struct ref ref;
    struct device11 *device;
    Context *object;
    void *annotation;
    void (*on_destroyed)(struct device11 *device); /* set for the immediate context alone */
    struct marker_stack markers;
    struct binding binding;    /* holds a reference to its query's struct */
    atomic_bool is_predicated; /* whether the binding has a query, to be read with no lock */
    enum api binding_api;
    UINT stream_offsets[D3D11_SO_BUFFER_SLOT_COUNT];
    struct spin spin;
    struct proxy_watch proxies;

    /* For a deferred context. */
    struct recording11 *recording;
    ARRAY(struct query *) open_queries;
};

struct context *context_track(struct device11 *device, Context *object,
                              void (*on_destroyed)(struct device11 *device));

static inline bool context_is_deferred(const struct context *context)
{
    return !context->on_destroyed;
}

/* These two change the predicate, with no checks and no call to the runtime. */
void context_bind(struct context *context, struct binding binding);
void context_bind_call(struct context *context, const struct call11 *set_predication);

/* Clears the state, the runtime's too. */
void context_clear(struct context *context);

/* The rules for a predicate that takes effect now, on the immediate context. */
void context_check_issued(struct call_info call, struct query *query);

void context_end_frame(struct context *context);

/* Whether the query is between Begin and End on this context. */
bool context_is_building(struct context *context, const struct query *query);

/* Ends the ranges that a deferred context has left open. */
void context_end_open_ranges(struct context *context, uint32_t site);

/* Makes a plain call or a command on the immediate context, unless the predicate skips it. */
void context_replay_call(struct context *context, const struct call11 *call, uint32_t marker);

/* From the first deferred context on, the calls that set state have to be looked at. */
void context_expect_lists(void);

void context_hook_annotation(struct context *context);

extern const struct hook_set call_hooks10, call_hooks11, context_hooks10, range_hooks10,
    range_hooks11, annotation_hooks;
