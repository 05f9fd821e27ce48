/* The start and end of each of the program's calls on a context, and the immediate context's lock.
 *
 * With ID3D10Multithread any thread may use the immediate context, so our state needs a lock. The
 * runtime's own is taken before it, since a program may hold that around its calls. On wined3d
 * every call of every thread needs the runtime's, so neither is held while we call the loader, or
 * wait for the GPU. The one exception is the middle of a list, on a context that the program
 * shares: a list is one call, and the runtime's lock alone keeps every other call out of it. */
#pragma once

#include "capture/commands.h"
#include "layer/d3d11/device.h"
#include "layer/messages.h"
#include "layer/sites.h"

/* `context` is NULL if the call is not ours to handle. Until visit_end, hooks are suspended and the
 * immediate context is locked. */
struct visit {
    struct context *context;
    enum api api;
    uint32_t site;
};

/* `object` is a context, or with API_D3D10 a device. Gives NULL if hooks are suspended. */
struct context *visit_find(const void *object);

/* With no `caller` the site is 0. */
struct visit visit_context(struct context *context, enum api api, const struct frame *caller);

static inline struct visit visit_begin(const void *object, enum api api, const struct frame *caller)
{
    return visit_context(visit_find(object), api, caller);
}

void visit_end(const struct visit *visit);
struct call_info visit_call(const struct visit *visit);

/* The player's `pause`. */
void visit_pause(struct player *player);

/* Learns from this ID3D10Multithread whether the program shares the context. wined3d does not say.
 */
void visit_hook_lock(ID3D10Multithread *lock);
