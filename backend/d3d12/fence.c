#include "backend/d3d12/fence.h"

#include "backend/d3d12/completion.h"
#include "backend/d3d12/flush.h"
#include "base/map.h"

/* A bit for each hash of an event's handle. */
static _Atomic uint64_t expected_events[64];

static void free_fence(void *object)
{
    ref_drop(((struct fence *)object)->gpu);
    free(object);
}

struct fence *fence_create(struct gpu *gpu, ID3D12Fence *object, bool is_shared)
{
    struct fence *fence = mem_zeroed(1, sizeof(*fence));
    scheduled_fence_init(&fence->scheduled, REAL(object)->GetCompletedValue(object), is_shared,
                         free_fence);
    fence->gpu = ref_take(gpu);
    fence->object = object;
    REAL(object)->AddRef(object);
    return fence;
}

void fence_destroy(struct scheduled_fence *fence)
{
    ID3D12Fence *object = ((struct fence *)fence)->object;
    REAL(object)->Release(object);
    ref_drop(fence);
}

struct flag *fence_watch(struct fence *fence, uint64_t value, struct os_event *wake)
{
    enum handle_kind kind = fence->gpu->events;
    ID3D12Fence *object = fence->object;
    if (!event_handle(kind, wake))
        return NULL;
    struct flag *flag = flag_take(kind);
    HANDLE handle = flag_handle(kind, flag);
    if (!handle || FAILED(REAL(object)->SetEventOnCompletion(object, value, handle))) {
        flag_return(flag, false);
        return NULL;
    }
    REAL(object)->SetEventOnCompletion(object, value, event_handle(kind, wake));
    return flag;
}

/* On Windows we see the program's wait for the event, and vkd3d on Linux tells us before it sets
 * one. With a descriptor all we can do is to wake a thread of ours a moment ahead. */
HANDLE fence_expect_event(struct gpu *gpu, HANDLE event)
{
    uint64_t hash = hash_u64((uintptr_t)event);
    if (gpu->events == EVENTS_OF_SYSTEM && !d3d12_may_set_event(event))
        expected_events[hash % COUNT_OF(expected_events)] |= (uint64_t)1 << (hash >> 58);
    return event && gpu->predicates && gpu->events == EVENTS_AS_DESCRIPTORS
               ? event_handle(gpu->events, completion_wake_event())
               : NULL;
}

bool d3d12_may_set_event(const void *handle)
{
    uint64_t hash = hash_u64((uintptr_t)handle);
    return expected_events[hash % COUNT_OF(expected_events)] >> (hash >> 58) & 1;
}
