/* The backend's side of one Direct3D 12 device: what is known of its runtime, and pools of the
 * objects that we make on it. Thread-safe, and its lock is never held over a call to the runtime.
 *
 * Our objects give back the reference that they take on the device, so the program sees the counts
 * that it expects. In return they are all released when the last list or queue goes. */
#pragma once

#include "backend/d3d12/events.h"
#include "backend/d3d12/probe.h"
#include "backend/d3d12/workarounds.h"
#include "base/os.h"
#include "base/ref.h"
#include "capture/options.h"

enum page_kind {
    PAGE_DEVICE,
    PAGE_UPLOAD,
    PAGE_SHARED, /* mapped, like a readback page, but with barriers allowed: it rests in COMMON */
    PAGE_TIMESTAMPS, /* a query heap, with 8 "bytes" to a query */
    PAGE_OCCLUSION,  /* the same */
    PAGE_KINDS,
};

struct page {
    enum page_kind kind;
    uint64_t size;
    void *object;
    char *mapped; /* of an upload or shared page */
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

/* A point in a queue, and a fence of ours that tells when the GPU has passed it. vkd3d 1.2 may
 * deliver the signals of one fence out of order, so a fence serves one mark at a time. */
struct mark {
    ID3D12Fence *fence; /* NULL for no mark */
    uint64_t value;
};

struct gpu;

/* What the backend asks of the layer. The look-ups give NULL for NULL, or an unknown object. */
struct host {
    struct resource *(*resource)(struct gpu *gpu, const void *object);
    struct query_heap *(*query_heap)(const void *object);
    const struct signature *(*signature)(const void *object);
    const struct call_log *(*bundle)(const void *object);
    const struct pipeline *(*pipeline)(const void *object);
    struct frame_stamp (*frame)(void); /* that a submission would belong to now */
    uint32_t (*marker_within)(uint32_t outer, uint32_t inner);

    /* Takes or drops a reference to one of the program's lists, which the program will not see. */
    void (*keep_list)(CommandList *list, bool keeps);

    /* Takes each region once its outcome is known, on any thread, with the queue's marker. */
    void (*deliver)(struct gpu *gpu, struct finished_region *region, uint32_t marker);
    void (*deliver_frame_time)(const struct frame_time_record *record);
};

struct gpu {
    struct ref ref;
    ID3D12Device *device;
    const struct options *options;
    const struct host *host;
    enum handle_kind events;
    struct behaviour behaviour;
    struct workarounds workarounds;
    _Atomic enum finding ignores_early_waits;

    /* What any list on the device has done so far. */
    atomic_bool predicates, splits_queries, has_enhanced_barriers;
    atomic_bool queries_depth;          /* some resource is_queried */
    atomic_bool writes_by_address;      /* stream output, say, may write to any buffer */
    _Atomic uint64_t shader_executions; /* submitted lists that ran a shader */

    /* Guarded by the lock of completion.c. The last two are of the audit's measures. */
    struct timestamp_cost timestamp_cost, empty_query_cost, skipped_draw_cost;

    atomic_uint signals_under_way;
    atomic_bool signals_overlapped;

    struct os_mutex mutex; /* guards the rest */
    unsigned users;
    struct pools {
        ARRAY(struct page *) pages[PAGE_KINDS];
        ARRAY(CommandList *) lists[LIST_TYPES];
        ARRAY(ID3D12CommandAllocator *) allocators[LIST_TYPES];
        ARRAY(struct mark) marks;
        ID3D12RootSignature *root;
        ID3D12PipelineState *combine;
    } pools;
};

/* Whether the runtime can be handed a predicate as it is, for the commands that it gates. */
static inline bool gpu_latches_64_bits(const struct gpu *gpu)
{
    return gpu->behaviour.latches == FINDING_YES && gpu->behaviour.reads_64_bits == FINDING_YES;
}

/* For each of the program's lists and queues, while it still holds the device. */
void gpu_add_user(struct gpu *gpu);
void gpu_remove_user(struct gpu *gpu);

/* Marks an object as ours, and gives it back. Both take NULL. */
void *gpu_adopt(struct gpu *gpu, void *object);
void gpu_release(struct gpu *gpu, void *object);

struct slice arena_take(struct gpu *gpu, struct arena *arena, enum page_kind kind, uint64_t size,
                        uint64_t alignment);

/* A whole page to copy to and from. It is zero without any work on a queue, since we cannot tell
 * which queue will get to it first. */
struct page *arena_take_zeroed(struct gpu *gpu, struct arena *arena, uint64_t size);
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

/* Every Signal goes through this. `queue` is NULL for the CPU. */
HRESULT gpu_signal(struct gpu *gpu, ID3D12CommandQueue *queue, ID3D12Fence *fence, uint64_t value);

/* The mark has no fence if the runtime refuses. `wake` is set when it is passed, unless NULL. */
struct mark gpu_place_mark(struct gpu *gpu, ID3D12CommandQueue *queue, struct os_event *wake);
bool mark_is_passed(struct mark mark);
void gpu_return_mark(struct gpu *gpu, struct mark *mark);
