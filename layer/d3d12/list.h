/* A command list or a bundle. Its hooks are in list*.c, one file for each kind of call. */
#pragma once

#include "backend/d3d12/recording.h"
#include "layer/d3d12/validation.h"
#include "layer/markers.h"
#include "layer/sites.h"

#define LIST_HOOK(method, function) HOOK(ID3D12GraphicsCommandList, method, function)

struct list {
    struct ref ref;
    struct device *device;
    CommandList *object;
    D3D12_COMMAND_LIST_TYPE type;
    bool open;
    struct validation validation;
    struct marker_stack markers;

    /* Not for bundles. While a queue holds back the recording that is in the real list, that is the
     * occupant, and new recordings go to lists of ours. */
    struct recording *recording, *occupant;

    /* For bundles: their calls, and the marker of each. */
    struct call_log calls;
    ARRAY(uint32_t) call_markers;
};

/* `allocator` is NULL for a list that starts closed. */
void list_track(struct device *device, void *unknown, D3D12_COMMAND_LIST_TYPE type,
                ID3D12CommandAllocator *allocator, ID3D12PipelineState *pipeline);

static inline struct list *list_of(const void *object)
{
    return registry_find(object, TRACKED_RECORDER);
}

/* Gives the list if it is open and no bundle. Any other call goes to the runtime as it is. */
static inline struct list *recording_list_of(const void *object)
{
    struct list *list = list_of(object);
    return list && list->open && list->recording ? list : NULL;
}

/* Keeps a call on a bundle, and under `native` also makes it. */
void bundle_add_call(struct list *bundle, const struct call *call);

/* Ends the queries that are still open, with a message for each. */
void list_end_open_queries(struct list *list, uint32_t site);

extern const struct hook_set list_command_hooks, list_copy_hooks, list_query_hooks,
    list_state_hooks;
