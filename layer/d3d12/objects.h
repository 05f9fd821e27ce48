/* What the layer knows of the program's resources, query heaps and command signatures. */
#pragma once

#include "backend/d3d12/objects.h"
#include "layer/d3d12/accesses.h"
#include "layer/d3d12/device.h"
#include "layer/names.h"

/* An ID3D12Heap. Guarded by the device's submission_mutex. */
struct tracked_memory {
    struct ref ref;
    struct written occupied; /* by any resource, ever */
    struct written aliased;  /* by more than one */
};

/* How far a buffer has come in one ExecuteCommandLists. It belongs to buffer_rules.c. */
struct buffer_history {
    uint64_t submission;
    bool is_followed;
    struct buffer_state state;
    struct buffer_access access;
    struct earlier_call last_barrier, last_write, promoter;
    uint64_t shader_runs; /* the submission's, at the last call that named the buffer */
    size_t unnamed_seen;
};

struct tracked_resource {
    struct resource base;
    struct device *device;
    struct name name;
    atomic_bool holds_predicates, receives_queries;

    /* Set when a buffer is made. */
    bool starts_undefined;         /* and neither a shader nor the CPU can write to it */
    uint64_t address;              /* on the GPU, if it is committed or placed and allows UAVs */
    struct tracked_memory *memory; /* a counted reference, if it is placed */
    uint64_t memory_offset;

    /* Guarded by the device's submission_mutex. */
    struct buffer_history history;
    struct written written;
};

struct tracked_heap {
    struct query_heap base;
    struct name name;
    bool *issued; /* for each query; guarded by the device's submission_mutex */
};

/* Hooks the runtime's resources, so that a name is seen however its resource was made. */
void resources_hook(const struct gpu *gpu);

/* For when the program gets a way to write to a buffer without naming it. Takes NULL. */
void resource_expose(ID3D12Resource *object);

/* Resources are tracked from their first use. NULL gives NULL. */
struct tracked_resource *resource_of(struct device *device, ID3D12Resource *object);

/* Whether another resource may have, or have had, some of the same memory. The caller holds the
 * device's submission_mutex. */
bool buffer_may_be_aliased(const struct tracked_resource *buffer);

void heap_track(struct device *device, ID3D12QueryHeap *object, const D3D12_QUERY_HEAP_DESC *desc);
void signature_track(ID3D12CommandSignature *object, const D3D12_COMMAND_SIGNATURE_DESC *desc);

static inline struct quoted resource_quote(struct tracked_resource *resource)
{
    return name_quote(&resource->name,
                      resource_is_buffer(&resource->base) ? NOUN_BUFFER : NOUN_TEXTURE);
}

static inline struct quoted heap_quote(struct tracked_heap *heap)
{
    return name_quote(&heap->name, NOUN_QUERY_HEAP);
}
