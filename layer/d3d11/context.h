/* An immediate or deferred context. An ID3D10Device stands for its immediate one. The hooks are in
 * context.c, ranges.c, commands.c and lists.c. */
#pragma once

#include "backend/d3d11/script.h"
#include "layer/d3d11/query.h"
#include "layer/markers.h"
#include "layer/messages.h"
#include "layer/sites.h"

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
    struct binding binding; /* holds a reference to its query's struct */
    enum api binding_api;
    struct spin spin;
    struct proxy_watch proxies;

    /* For a deferred context. */
    struct recorder recorder;
    ARRAY(struct query *) open_queries;
    bool has_plain_draws; /* with no predicate, since the last cue of a query */
};

struct context *context_track(struct device11 *device, Context *object,
                              void (*on_destroyed)(struct device11 *device));

static inline bool context_is_deferred(const struct context *context)
{
    return !context->on_destroyed;
}

/* One of the program's calls. `context` is NULL if it is not ours to handle. Between entering and
 * leaving, hooks are suspended and the immediate context is locked. */
struct visit {
    struct context *context;
    enum api api;
    void **caller;
    uint32_t site; /* 0 until visit_site */
};

/* `object` is a context, or with API_D3D10 a device. */
struct visit visit_begin(const void *object, enum api api, void **caller);
void visit_end(const struct visit *visit);
uint32_t visit_site(struct visit *visit);
struct call_info visit_call(struct visit *visit);

/* Changes the predicate, with no checks and no call to the runtime. */
void context_bind(struct context *context, struct binding binding);

/* The rules for a predicate that takes effect now, on the immediate context. */
void context_check_issued(struct call_info call, struct query *query);

void context_end_frame(struct context *context);

/* Whether the query is between Begin and End on this context. */
bool context_is_building(struct context *context, const struct query *query);

/* For a draw with no predicate, and for a command list, which may hold some. */
static inline void context_note_plain_draws(struct context *context)
{
    context->has_plain_draws = true;
    proxies_note_draws(&context->proxies);
}

/* Before a draw: see meter_pause_streams. */
void context_follow_streams(struct context *context);

/* Ends the ranges that a deferred context has left open. */
void context_end_open_ranges(struct context *context, uint32_t site);

extern const struct hook_set command_hooks10, command_hooks11, context_hooks10, range_hooks10,
    range_hooks11, list_hooks;
