#include "layer/d3d12/tiles.h"

#include "layer/d3d12/queue.h"

enum {
    SLOT_UPDATE = SLOT_OF(ID3D12CommandQueue, UpdateTileMappings),
    SLOT_COPY = SLOT_OF(ID3D12CommandQueue, CopyTileMappings),
    COORDINATE = sizeof(D3D12_TILED_RESOURCE_COORDINATE),
    REGION = sizeof(D3D12_TILE_REGION_SIZE),
    MAX_ARRAYS = 5
};

/* Either method. Counts and flags are kept whole, in case they are a pointer in an older header. */
struct mapping {
    struct queue_call call;
    void *resource, *other; /* the heap, or the source */
    uintptr_t region_count, range_count, flags;
    const void *arrays[MAX_ARRAYS];
    size_t sizes[MAX_ARRAYS];
};

static void STDMETHODCALLTYPE update(ID3D12CommandQueue *self, void *resource,
                                     uintptr_t region_count, const void *starts, const void *sizes,
                                     void *heap, uintptr_t range_count, const void *range_flags,
                                     const void *heap_offsets, const void *tile_counts,
                                     uintptr_t flags);

static void make_update(ID3D12CommandQueue *queue, const struct queue_call *call)
{
    const struct mapping *mapping = (const struct mapping *)call;
    const void *const *arrays = mapping->arrays;
    __typeof__(&update) method = REAL_SLOT(queue, SLOT_UPDATE, update);
    method(queue, mapping->resource, mapping->region_count, arrays[0], arrays[1], mapping->other,
           mapping->range_count, arrays[2], arrays[3], arrays[4], mapping->flags);
}

static void make_copy(ID3D12CommandQueue *queue, const struct queue_call *call)
{
    const struct mapping *mapping = (const struct mapping *)call;
    REAL(queue)->CopyTileMappings(queue, mapping->resource, mapping->arrays[0], mapping->other,
                                  mapping->arrays[1], mapping->arrays[2], mapping->flags);
}

static struct queue_call *keep(const struct queue_call *call)
{
    const struct mapping *mapping = (const struct mapping *)call;
    size_t size = sizeof(*mapping);
    for (size_t i = 0; i < MAX_ARRAYS; i++)
        size += mapping->arrays[i] ? mapping->sizes[i] : 0;
    struct mapping *kept = mem_zeroed(1, size);
    char *next = (char *)(kept + 1);
    *kept = *mapping;
    for (size_t i = 0; i < MAX_ARRAYS; i++) {
        if (mapping->arrays[i] && mapping->sizes[i]) {
            kept->arrays[i] = memcpy(next, mapping->arrays[i], mapping->sizes[i]);
            next += mapping->sizes[i];
        }
    }
    return &kept->call;
}

static void submit(ID3D12CommandQueue *object, struct mapping *mapping)
{
    struct tracked_queue *queue = queue_of(object);
    if (queue && queue->device->gpu.workarounds.tile_mappings_are_stubs &&
        mapping->call.make == make_update)
        memset(mapping->sizes, 0, sizeof(mapping->sizes));
    if (queue)
        queue_make_call(queue->backend, &mapping->call);
    else
        mapping->call.make(object, &mapping->call);
}

static void STDMETHODCALLTYPE update(ID3D12CommandQueue *self, void *resource,
                                     uintptr_t region_count, const void *starts, const void *sizes,
                                     void *heap, uintptr_t range_count, const void *range_flags,
                                     const void *heap_offsets, const void *tile_counts,
                                     uintptr_t flags)
{
    size_t regions = (UINT)region_count, range_bytes = sizeof(UINT) * (UINT)range_count;
    submit(self,
           &(struct mapping){
               {make_update, keep},
               resource,
               heap,
               region_count,
               range_count,
               flags,
               {starts, sizes, range_flags, heap_offsets, tile_counts},
               {regions * COORDINATE, regions * REGION, range_bytes, range_bytes, range_bytes},
           });
}

static void STDMETHODCALLTYPE copy(ID3D12CommandQueue *self, ID3D12Resource *target,
                                   const D3D12_TILED_RESOURCE_COORDINATE *target_start,
                                   ID3D12Resource *source,
                                   const D3D12_TILED_RESOURCE_COORDINATE *source_start,
                                   const D3D12_TILE_REGION_SIZE *size,
                                   D3D12_TILE_MAPPING_FLAGS flags)
{
    submit(self, &(struct mapping){{make_copy, keep},
                                   target,
                                   source,
                                   .flags = flags,
                                   .arrays = {target_start, source_start, size},
                                   .sizes = {COORDINATE, COORDINATE, REGION}});
}

static const struct hook hooks[] = {{SLOT_UPDATE, update}, {SLOT_COPY, copy}};

const struct hook_set tile_hooks = {hooks, COUNT_OF(hooks)};
