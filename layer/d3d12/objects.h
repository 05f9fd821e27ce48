/* What the layer knows of the program's resources, query heaps and command signatures. */
#pragma once

#include "backend/d3d12/objects.h"
#include "layer/d3d12/device.h"
#include "layer/d3d12/states.h"
#include "layer/names.h"

struct tracked_resource {
    struct resource base;
    struct device *device;
    struct name name;
    atomic_bool holds_predicates;
    bool only_copies_write; /* no shader, CPU or alias can */

    /* Guarded by the device's submission_mutex. */
    uint64_t submission; /* the one that `state` belongs to */
    struct buffer_state state;
    struct written written;
};

struct tracked_heap {
    struct query_heap base;
    struct name name;
    bool *issued; /* for each query; guarded by the device's submission_mutex */
};

/* Where the work is in each record of an indirect argument buffer. */
struct signature {
    struct ref ref;
    uint32_t stride, work_offset;
    enum unit unit;
    bool has_work;
};

/* Hooks the runtime's resources, so that a name is seen however its resource was made. */
void resources_hook(ID3D12Device *device);

/* Resources are tracked from their first use. NULL gives NULL. */
struct tracked_resource *resource_of(struct device *device, ID3D12Resource *object);
void buffer_note_committed(struct device *device, ID3D12Resource *object, D3D12_HEAP_FLAGS flags);

void heap_track(struct device *device, ID3D12QueryHeap *object, const D3D12_QUERY_HEAP_DESC *desc);
void signature_track(ID3D12CommandSignature *object, const D3D12_COMMAND_SIGNATURE_DESC *desc);

static inline struct quoted resource_quote(struct tracked_resource *resource)
{
    return name_quote(&resource->name,
                      resource_is_buffer(&resource->base) ? NOUN_BUFFER : NOUN_TEXTURE);
}

static inline struct quoted heap_quote(struct query_heap *heap)
{
    return name_quote(&((struct tracked_heap *)heap)->name, NOUN_QUERY_HEAP);
}
