/* A command list or a bundle. Its hooks are in list*.c, one file for each kind of call. */
#pragma once

#include "backend/d3d12/recording.h"
#include "layer/d3d12/objects.h"
#include "layer/markers.h"
#include "layer/sites.h"

#define LIST_HOOK(method, function) HOOK(ID3D12GraphicsCommandList, method, function)

/* What a list does to buffers and queries, to be validated each time it is submitted. */
struct event {
    enum event_kind {
        EVENT_PREDICATE,
        EVENT_BARRIER,
        EVENT_READ,
        EVENT_WRITE,
        EVENT_END_QUERY,
        EVENT_RESOLVE
    } kind;
    uint32_t site;
    struct tracked_resource *buffer; /* both are counted references, or NULL */
    struct tracked_heap *heap;
    uint64_t offset, size;
    uint32_t first, count;  /* queries */
    uint32_t before, after; /* states; a read has only `after` */
    enum barrier_part part;
};

struct list {
    struct ref ref;
    struct device *device;
    CommandList *object;
    D3D12_COMMAND_LIST_TYPE type;
    bool open;
    bool broken; /* a rule that fails Close has fired */
    struct marker_stack markers;

    /* Not for bundles. While a queue holds back the recording that is in the real list, that is the
     * occupant, and new recordings go to lists of ours. */
    struct recording *recording, *occupant;
    ARRAY(struct event) events;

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

/* The call that a message about `rule` is for. Notes if the rule fails Close. */
struct call_info list_fault(struct list *list, enum rule rule, uint32_t site);

#define LIST_REPORT(list, rule, site, ...) \
    message_report(list_fault(list, rule, site), rule, __VA_ARGS__)

/* For predication and query calls. Gives false, after a message, if the list cannot take one. */
bool list_accepts(struct list *list, const char *method, uint32_t site);

void list_add_event(struct list *list, struct event event);

/* Keeps a call on a bundle, and under `native` also makes it. */
void bundle_add_call(struct list *bundle, const struct call *call);

/* Ends the queries that are still open, with a message for each. */
void list_end_open_queries(struct list *list, uint32_t site);

extern const struct hook_set list_command_hooks, list_copy_hooks, list_query_hooks,
    list_state_hooks;
