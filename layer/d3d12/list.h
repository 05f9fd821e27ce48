/* A command list or a bundle. list.c has its life, and list_calls.c all its other methods. */
#pragma once

#include "backend/d3d12/call_log.h"
#include "backend/d3d12/recording.h"
#include "layer/d3d12/validation.h"
#include "layer/markers.h"
#include "layer/sites.h"

struct list {
    struct ref ref;
    struct device *device;
    CommandList *object;
    D3D12_COMMAND_LIST_TYPE type;
    atomic_uint kept; /* references that are ours */
    bool open;
    bool in_call; /* so a call now is the runtime's own, as when it executes a bundle */
    struct validation validation;
    struct marker_stack markers;

    /* Resolves of one occlusion query each, but for those that had to wait for a predicate. */
    struct {
        uint32_t count, site;
        bool follows_predicated_query;
        uint64_t last_query; /* a hash, until a query ends */
    } single_resolves;

    /* Not for bundles. While a queue holds back the recording that is in the real list, that is the
     * occupant, and new recordings go to lists of ours. The previous one has usually left the GPU
     * by the next Reset, which then uses its memory again. */
    struct recording *recording, *occupant, *previous;

    struct call_log calls; /* of a bundle */
};

/* `allocator` is NULL for a list that starts closed. */
void list_track(struct device *device, void *unknown, D3D12_COMMAND_LIST_TYPE type,
                ID3D12CommandAllocator *allocator, ID3D12PipelineState *pipeline);

/* For the backend: see struct host. */
void list_keep(CommandList *object, bool keeps);

static inline struct list *list_of(const void *object)
{
    return registry_find(object, TRACKED_RECORDER);
}

extern const struct hook_set list_call_hooks;
