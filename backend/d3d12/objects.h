/* The backend's side of the program's resources and query heaps. The layer embeds these in its own
 * structs. The counts keep our structs alive, never the program's objects. */
#pragma once

#include "backend/d3d12/gpu.h"
#include "backend/d3d12/origins.h"
#include "backend/d3d12/pipeline_effects.h"
#include "backend/d3d12/unwritten.h"
#include "base/map.h"

struct resource {
    struct ref ref;
    ID3D12Resource *object;
    D3D12_RESOURCE_DESC desc;
    D3D12_HEAP_TYPE heap_type;
    bool is_committed;  /* so no other resource has its memory */
    bool is_write_back; /* on a custom heap that is a readback heap in all but its states */
    atomic_bool destroyed;
    atomic_bool is_named;   /* by a command that we do not skip: see first_use_sets_layout */
    atomic_bool gpu_writes; /* some list has a copy or a resolve into it */
    atomic_bool holds_stream_statistics; /* anywhere in it, by a resolve or a copy, at any time */
    atomic_bool is_in_a_list;            /* of a texture, under --audit */
    atomic_bool is_queried; /* under --audit: a draw in an occlusion query has tested its depth */
    struct unwritten unwritten;
    _Atomic uint64_t predicates_end; /* of the last 8 bytes that any list has as a predicate */

    /* By offset: see recording_choice.c. The gpu's lock guards the map. */
    struct map stale_marks;
    atomic_bool has_stale_marks;

    /* Guarded by the lock of completion.c. */
    struct origins origins;
    _Atomic unsigned pending; /* submissions that have yet to read or write it for us */
};

struct query_heap {
    struct ref ref;
    struct gpu *gpu;
    ID3D12QueryHeap *object;
    D3D12_QUERY_HEAP_DESC desc;
    atomic_bool destroyed;

    /* A query that is open across a cut is split: the heap gets its last part, and `carry` the sum
     * of the others. That is made at the heap's first split, and is 0 for a query that is whole. */
    struct page *_Atomic carry;
    struct arena carry_memory;
    atomic_bool split_is_submitted;
    struct origin *origins; /* guarded by the lock of completion.c */
};

/* Where the work is in each record of an indirect argument buffer. */
struct signature {
    struct ref ref;
    uint32_t stride, work_offset;
    enum command command; /* the direct command of the same kind, or COMMAND_COUNT for none */
    ARRAY(D3D12_INDIRECT_ARGUMENT_DESC) bindings; /* the arguments that change state */
};

/* A graphics pipeline that --audit may measure. One with side effects is not tracked. */
struct pipeline {
    struct ref ref;
    struct gpu *gpu;
    struct pipeline_effects effects;
    ID3D12PipelineState *_Atomic twin; /* if it writes depth or stencil, and one could be made */
};

static inline bool resource_is_buffer(const struct resource *resource)
{
    return resource->desc.Dimension == D3D12_RESOURCE_DIMENSION_BUFFER;
}

/* Upload and readback heaps allow no barriers. */
static inline bool resource_has_fixed_state(const struct resource *resource)
{
    return resource->heap_type == D3D12_HEAP_TYPE_UPLOAD ||
           resource->heap_type == D3D12_HEAP_TYPE_READBACK;
}

/* A copy cannot read a readback heap, nor be ordered after a write to an upload heap. */
static inline bool resource_is_read_by_cpu(const struct resource *resource)
{
    return resource->heap_type == D3D12_HEAP_TYPE_READBACK || resource->is_write_back ||
           (resource->heap_type == D3D12_HEAP_TYPE_UPLOAD && resource->gpu_writes);
}

static inline bool resource_holds(const struct resource *resource, uint64_t offset, uint64_t size)
{
    return resource_is_buffer(resource) && offset <= resource->desc.Width &&
           size <= resource->desc.Width - offset;
}

void resource_init(struct resource *resource, ID3D12Resource *object);
void resource_free(struct resource *resource);
void query_heap_init(struct query_heap *heap, struct gpu *gpu, ID3D12QueryHeap *object,
                     const D3D12_QUERY_HEAP_DESC *desc);
void query_heap_free(struct query_heap *heap);
void signature_init(struct signature *signature, const D3D12_COMMAND_SIGNATURE_DESC *desc);
void signature_free(struct signature *signature);

/* Makes the heap's carry, if it has none. */
void query_heap_split(struct query_heap *heap, D3D12_QUERY_TYPE type);

/* The bytes that ResolveQueryData writes for one query. */
uint32_t query_result_size(D3D12_QUERY_TYPE type);
