/* The backend's side of one Direct3D 12 device: what is known of its runtime, and pools of the
 * objects that we make on it. Thread-safe.
 *
 * Our objects give back the reference that they take on the device, so the program sees the counts
 * that it expects. In return they are all released when the last list or queue goes. */
#pragma once

#include "backend/d3d12/probe.h"
#include "base/os.h"
#include "base/ref.h"
#include "capture/options.h"

enum page_kind {
    PAGE_DEVICE,
    PAGE_READBACK,
    PAGE_TIMESTAMPS, /* a query heap, with 8 "bytes" to a query */
    PAGE_KINDS,
};

struct page {
    enum page_kind kind;
    uint64_t size;
    void *object;
    const char *mapped; /* of a readback page */
};

struct slice {
    struct page *page; /* NULL if there was no memory */
    uint64_t offset;
};

/* Hands out slices of pages of one kind, and gives the pages back all at once. */
struct arena {
    ARRAY(struct page *) pages;
    uint64_t used; /* of the last page */
};

enum {
    LIST_TYPES = D3D12_COMMAND_LIST_TYPE_COPY + 1
};

struct gpu {
    struct ref ref;
    ID3D12Device *device;
    const struct options *options;
    bool sets_our_events;
    struct behaviour behaviour;

    /* Takes each region once its outcome is known, on any thread, with the queue's marker. */
    void (*deliver)(struct gpu *gpu, struct finished_region *region, uint32_t marker);

    struct os_mutex mutex;
    unsigned users;
    ARRAY(struct page *) pages[PAGE_KINDS];
    ARRAY(CommandList *) lists[LIST_TYPES];
    ARRAY(ID3D12CommandAllocator *) allocators[LIST_TYPES];
    ID3D12RootSignature *root;
    ID3D12PipelineState *combine;
};

/* For each of the program's lists and queues, while it still holds the device. */
void gpu_add_user(struct gpu *gpu);
void gpu_remove_user(struct gpu *gpu);

bool gpu_has_conditional_rendering(struct gpu *gpu);

/* Marks an object as ours, and gives it back. Both take NULL. */
void *gpu_adopt(struct gpu *gpu, void *object);
void gpu_release(struct gpu *gpu, void *object);

struct slice arena_take(struct gpu *gpu, struct arena *arena, enum page_kind kind, uint64_t size,
                        uint64_t alignment);
void arena_free(struct gpu *gpu, struct arena *arena);

/* These give NULL on failure. A list comes open, and goes back closed. */
CommandList *gpu_take_list(struct gpu *gpu, D3D12_COMMAND_LIST_TYPE type,
                           ID3D12CommandAllocator *allocator);
void gpu_return_list(struct gpu *gpu, D3D12_COMMAND_LIST_TYPE type, CommandList *list);
ID3D12CommandAllocator *gpu_take_allocator(struct gpu *gpu, D3D12_COMMAND_LIST_TYPE type);
void gpu_return_allocator(struct gpu *gpu, D3D12_COMMAND_LIST_TYPE type,
                          ID3D12CommandAllocator *allocator);

/* Sets combine_cs.hlsl and its root signature on a list. */
bool gpu_bind_combine(struct gpu *gpu, CommandList *list);

/* The state that device pages are in between uses. */
D3D12_RESOURCE_STATES page_resting_state(D3D12_COMMAND_LIST_TYPE type);
