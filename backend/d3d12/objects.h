/* The backend's side of the program's resources and query heaps. The layer embeds these in its own
 * structs. The counts keep our structs alive, never the program's objects. */
#pragma once

#include "backend/d3d12/gpu.h"

/* Where a 64-bit value came from. */
struct origin {
    uint64_t query_ns; /* until a predicate has been charged with it */
    uint32_t site;     /* of the EndQuery */
    enum source source;
};

struct resource {
    struct ref ref;
    ID3D12Resource *object;
    D3D12_RESOURCE_DESC desc;
    D3D12_HEAP_TYPE heap_type;
    atomic_bool destroyed;
    atomic_bool primed; /* see recording_prime */

    /* Guarded by the queues' lock. */
    ARRAY(struct origin) origins; /* one for each 8 bytes, as far as queries have reached */
    _Atomic unsigned pending;     /* executions in flight that need it */
    bool release_when_idle;
};

struct query_heap {
    struct ref ref;
    struct gpu *gpu;
    ID3D12QueryHeap *object;
    D3D12_QUERY_HEAP_DESC desc;
    atomic_bool destroyed;

    /* A query that is open across a cut is taken in pieces. The heap gets the last piece, and
     * `carry` the sum of the others. The rest is guarded by the queues' lock. */
    atomic_bool has_pieces;
    struct arena carry_memory;
    struct slice carry;
    bool *carries; /* for each query, whether `carry` counts */
    struct origin *origins;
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

/* The bytes that ResolveQueryData writes for one query. */
uint32_t query_result_size(D3D12_QUERY_TYPE type);

/* Following values from queries to predicates. */
void origins_resolve(struct resource *target, uint64_t offset, struct query_heap *heap,
                     uint32_t first, uint32_t count);
void origins_copy(struct resource *target, uint64_t offset, struct resource *source,
                  uint64_t source_offset, uint64_t size);
struct origin origin_take(struct resource *buffer, uint64_t offset);
